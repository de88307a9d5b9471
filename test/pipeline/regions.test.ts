import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../ts/base/random.js';
import { cut, indicesOf, intersection, whole } from '../../ts/base/regions.js';
import { entryCount } from '../../ts/base/tensor.js';
import { resolveAxes } from '../../ts/pipeline/axes.js';
import { boxesOf } from '../../ts/pipeline/parts/boxes.js';
import { firstNaN, GapMap } from '../../ts/pipeline/parts/gap-map.js';
import { axesWithin } from '../../ts/pipeline/parts/hints.js';
import { marginsOf, withMargins } from '../../ts/pipeline/parts/margins.js';
import { assemble, findParts, partAround, scatter } from '../../ts/pipeline/parts/parts.js';
import { GAP, States } from '../../ts/pipeline/regions/states.js';
import { Tally } from '../../ts/pipeline/parts/tally.js';

const atOnce = { inSlices: async (count, work) => work(0, count) };
const holds = ({ start, shape }, index) =>
  index.every((at, axis) => at >= start[axis] && at < start[axis] + shape[axis]);
const roles = (...names) => ({ axes: names.map((role) => ({ role })) });

/** The parts for gaps at these indices, in a tensor that need not exist. */
function partsFor(shape, hints, gaps, most) {
  const [bounds, margins] = [whole(shape), marginsOf(resolveAxes(shape, hints))];
  const map = new GapMap(bounds, margins);
  for (const index of gaps)
    map.flags[index.reduce((at, i, axis) => at * map.counts[axis] + Math.floor(i / map.cell[axis]), 0)] = 1;
  return boxesOf(map, { margins, bounds, most });
}

describe('the parts of a tensor', () => {
  const shape = [2000, 3000, 400, 3];
  const hints = roles('space', 'space', 'time', 'channel');

  test('are none without gaps, one for gaps that are close, and two for gaps that are far apart', () => {
    const first = [100, 100, 10, 0];
    expect(partsFor(shape, hints, [])).toEqual([]);
    expect(partsFor(shape, hints, [first, [130, 140, 12, 1]])).toHaveLength(1);
    expect(partsFor(shape, hints, [first, [1900, 2500, 300, 1]])).toHaveLength(2);
  });

  test.each([1, 2, 3])('hold each gap in one core, with its margins, within the size allowed (seed %i)', (seed) => {
    const random = seededRandom(seed);
    const gaps = Array.from({ length: 40 * seed }, () => shape.map((length) => Math.floor(random() * length)));
    const parts = partsFor(shape, hints, gaps, 2 ** 24);
    for (const gap of gaps) {
      const owners = parts.filter(({ core }) => holds(core, gap));
      expect(owners).toHaveLength(1);
      const around = intersection(
        { start: [gap[0] - 48, gap[1] - 48, gap[2] - 16, 0], shape: [97, 97, 33, 3] },
        whole(shape),
      );
      expect(intersection(around, owners[0].region)).toEqual(around);
    }
    expect(Math.max(...parts.map(({ region }) => entryCount(region.shape)))).toBeLessThanOrEqual(2 ** 24);
  });

  test('keep a spectrum and the columns of a table whole', () => {
    const within = (lengths, known) =>
      withMargins({ start: [500, 500, 90], shape: [1, 1, 1] }, marginsOf(resolveAxes(lengths, known)), whole(lengths))
        .shape;
    expect(within([1000, 1000, 200], {})).toEqual([160, 160, 200]);
    expect(within([1000, 1000, 200], roles('time', 'variable', 'time'))).toEqual([64, 1000, 64]);
  });

  test('take the labels and times of their own indices', () => {
    const known = { axes: [{ role: 'time', times: [0, 5, 7, 9] }, { labels: ['a', 'b', 'c'] }] };
    expect(axesWithin({ start: [1, 1], shape: [2, 2] }, resolveAxes([4, 3], known)).axes).toMatchObject([
      { role: 'time', times: [5, 7] },
      { labels: ['b', 'c'] },
    ]);
  });
});

test.each([[[7000]], [[300, 400]], [[300, 290, 3]], [[5, 300, 270]]])(
  'the map of %j flags the cells with gaps',
  async (shape) => {
    const random = seededRandom(1);
    const values = Float32Array.from({ length: entryCount(shape) }, () => (random() < 0.002 ? NaN : 0));
    const inner = { start: shape.map((n) => (n > 9 ? 7 : 0)), shape: shape.map((n) => (n > 9 ? n - 9 : n)) };
    const map = new GapMap(inner, marginsOf(resolveAxes(shape)));
    await map.scan(whole(shape), (from, to) => firstNaN(values, from, to), atOnce);
    const expected = new Uint8Array(map.flags.length);
    let position = 0;
    for (const index of indicesOf(shape)) {
      if (!Number.isNaN(values[position++]) || !holds(inner, index)) continue;
      expected[
        index.reduce((at, i, axis) => at * map.counts[axis] + Math.floor((i - inner.start[axis]) / map.cell[axis]), 0)
      ] = 1;
    }
    expect(expected).toContain(1);
    expect(map.flags).toEqual(expected);
  },
);

test('states are counted over any stretch', () => {
  const [states, random] = [new States(23), seededRandom(1)];
  states.bytes.set(states.bytes.map(() => Math.floor(3 * random())));
  for (const state of [1, 2]) {
    for (const [from, to] of [...indicesOf([24, 24])].filter(([from, to]) => from <= to))
      expect(states.count(state, from, to)).toBe(states.bytes.slice(from, to).filter((own) => own === state).length);
  }
});

test('the first gap is found in any stretch', () => {
  const states = new States(43);
  states.bytes.fill(2, 9, 22);
  for (const at of [0, 7, 8, 24, 42]) states.bytes[at] = GAP;
  for (const [from, to] of [...indicesOf([44, 44])].filter(([from, to]) => from <= to)) {
    const first = states.bytes.slice(0, to).indexOf(GAP, from);
    expect(states.firstGap(from, to)).toBe(first < 0 ? to : first);
  }
});

describe('a picture with a long scratch', () => {
  const bounds = whole([3000, 3100]);
  const limits = { bounds, margins: marginsOf(resolveAxes(bounds.shape)) };
  function gapsOf(...boxes) {
    const states = new States(entryCount(bounds.shape));
    for (const [top, left, side] of boxes)
      for (let y = top; y < top + side; y++) states.bytes.fill(GAP, 3100 * y + left, 3100 * y + left + side);
    return {
      bytes: states.bytes,
      locateGaps: (map) => map.scan(bounds, states.firstGap, atOnce),
      countGaps: async (region) => cut({ ...bounds, data: states.bytes }, region).reduce((a, b) => a + b, 0),
    };
  }
  const scratch = Array.from({ length: 2998 }, (_, y) => [y, Math.round((y * 3097) / 2997), 3]);

  test('is one small strip, which has each gap in its surroundings, mirrored at the edges', async () => {
    const gaps = gapsOf(...scratch);
    const [strip, ...others] = await findParts(gaps, bounds, limits, atOnce);
    expect(others).toEqual([]);
    expect(entryCount(strip.shape)).toBeLessThan(entryCount(bounds.shape) / 12);
    const gather = (data) => assemble(strip, async (region) => cut({ ...bounds, data }, region), atOnce);
    const back = { ...bounds, data: new Uint8Array(gaps.bytes.length) };
    scatter(strip, await gather(gaps.bytes), back);
    expect(Buffer.compare(back.data, gaps.bytes)).toBe(0);

    const positions = await gather(new Int32Array(gaps.bytes.length).map((_, i) => i));
    const mirrored = (x) => (x < 0 ? -1 - x : x < 3100 ? x : 6199 - x);
    for (const { core, place } of strip.pieces) {
      const [y, xs] = [core.start[0], Array.from({ length: core.shape[1] + 32 }, (_, i) => core.start[1] - 16 + i)];
      const row = xs.map((x) => positions[(y - place.start[0]) * strip.shape[1] + x - place.start[1]]);
      expect(row).toEqual(xs.map((x) => 3100 * y + mirrored(x)));
    }
  });

  test('is solved in boxes if it also has a wide hole', async () => {
    const parts = await findParts(gapsOf(...scratch, [300, 2000, 150]), bounds, limits, atOnce);
    expect(parts.every(({ pieces }) => pieces.length === 1)).toBe(true);
  });
});

test('reports merge by the gaps that each answers for', () => {
  const tally = new Tally();
  const warnings = [{ code: 'EMPTY_SLICES', message: 'Lost.' }];
  const part = (shape) => partAround({ core: whole(shape), region: whole(shape) });
  const common = { tiles: 2, converged: true, warnings };
  tally.add({ ...common, axis: 1, iterations: 9, estimatedRmse: 4, weights: { a: 1, b: 0 } }, part([4, 5]), 10);
  tally.add({ ...common, axis: 2, iterations: 3, estimatedRmse: 0, weights: { a: 0, b: 1 } }, part([6, 7]), 30);
  expect(tally.summary()).toEqual({
    axis: 2,
    tiles: 4,
    iterations: 9,
    converged: true,
    estimatedRmse: 2,
    weights: { a: 0.25, b: 0.75 },
    warnings: [{ code: 'EMPTY_SLICES', message: 'In the region [0:4, 0:5]: Lost. The like holds in 1 more region.' }],
  });
});

test('a large picture with two small holes is filled in place, with previews of its whole shape', async () => {
  const side = 3200;
  const wave = Float32Array.from({ length: side }, (_, i) => Math.sin(i / 23));
  const truth = new Float32Array(side * side);
  for (let i = 0; i < truth.length; i++) truth[i] = wave[i % side] + wave[Math.floor(i / side)];
  const data = truth.slice();
  for (const corner of [40, 3100])
    for (let row = corner; row < corner + 6; row++) data.fill(NaN, row * side + corner, row * side + corner + 6);

  const [fractions, shapes] = [[], []];
  const result = await complete(
    { data, shape: [side, side] },
    {
      effort: 'fast',
      onProgress: ({ fraction }) => fractions.push(fraction),
      onPreview: (preview) => shapes.push([...preview.shape, preview.data.length]),
    },
  );
  let [changed, worst] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    if (Number.isNaN(data[i])) worst = Math.max(worst, Math.abs(result.data[i] - truth[i]));
    else changed += +(result.data[i] !== data[i]);
  }
  expect(changed).toBe(0);
  expect(worst).toBeLessThan(0.05);
  expect(result.report).toMatchObject({ filled: 72, estimatedRmse: expect.any(Number) });
  expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
  expect(shapes[0]).toEqual([side, side, side * side]);
});
