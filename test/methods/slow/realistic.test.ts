import { complete, completeFrames, completeRegions, fit } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../ts/base/random.js';
import { rowMajorStrides, unravel } from '../../../ts/base/tensor.js';
import { pan, photo, texture } from '../../support/scenes.js';
import { tensorOf } from '../../support/tensors.js';

const FAST = { effort: 'fast' };
const REALISTIC = { fill: 'realistic', ...FAST };

const box =
  (top, left, side) =>
  ([i, j]) =>
    i >= top && i < top + side && j >= left && j < left + side;
const without = ({ data, shape }, isGap) => ({
  data: data.map((value, at) => (isGap(unravel(at, shape)) ? NaN : value)),
  shape,
});
const bytes = ({ data, shape }) => ({
  data: data.map((value) => Math.round(Math.min(Math.max(value, 0), 255))),
  shape,
});

/** The root mean square of `value(position, index)` over the entries for which it is a number. */
function rms({ data, shape }, value) {
  const values = Array.from(data, (_, at) => value(at, unravel(at, shape))).filter((each) => each !== false);
  return Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);
}

/** The size of the steps along an axis, between the pairs of entries that pass a test. */
function stepOf(tensor, axis, takes) {
  const stride = rowMajorStrides(tensor.shape)[axis];
  const before = (index) => index.with(axis, index[axis] - 1);
  return rms(
    tensor,
    (at, index) => index[axis] > 0 && takes(index, before(index)) && tensor.data[at] - tensor.data[at - stride],
  );
}

const inside = (isGap) => (a, b) => isGap(a) && isGap(b);
const across = (isGap) => (a, b) => isGap(a) !== isGap(b);
const errorIn = (result, truth, isGap) => rms(truth, (at, index) => isGap(index) && result.data[at] - truth.data[at]);

function expectAsRough(result, truth, isGap) {
  for (const axis of [0, 1]) {
    for (const pairs of [inside(isGap), across(isGap)]) {
      const ratio = stepOf(result, axis, pairs) / stepOf(truth, axis, () => true);
      expect(ratio).toBeGreaterThan(0.7);
      expect(ratio).toBeLessThan(1.3);
    }
  }
}

describe('a wide hole in a picture', () => {
  const [truth, hole] = [photo([112, 128], 2), box(36, 44, 40)];
  const holed = without(truth, hole);

  test('gets texture like its surroundings, with no seam and no expected fill', async () => {
    const result = await complete(holed, REALISTIC);
    expectAsRough(result, truth, hole);
    expect(errorIn(result, truth, (index) => !hole(index))).toBe(0);
    expect(result.report).toMatchObject({ weights: null, estimatedRmse: null, warnings: [] });
  });

  test('is a smear by default, and the report says what would look better', async () => {
    const result = await complete(holed, FAST);
    expect(stepOf(result, 0, inside(hole)) / stepOf(truth, 0, inside(hole))).toBeLessThan(0.6);
    expect(result.report.warnings).toMatchObject([{ code: 'WIDE_HOLE', message: expect.stringMatching(/realistic/) }]);
    expect((await complete(without(truth, box(40, 40, 8)), FAST)).report.warnings).toEqual([]);
  });

  test('continues a repeating pattern, and an edge between two of them', async () => {
    const isMortar = (i, j) => i % 10 < 2 || (j + 11 * Math.floor(i / 10)) % 22 < 2;
    const wall = bytes(
      tensorOf([120, 132], ([i, j], random) => (i < 55 ? 230 : isMortar(i, j) ? 170 : 60) + 4 * random()),
    );
    const hints = { axes: [{ role: 'space' }, { role: 'space' }] };
    const result = await complete({ ...without(wall, hole), hints }, REALISTIC);
    const wrong = result.data.filter((value, at) => Math.abs(value - wall.data[at]) > 30);
    expect(wrong.length).toBeLessThan(0.03 * 40 * 40);
  });

  test('has versions that differ, each the same whatever their number and that of the workers', async () => {
    const twice = without(holed, box(80, 90, 20));
    const [three, two] = await Promise.all([complete(twice, { draws: 3 }), complete(twice, { draws: 2, workers: 1 })]);
    expect(three.draws[0].data).toBe(three.data);
    expect(two.draws).toEqual(three.draws.slice(0, 2));
    expect(errorIn(three.draws[1], three.draws[2], hole)).toBeGreaterThan(0.25 * errorIn(three, truth, hole));
  });

  test('gets texture among other gaps too, and with intervals, bounds and excluded pixels', async () => {
    const [random, left] = [seededRandom(1), ([, j]) => j < 8];
    const exclude = tensorOf(truth.shape.slice(0, 2), (index) => Number(left(index)));
    const options = { ...REALISTIC, interval: true, bounds: [100, 150], exclude };
    const result = await complete(
      without(holed, () => random() < 0.01),
      options,
    );
    expect(stepOf(result, 0, inside(hole)) / stepOf(truth, 0, inside(hole))).toBeGreaterThan(0.55);
    expect(result.data.every((value, at) => Number.isNaN(value) === left(unravel(at, truth.shape)))).toBe(true);
    expect(result.data.every((value, at) => !Number.isNaN(holed.data[at]) || (value >= 100 && value <= 150))).toBe(
      true,
    );
    expect(result.interval.level).toBe(0.9);
  });
});

describe('a hole in a clip that no frame shows', () => {
  const hole = box(20, 24, 20);
  const hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'time' }] };
  const changeIn = (clip, isPart) => stepOf(clip, 2, isPart);

  test('has texture that holds still for a fixed camera, though something passes by', async () => {
    const [scene, other] = [texture(1, 2), texture(5, 2)];
    const truth = bytes(
      tensorOf([60, 68, 12], ([i, j, k], random) =>
        i > 42 && Math.abs(j - 4 * k - 10) < 9 ? other(i, j - 4 * k) : scene(i, j) + 4 * (random() - 0.5),
      ),
    );
    const result = await complete({ ...without(truth, hole), hints }, REALISTIC);
    const background = tensorOf([60, 68], ([i, j], random) => scene(i, j) + 4 * (random() - 0.5));
    expectAsRough(result, background, hole);
    expect(changeIn(result, hole)).toBeLessThan(changeIn(truth, hole));
  });

  test('has texture that moves with a pan', async () => {
    const truth = bytes(pan([72, 80, 7], [0, 1]));
    const [wide, middle] = [box(20, 22, 34), box(24, 32, 14)];
    const result = await complete({ ...without(truth, wide), hints }, REALISTIC);
    const slip = rms(result, (at, index) => middle(index) && index[2] > 0 && result.data[at] - result.data[at + 6]);
    expect(errorIn(result, truth, ([i, j, k]) => wide([i, j]) && j + k < 26)).toBeLessThan(2);
    expect(slip).toBeLessThan(0.3 * changeIn(result, middle));
    expect(stepOf(result, 0, inside(middle))).toBeGreaterThan(0.6 * stepOf(truth, 0, inside(middle)));
  });

  test('keeps its texture from one window of a stream to the next', async () => {
    const [scene, shape] = [texture(1, 2), [48, 52]];
    const isGap = box(16, 18, 16);
    const frames = Array.from({ length: 84 }, (_, k) =>
      without(bytes(tensorOf(shape, ([i, j], random) => scene(i, j) + 4 * (random() - 0.5), k)), isGap),
    );
    const filled = [];
    for await (const frame of completeFrames(frames, REALISTIC)) filled.push(frame);
    const around = errorIn(frames[83], frames[0], (index) => !isGap(index));
    expect(errorIn(filled[83], filled[0], isGap)).toBeLessThan(around);
    expect(stepOf(filled[83], 0, inside(isGap))).toBeGreaterThan(0.75 * stepOf(filled[0], 0, (a) => a[0] < 16));
  });
});

describe('measurements', () => {
  const [coarse, fine] = [texture(3, 6), texture(4, 1)];
  const truth = tensorOf([96, 96], ([i, j]) => (coarse(i, j) + 0.2 * fine(i, j)) / 10);
  const holes = (index) => [box(8, 10, 22), box(50, 16, 22), box(30, 60, 22)].some((hole) => hole(index));
  const hints = { axes: [{ role: 'space' }, { role: 'space' }] };
  const holed = { ...without(truth, holes), hints };

  test('are drawn as rough as the readings, and as far from the expected fill as the truth is', async () => {
    const [expected, { draws }] = await Promise.all([complete(holed, FAST), complete(holed, { ...FAST, draws: 4 })]);
    for (const version of draws) expectAsRough(version, truth, holes);
    const spread = Math.hypot(...draws.map((version) => errorIn(version, expected, holes))) / 2;
    expect(spread / errorIn(expected, truth, holes)).toBeGreaterThan(0.6);
    expect(spread / errorIn(expected, truth, holes)).toBeLessThan(1.5);
    expect(errorIn(draws[3], truth, (index) => !holes(index))).toBe(0);
    expect(expected.report.warnings).toEqual([]);
  });

  test('are drawn with a saved model, and by regions', async () => {
    const model = await fit({ ...truth, hints }, FAST);
    expectAsRough(await complete(holed, { model, fill: 'realistic' }), truth, holes);
    const written = [];
    await completeRegions(
      { ...holed, read: () => holed.data },
      { write: (region) => void written.push(region) },
      REALISTIC,
    );
    expectAsRough(written[0], truth, holes);
  });

  test.each([
    ['count', (value) => Math.max(Math.round(30 * value - 300), 0), (value) => Number.isInteger(value) && value >= 0],
    ['class', (value) => [1, 5, 9][Math.floor(value) % 3], (value) => [1, 5, 9].includes(value)],
    ['angle', (value) => (value * 50) % 360, (value) => value >= 0 && value < 360],
  ])('of the kind %s stay so in every version', async (kinds, change, isAllowed) => {
    const small = tensorOf([48, 48], ([i, j]) => change(truth.data[96 * i + j]));
    const { draws } = await complete({ ...without(small, box(10, 10, 14)), hints }, { ...FAST, kinds, draws: 2 });
    expect(draws.every(({ data }) => data.every(isAllowed))).toBe(true);
    expect(draws[0].data).not.toEqual(draws[1].data);
  });
});

test('draws are refused with an expected fill, and by streams', async () => {
  await expect(complete([1, NaN, 3], { fill: 'expected', draws: 2 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  expect(() => completeFrames([], { draws: 2 })).toThrow(/draws/);
});
