// Uneven times and axes that wrap.
import { complete, completeFrames, completeRegions } from 'dtnn';
import { read, write } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { copyOverlap, cut, whole } from '../../ts/base/regions.js';
import { classic } from '../io/grids/fixtures.js';
import { field } from '../support/fields.js';
import { generator, series } from '../support/series.js';
import { gapError, tensorOf } from '../support/tensors.js';

const [SPACE, FAST] = [{ role: 'space' }, { effort: 'fast' }];

function holed(truth, isGap, axes) {
  const gaps = tensorOf(truth.shape, (index) => +isGap(index)).data;
  return { ...truth, data: truth.data.map((value, at) => (gaps[at] ? NaN : value)), hints: { axes } };
}

async function byRegion(input, maxEntries) {
  const [source, result] = [input.data, input.data.slice()].map((data) => ({ ...whole(input.shape), data }));
  const sink = { write: (region) => copyOverlap(region, result) };
  const report = await completeRegions({ ...input, read: (region) => cut(source, region) }, sink, {
    ...FAST,
    maxEntries,
  });
  return { ...result, report };
}

describe('uneven times', () => {
  const times = [0, 3, 8, 28, 31, 36, 39, 59, 64, 67, 87, 90];
  const rate = field([5, 5], generator(1).random);
  const truth = tensorOf([20, 20, times.length], ([y, x, t]) => 100 + (2 + 0.4 * rate([y, x])) * times[t]);
  const input = holed(truth, ([, , t]) => t === 6, [SPACE, SPACE, { role: 'time', times }]);
  // By its index, the lost scene would be 8.5 days later than it is, and off by 17.
  const A_DAY = 2;

  test('put a lost scene at its own date', async () => {
    const result = await complete(input, FAST);
    expect(gapError(result, truth, input)).toBeLessThan(0.2 * A_DAY);
    expect(result.report.estimatedRmse).toBeLessThan(A_DAY);
    expect(result.report.route.map(({ choice }) => choice)).toContain('Axis 2 was spaced by its times.');
  });

  test('do so by region, and in a stream of frames', async () => {
    expect(gapError(await byRegion(input, 4000), truth, input)).toBeLessThan(0.2 * A_DAY);
    const frameOf = ({ data }, t) => ({ data: data.filter((_, at) => at % times.length === t), shape: [20, 20] });
    const [frames, filled] = [times.map((time, t) => ({ ...frameOf(input, t), time })), []];
    for await (const frame of completeFrames(frames, FAST)) filled.push(frame);
    expect(gapError(filled[6], frameOf(truth, 6), frames[6])).toBeLessThan(0.2 * A_DAY);
  });

  test('widen the interval of a reading that is far from the others in time', async () => {
    const { random, normal } = generator(2);
    const steps = series(600, () => (random() < 0.8 ? 1 : 30));
    let [time, level] = [0, 0];
    const [moments, walk] = [
      steps.map((step) => (time += step)),
      steps.map((step) => (level += Math.sqrt(step) * normal())),
    ];
    const data = Float64Array.from(walk, (value, row) => (row % 4 === 2 ? NaN : value));
    const hints = { axes: [{ role: 'time', times: moments }] };
    const { lower, upper } = (await complete({ data, shape: [600], hints }, { interval: true })).interval;
    const [near, far] = [2, 60].map((span) => {
      const rows = [...data.keys()].filter((row) => row % 4 === 2 && steps[row] + steps[row + 1] === span);
      return rows.reduce((sum, row) => sum + upper.data[row] - lower.data[row], 0) / rows.length;
    });
    // In a random walk it is the root of 30.
    expect(far / near).toBeGreaterThan(3);
  });

  test('that are all but even change nothing', async () => {
    const withTimes = (own) => ({ ...input, hints: { axes: [SPACE, SPACE, { role: 'time', times: own }] } });
    const months = series(12, (month) => Date.UTC(2023, month) / 1000);
    expect((await complete(withTimes(months), FAST)).data).toEqual((await complete(withTimes(undefined), FAST)).data);
  });
});

describe('an axis that wraps', () => {
  const globe = (shape) => {
    const [weather, turn] = [field([5, 5, 5], generator(3).random), (2 * Math.PI) / shape[1]];
    return tensorOf(shape, ([y, x]) => weather([y, Math.cos(x * turn) / turn, Math.sin(x * turn) / turn]));
  };
  const atEnd = (truth, wraps) =>
    holed(truth, ([y, x]) => y > 3 && y < 28 && x >= truth.shape[1] - 8, [SPACE, { ...SPACE, wraps }]);

  test('gives a gap at one end its neighbours at the other', async () => {
    const truth = globe([32, 72]);
    const [joined, open] = [await complete(atEnd(truth, true), FAST), await complete(atEnd(truth, false), FAST)];
    expect(gapError(joined, truth, atEnd(truth))).toBeLessThan(0.5 * gapError(open, truth, atEnd(truth)));
    expect(joined.report.route.map(({ choice }) => choice)).toContain('The ends of axis 1 were joined.');
    expect(joined.report.filled).toBe(open.report.filled);
  });

  test('does so by region', async () => {
    const truth = globe([32, 600]);
    const [joined, open] = [await byRegion(atEnd(truth, true), 9000), await byRegion(atEnd(truth, false), 9000)];
    expect(gapError(joined, truth, atEnd(truth))).toBeLessThan(0.5 * gapError(open, truth, atEnd(truth)));
    expect(joined.report.route.map(({ choice }) => choice)).toContain('The ends of axis 1 were joined.');
  });

  test.each([
    [series(72, (n) => 5 * n), true],
    [series(73, (n) => 180 - 5 * n), true],
    [series(72, (n) => ((5 * n + 180) % 360) - 180), true],
    [series(70, (n) => 5 * n), undefined],
  ])('is found from longitudes that go round the globe (%#)', async (longitudes, wraps) => {
    const variables = {
      t: ['lat lon', new Float32Array(2 * longitudes.length)],
      lat: ['lat', Float32Array.of(0, 5), { units: 'degrees_north' }],
      lon: ['lon', Float32Array.from(longitudes), { units: 'degrees_east' }],
    };
    const map = await read(classic({ lat: 2, lon: longitudes.length }, variables));
    expect(map.hints.axes.map((axis) => axis.wraps)).toEqual([undefined, wraps]);
    const picture = await read(await write(map, { name: 'out.tif', like: map }));
    // A GeoTIFF has no place for longitudes that jump.
    if (!longitudes.includes(-180) || longitudes[0] === 180) expect(picture.hints.axes[1].wraps).toBe(wraps);
  });
});
