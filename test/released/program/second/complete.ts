import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complete, completeFrames, completeRegions } from 'dtnn';
import type { FinishedRegion, Hints, Kind, Progress, Region, Report, Warning } from 'dtnn';
import { assertClose, assertFilled, assertHas, GAPS, generate, isGap, mask, observed, truth } from '../support.js';
import { BAD, coast, emptyIn, land, level, log, spiked } from './support.js';

const codesOf = ({ warnings }: Report): Warning['code'][] => warnings.map(({ code }) => code);
const times = Array.from({ length: 96 }, (_, hour) => 3600 * hour);
const series = {
  ...log,
  hints: {
    axes: [
      { role: 'time', name: 'time', times, period: 24, unitless: false },
      { role: 'variable', labels: ['level', 'state'] },
    ],
  } satisfies Hints,
};
const OF_CLIP: Hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'time' }] };

test('several markers, and LRTC-TNN', async () => {
  const marked = generate(truth.shape, (i) => (isGap(i) ? -1 - (i % 2) : truth.data[i]));
  const usual = await complete(marked, { method: 'lrtc-tnn', missing: [-1, -2] });
  assertFilled(usual);
  const limited = await complete(observed, { method: 'lrtc-tnn', truncation: 0.3, maxIterations: 2, tolerance: 0 });
  assertHas(limited.report, { method: 'lrtc-tnn', iterations: 2 });
});

test('what stays empty', async () => {
  for (const exclude of [land, 'unobserved'] as const) {
    const result = await complete({ ...coast, hints: OF_CLIP }, { exclude });
    assert.deepEqual([emptyIn(result), result.report.excluded], [144, 144]);
  }
  for (const maxGap of [3, '3h']) {
    const result = await complete(series, { maxGap });
    assert.equal(emptyIn(result), 8);
    assertHas(result.report, { excluded: 8, filled: 2, timeAxes: [0] });
  }
  const { report } = await complete(observed, { exclude: generate(land.shape, (i) => 1 - land.data[i]) });
  assert.ok(codesOf(report).includes('MOSTLY_EXCLUDED'));
});

test('intervals', async () => {
  for (const [interval, level] of [[true, 0.9] as const, [0.5, 0.5] as const]) {
    const result = await complete(observed, { interval });
    assertHas(result.interval, { level, lower: { shape: truth.shape }, upper: { shape: truth.shape } });
    const [lower, upper] = [result.interval!.lower.data, result.interval!.upper.data];
    assert.ok(result.data.every((value, i) => lower[i] <= value && value <= upper[i]));
    assert.ok(result.data.every((_, i) => isGap(i) === lower[i] < upper[i]));
  }
});

test('bad readings', async () => {
  const ignored = await complete(spiked, { outliers: 'ignore' });
  assert.deepEqual([ignored.data[BAD], ignored.outliers?.data[BAD]], [1e4, 1]);
  assert.ok(ignored.report.outliers! >= 1 && codesOf(ignored.report).includes('OUTLIERS'));
  assertClose([(await complete(spiked, { outliers: 'replace' })).data[BAD]], [truth.data[BAD]], 10);
  assert.equal((await complete(spiked, { outliers: 'trust' })).outliers, undefined);
});

test('tables, their kinds and their report', async () => {
  const { data, report } = await complete(series, { kinds: { '*': 'number', state: 'class' } });
  assertClose([data[40], data[61]], [level(20), 1], 0.5);
  const variables = [
    { name: 'level', kind: 'number', scale: String, filled: 9, estimatedRmse: Number },
    { name: 'state', kind: 'class', scale: 'linear', filled: 1, decimals: 0, estimatedErrorRate: Number },
  ];
  assertHas(report.table, { ordered: true, periods: Array, variables });
  for (const kind of ['positive', 'count', 'angle', 'cumulative'] satisfies Kind[]) {
    const rising = generate([40, 1], (i) => (i === 9 ? NaN : 3 * i));
    const hints: Hints = { axes: [{ role: 'time' }, { role: 'variable' }] };
    const result = await complete({ ...rising, hints }, { kinds: kind, effort: 'fast' });
    assertHas(result.report.table?.variables, [{ kind }]);
  }
});

test('folded time, and rows without order', async () => {
  const folded = generate([24, 4, 2], (i) => log.data[2 * (24 * ((i >> 1) % 4) + (i >> 3)) + (i % 2)]);
  const fold = { stepAxis: 0, cycleAxis: 1, times, unitless: false };
  const result = await complete({ ...folded, hints: { fold, axes: [{}, {}, { role: 'variable' }] } });
  assertClose([result.data[20 * 8]], [level(20)], 0.5);

  const codes = Array.from({ length: 60 }, (_, row) => ((row * row * 0.618) % 1 < 0.5 ? 0 : 1));
  const rows = generate([60, 2], (i) => (i === 20 ? NaN : i % 2 ? Math.sin(i * i) : 50.5 * codes[i >> 1] + (i % 3)));
  const hints: Hints = { axes: [{ role: 'sample', categories: [{ name: 'group', codes }] }, { role: 'variable' }] };
  const { data, report } = await complete({ ...rows, hints });
  assertClose([data[20]], [50.5 * codes[10]], 10);
  assert.equal(report.table?.ordered, false);
});

test('frames', async () => {
  const frameOf = (tensor: typeof truth, frame: number) => generate([12, 12], (i) => tensor.data[6 * i + frame]);
  const frames = [0, 1, 2, 3, 4, 5].map((id) => ({ ...frameOf(truth, id), mask: frameOf(mask, id), id }));
  const [reports, progress, done] = [[] as Report[], [] as Progress[], [] as typeof frames];
  const callbacks = { onReport: reports.push.bind(reports), onProgress: progress.push.bind(progress) };
  for await (const frame of completeFrames(frames, { frameCount: 6, ...callbacks })) done.push(frame);
  assertFilled(generate(truth.shape, (i) => done[i % 6].data[Math.floor(i / 6)]));
  assertHas([done[5], reports, progress.at(-1)], [{ id: 5 }, [{ filled: GAPS }], { frames: 6 }]);

  const data = new Uint16Array(96).fill(700).fill(0, 9, 10);
  const planar = { data, shape: [8, 8, 3], subsampling: [2, 2] as const, bits: 10 };
  const spot = generate([8, 8], (i) => Number(i !== 9));
  for await (const frame of completeFrames([planar], { mask: spot, transfer: true })) assert.equal(frame.data[9], 700);
  assert.equal(data[9], 700);
});

test('regions', async () => {
  const positions = ({ start, shape }: Region) =>
    generate([...shape], (i) => {
      const at = [Math.floor(i / shape[2] / shape[1]), Math.floor(i / shape[2]) % shape[1], i % shape[2]];
      return 72 * (start[0] + at[0]) + 6 * (start[1] + at[1]) + start[2] + at[2];
    }).data;
  const source = { shape: truth.shape, hints: OF_CLIP, read: (at: Region) => positions(at).map((i) => truth.data[i]) };
  const result = generate(truth.shape, () => NaN);
  const write = (region: FinishedRegion) => {
    assert.equal(region.changed, true);
    positions(region).forEach((at, i) => (result.data[at] = Number(region.data[i])));
  };
  const options = { mask, maxEntries: 2 ** 20, transfer: true };
  assertHas(await completeRegions(source, { chunks: [6, 6, 6], write }, options), { filled: GAPS });
  assertFilled(result);
  await completeRegions(source, { wants: () => false, write: () => assert.fail() }, options);
  assertHas(await completeRegions(source, { write: () => undefined }, { mask, exclude: land }), { excluded: 144 });
});
