import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { damaged, dense, mapped, permuted, tensorOf, waves } from '../support/tensors.js';

const QUICK = { method: 'halrtc', maxIterations: 2 };
const HOUR = 3600;

const gapsOf = ({ data }) => [...data.keys()].filter((at) => Number.isNaN(data[at]));
const onesOf = ({ data }) => [...data.keys()].filter((at) => data[at] === 1);
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

const SHAPE = [20, 16, 18];
const isLand = ([i, j]) => (i - 4) ** 2 + (j - 5) ** 2 < 20;
const land = tensorOf(SHAPE, (index) => Number(isLand(index)));
const map = tensorOf(SHAPE.slice(0, 2), (index) => Number(isLand(index)));
const cloudy = damaged(waves(SHAPE), 0.7);
const sea = mapped(cloudy, (value, at) => (land.data[at] ? NaN : value));

describe('a mask in exclude', () => {
  test.each([{}, QUICK, { method: 'dtnn', maxIterations: 3 }])('leaves just its entries empty: %o', async (options) => {
    const previews = [];
    const result = await complete(cloudy, { ...options, exclude: map, onPreview: (each) => previews.push(each) });
    expect(gapsOf(result)).toEqual(onesOf(land));
    const [excluded, gaps] = [onesOf(land).length, gapsOf(sea).length];
    expect(result.report).toMatchObject({ excluded, filled: gaps - excluded, observed: sea.data.length - gaps });
    for (const { data } of previews) expect(onesOf(land).filter((at) => !Number.isNaN(data[at]))).toEqual([]);
  });

  test('keeps what lies under it out of the model', async () => {
    const rubbish = mapped(cloudy, (value, at) => (land.data[at] ? [Infinity, 7][at % 2] : value));
    const [first, second] = [await complete(rubbish, { exclude: land }), await complete(sea, { exclude: map })];
    expect(first.data).toEqual(second.data);
    expect(first.report.warnings).toEqual([]);
  });

  test('may have the trailing axes, or a length of 1 for time', async () => {
    const [timeFirst, expected] = [sea, land].map((tensor) => dense(permuted(tensor, [2, 0, 1])));
    for (const shape of [map.shape, [1, ...map.shape]]) {
      expect(gapsOf(await complete(timeFirst, { ...QUICK, exclude: { ...map, shape } }))).toEqual(onesOf(expected));
    }
  });

  test('that covers most observations gets a warning, and one that covers all is refused', async () => {
    const exclude = mapped(map, (value) => 1 - value);
    expect((await complete(cloudy, { ...QUICK, exclude })).report.warnings[0].code).toBe('MOSTLY_EXCLUDED');
    await expect(complete(sea, { exclude })).rejects.toThrow(/Every observation lies under/);
  });
});

describe("exclude: 'unobserved'", () => {
  test.each([
    [[0, 1, 2], 2],
    [[2, 0, 1], 0],
    [[0, 2, 1], 1],
  ])('finds time in a bare array with its axes in the order %j', async (order, axis) => {
    // Lost frames empty more lines along the other axes than the land does along time.
    const lossy = damaged(sea, ([, , k]) => k % 3 === 1);
    const result = await complete(permuted(lossy, order), { ...QUICK, exclude: 'unobserved' });
    expect(gapsOf(result)).toEqual(onesOf(dense(permuted(land, order))));
    expect(result.report.timeAxes).toEqual([axis]);
  });

  test('fills a colour that a pixel never shows, if it shows another', async () => {
    const shape = [...SHAPE, 3];
    const mosaic = damaged(waves(shape), ([i, j, , c]) => isLand([i, j]) || (i + j) % 3 === c);
    const hints = { axes: ['space', 'space', 'time', 'channel'].map((role) => ({ role })) };
    const result = await complete({ ...mosaic, hints }, { ...QUICK, exclude: 'unobserved' });
    expect(gapsOf(result)).toEqual(onesOf(tensorOf(shape, (index) => Number(isLand(index)))));
  });

  test('leaves the dead column of a table empty, and counts it in no figure', async () => {
    const table = damaged(waves([80, 3]), ([i, j]) => j === 1 || i === 9);
    const { report } = await complete(table, { exclude: 'unobserved' });
    expect(report).toMatchObject({ filled: 2, excluded: 80 });
    expect(report.table.variables.map(({ filled }) => filled)).toEqual([1, 0, 1]);
  });

  test('is what the warning of many empty places names, and ends it', async () => {
    expect((await complete(sea)).report.warnings).toEqual([
      { code: 'EMPTY_TUBES', message: expect.stringContaining("exclude: 'unobserved'"), options: ['exclude'] },
    ]);
    expect((await complete(sea, { exclude: 'unobserved' })).report.warnings).toEqual([]);
  });
});

describe('maxGap', () => {
  const seriesWith = (length, gaps, hint) => ({
    ...damaged(waves([length]), ([i]) => gaps.includes(i)),
    hints: { axes: [{ role: 'time', ...hint }] },
  });

  test('in steps leaves longer runs empty, at the ends too', async () => {
    const long = [...range(0, 4), ...range(30, 34), ...range(56, 60)];
    const result = await complete(seriesWith(60, [...long, 10, 20, 21, 22]), { maxGap: 3 });
    expect(gapsOf(result)).toEqual(long);
    expect(result.report).toMatchObject({ observed: 44, filled: 4, excluded: 12 });
  });

  test('as a duration goes by the times, also where they are uneven', async () => {
    const times = range(0, 60).map((i) => HOUR * (i + (i > 50 ? 24 : 0)));
    const series = seriesWith(60, [...range(5, 11), ...range(20, 27), 50], { times });
    expect(gapsOf(await complete(series, { maxGap: '6h' }))).toEqual([...range(20, 27), 50]);
  });

  test('follows folded time over midnight, and counts neither closed hours nor padding', async () => {
    const [steps, days] = [8, 6];
    const times = range(0, steps * days).map((t) => (t < 3 ? NaN : HOUR * (24 * Math.floor(t / steps) + (t % steps))));
    const [short, long] = [[3, 15, 16, 17], range(30, 34)];
    const table = damaged(waves([steps, days]), ([i, j]) => [0, 1, 2, ...short, ...long].includes(j * steps + i));
    const hints = { fold: { stepAxis: 0, cycleAxis: 1, times } };
    const result = await complete({ ...table, hints }, { maxGap: '3h' });
    expect(gapsOf(result)).toEqual(long.map((t) => (t % steps) * days + Math.floor(t / steps)).sort((a, b) => a - b));
    expect(result.report).toMatchObject({ filled: 4, excluded: 4, timeAxes: [0, 1] });
  });

  test('goes down the rows of a bare table', async () => {
    const table = damaged(waves([80, 3]), ([i, j]) => i === 9 || (j === 1 && i >= 20 && i < 23));
    expect(gapsOf(await complete(table, { maxGap: 2 }))).toEqual([61, 64, 67]);
  });

  test('takes `axis` for time where there are no hints', async () => {
    const image = damaged(waves([20, 20]), ([i, j]) => i === 5 && j < 6);
    expect(gapsOf(await complete(image, { ...QUICK, maxGap: 3, axis: 0 }))).toEqual([]);
    expect(gapsOf(await complete(image, { ...QUICK, maxGap: 3, axis: 1 }))).toEqual(range(100, 106));
  });
});

const photo = damaged(waves([24, 24, 3]), 0.8);
const counted = {
  ...damaged(waves([40]), 0.8),
  hints: { axes: [{ role: 'time', times: range(0, 40), unitless: true }] },
};

test.each([
  [photo, { maxGap: 3 }, 'INVALID_OPTION', /no axis is known to be time/],
  [photo, { exclude: 'unobserved' }, 'INVALID_OPTION', /no time or band/],
  [sea, { maxGap: '6h' }, 'INVALID_OPTION', /no dates or times/],
  [counted, { maxGap: '6h' }, 'INVALID_OPTION', /no dates or times/],
  [sea, { maxGap: '6m' }, 'INVALID_OPTION', /30min/],
  [sea, { maxGap: 1.5 }, 'INVALID_OPTION', /whole number/],
  [sea, { exclude: 'land' }, 'INVALID_OPTION', /"unobserved"/],
  [sea, { exclude: waves([16, 20]) }, 'MASK_SHAPE', /`exclude` is 16 x 20/],
  [sea, { exclude: waves([20, 16]) }, 'MASK_VALUE', /stays empty/],
])('what cannot apply is refused, and the tensor is not taken (%#)', async (tensor, options, code, message) => {
  const data = tensor.data.slice();
  const refusal = complete({ ...tensor, data }, { ...options, transfer: true });
  await expect(refusal).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(data).toHaveLength(tensor.data.length);
});
