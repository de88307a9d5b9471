import { complete, completeFrames, completeRegions, createPool } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { copyOverlap, cut, whole } from '../../../ts/base/regions.js';
import { entryCount } from '../../../ts/base/tensor.js';
import { resolveAxes } from '../../../ts/pipeline/axes.js';
import { blocksOf } from '../../../ts/pipeline/regions/blocks.js';
import { texture } from '../../support/scenes.js';
import { damaged, gapError, largestDifference, tensorOf } from '../../support/tensors.js';

const roles = (...names) => ({ axes: names.map((role) => ({ role })) });
const FAST = { effort: 'fast' };

/** Runs `completeRegions` from one array into another, which starts as -1. */
async function byRegions({ data, shape, hints }, options, sink = {}, Result = data.constructor) {
  const result = { ...whole(shape), data: new Result(data.length).fill(-1) };
  const [reads, writes] = [[], []];
  const read = (region) => (reads.push(region), cut({ ...whole(shape), data }, region));
  const write = (region) => (writes.push(region), copyOverlap(region, result));
  const report = await completeRegions({ shape, hints, read }, { write, ...sink }, { ...FAST, ...options });
  return { data: result.data, report, reads, writes };
}

describe('completeRegions', () => {
  const shape = [400, 420];
  const hints = roles('space', 'space');
  const truth = tensorOf(shape, ([i, j]) => 120 + 50 * Math.sin(i / 17) + 50 * Math.cos(j / 23));
  // The hole lies where four regions meet.
  const inHole = ([i, j]) => Math.abs(i - 200) < 5 && Math.abs(j - 210) < 5;
  const input = { ...damaged(truth, inHole), hints };
  const AT = 230 * 420 + 240;
  const small = { maxEntries: 100_000 };

  test('fills a hole across regions, reads no more than it may, and changes nothing else', async () => {
    const fractions = [];
    const { data, report, reads, writes } = await byRegions(input, {
      ...small,
      onProgress: (p) => fractions.push(p.fraction),
    });
    expect(writes).toHaveLength(4);
    expect(Math.max(...reads.map((region) => entryCount(region.shape)))).toBeLessThanOrEqual(small.maxEntries);
    expect(gapError({ data }, truth, input)).toBeLessThan(0.5);
    expect(data.every((value, i) => value === input.data[i] || Number.isNaN(input.data[i]))).toBe(true);
    expect(report).toMatchObject({ filled: 81, observed: 400 * 420 - 81, warnings: [] });
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);

    const odd = await byRegions(input, { ...small, workers: 1 }, { wants: (_, index) => index % 2 === 1 });
    const even = await byRegions(input, small, { wants: (_, index) => index % 2 === 0 });
    expect(
      largestDifference(
        odd.data.map((value, i) => Math.max(value, even.data[i])),
        data,
      ),
    ).toBe(0);
    expect(odd.report.filled + even.report.filled).toBe(81);
  });

  test('leaves no seam in a wide hole across a cut', async () => {
    const ground = texture(1, 6);
    const hills = tensorOf(shape, ([i, j]) => ground(i, j));
    const holed = { ...damaged(hills, ([i, j]) => i >= 60 && i < 110 && j >= 180 && j < 240), hints };
    const { data } = await byRegions(holed, small);
    const jumpAt = (j) =>
      Math.max(
        ...Array.from({ length: 50 }, (_, n) => (n + 60) * 420 + j).map((at) => Math.abs(data[at] - data[at - 1])),
      );
    expect(jumpAt(210)).toBeLessThan(1.3 * Math.max(jumpAt(209), jumpAt(211)));
  });

  test('solves nothing twice for a scratch that slants across a cut', async () => {
    const scratched = { ...damaged(truth, ([i, j]) => i > 140 && i < 260 && Math.abs(j - i - 10) < 3), hints };
    const { data, reads, writes } = await byRegions(scratched, small);
    expect(reads).toHaveLength(writes.length);
    expect(gapError({ data }, truth, scratched)).toBeLessThan(0.5);
  });

  test('bridges an outage that is longer than its margins, across a cut', async () => {
    const series = tensorOf([400, 2], ([t, c]) => t / 10 + Math.sin(t / 60 + c));
    const holed = { ...damaged(series, ([t]) => t >= 176 && t < 224), hints: roles('time', 'variable') };
    const { data, writes } = await byRegions(holed, { maxEntries: 500 });
    expect(writes.map(({ start }) => start[0])).toContain(200);
    expect(gapError({ data }, series, holed)).toBeLessThan(0.15);
  });

  test.each(['read', 'write', 'wants'])('hears an abort while %s is pending', async (name) => {
    const controller = new AbortController();
    const ends = {
      read: ({ shape: own }) => new Float32Array(entryCount(own)),
      write() {},
      [name]: () => new Promise(() => controller.abort()),
    };
    await expect(completeRegions({ shape, ...ends }, ends, { signal: controller.signal })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });

  test('ends with the error of an async onProgress', () =>
    expect(byRegions(input, { onProgress: async () => Promise.reject(new Error('gone')) })).rejects.toThrow('gone'));

  test('gives a small source the bits that complete() gives', async () => {
    const tensor = damaged(
      tensorOf([30, 40, 6], ([i, j, k]) => Math.sin(i / 5 + k) * j),
      0.6,
    );
    expect((await byRegions(tensor)).data).toEqual((await complete(tensor, FAST)).data);
  });

  test("changes the source's arrays only with transfer", async () => {
    const bytes = new Uint8Array(40 * 50).map((_, i) => 99 + (i % 50));
    const mask = { data: new Uint8Array(2000).fill(1).fill(0, 1021, 1026), shape: [40, 50] };
    for (const transfer of [false, true]) {
      const source = { data: bytes.map((value, i) => value * mask.data[i]), shape: [40, 50] };
      expect(largestDifference((await byRegions(source, { mask, transfer })).data, bytes)).toBeLessThanOrEqual(1);
      expect(source.data.includes(0)).toBe(!transfer);
    }
  });

  test('keeps bytes as bytes, under a mask or a marker, and says which regions it changed', async () => {
    const bytes = Uint8Array.from(truth.data);
    const holed = bytes.slice().fill(0, 5000, 5010);
    const mask = { data: holed.map((value) => +(value > 0)), shape };
    for (const marks of [{ missing: 0 }, { mask }]) {
      const { data, writes } = await byRegions({ data: holed, shape, hints }, { ...small, ...marks });
      expect(largestDifference(data, bytes)).toBeLessThanOrEqual(2);
      expect(writes.map(({ changed }) => changed)).toEqual([false, true, false, false]);
    }
  });

  test('leaves empty what is excluded, by a mask or for never being observed', async () => {
    const isLand = (i, j) => i < 6 && j < 7;
    const sea = tensorOf([200, 20, 22], ([t, i, j]) => Math.sin(t / 9 + i / 7) + j / 20);
    const tensor = damaged(sea, ([t, i, j]) => isLand(i, j) || (t % 50 === 9 && i === 12));
    const land = tensorOf([20, 22], ([i, j]) => +isLand(i, j));
    for (const exclude of [land, 'unobserved']) {
      const { data, report, writes } = await byRegions(
        { ...tensor, hints: roles('time', 'space', 'space') },
        { maxEntries: 60_000, exclude },
      );
      expect(writes.length).toBeGreaterThan(1);
      expect(data.every((value, i) => Number.isNaN(value) === (land.data[i % 440] === 1))).toBe(true);
      expect(report).toMatchObject({ excluded: 200 * 42, filled: 4 * 22 });
    }
  });

  test('replaces a bad reading in a region that has no gap', async () => {
    const spiked = { ...truth, hints, data: truth.data.slice().fill(1e6, AT, AT + 1) };
    const { data, report } = await byRegions(spiked, { ...small, outliers: 'replace' });
    expect(Math.abs(data[AT] - truth.data[AT])).toBeLessThan(1);
    expect(report.outliers).toBe(1);
    expect(report.warnings).toContainEqual({ code: 'OUTLIERS', message: expect.stringContaining('at [230, 240]') });
  });

  test('names an infinite entry by its index in the source', () => {
    const broken = { ...input, data: input.data.slice().fill(Infinity, AT, AT + 1) };
    return expect(byRegions(broken, small, { wants: (_, index) => index === 3 })).rejects.toThrow('index [230, 240]');
  });

  test('leaves gaps that are out of reach of all observations, and warns of them', async () => {
    const lost = { ...damaged(truth, ([i, j]) => i < 260 && j < 270), hints };
    const { data, report } = await byRegions(lost, small, { wants: (_, index) => index === 0 });
    expect(data[0]).toBeNaN();
    expect(report.warnings).toEqual([
      { code: 'FEW_OBSERVATIONS', message: expect.stringMatching(/^42000 gaps are left/) },
    ]);
  });

  test('mends a long scratch on a large picture as one strip, as complete() does', async () => {
    const side = 3600;
    const wave = Float32Array.from({ length: side }, (_, i) => 60 + 50 * Math.sin(i / 23));
    const clean = new Uint8Array(side * side);
    for (let i = 0; i < clean.length; i++) clean[i] = wave[i % side] + wave[Math.floor(i / side)];
    const picture = { data: clean.slice(), shape: [side, side] };
    for (let y = 0; y < side; y++) picture.data.fill(0, y * side + y, y * side + y + 2);
    const one = await byRegions(picture, { missing: 0, maxEntries: 2 ** 24 });
    const other = await complete(picture, { ...FAST, missing: 0 });
    for (const { data, report } of [one, other]) {
      expect(largestDifference(data, clean)).toBeLessThan(8);
      expect(report).toMatchObject({ filled: 2 * side - 1, estimatedRmse: expect.any(Number) });
    }
  });

  test('stops at an abort, and at a failure of the sink', async () => {
    const controller = new AbortController();
    let calls = 0;
    const write = () => (calls++, controller.abort());
    await expect(byRegions(truth, { ...small, signal: controller.signal }, { write })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(calls).toBe(1);
    await expect(byRegions(truth, small, { write: () => Promise.reject(new Error('full')) })).rejects.toThrow('full');
  });

  test.each([
    [{ interval: true }, /no option `interval`, which needs the whole tensor/],
    [{ maxGap: 3 }, /no option `maxGap`/],
    [{ method: 'tnn', effort: undefined }, /runs the default method/],
    [{ exclude: 'unobserved' }, /must name its time or its bands/],
    [{ mask: [[1, 0]] }, /The mask is 1 x 2, but the tensor is 400 x 420/],
  ])('refuses %j', (options, message) => expect(byRegions(input, options)).rejects.toThrow(message));

  test('cuts along whole chunks, and refuses chunks that nothing could hold', () => {
    const cube = roles('space', 'space', 'band');
    const { cores } = blocksOf(resolveAxes([2000, 2100, 64], cube), [128, 100, 64], 2 ** 23);
    expect(cores.reduce((total, core) => total + entryCount(core.shape), 0)).toBe(2000 * 2100 * 64);
    expect(cores.every(({ start, shape: own }) => start[0] % 128 === 0 && start[1] % 100 === 0 && own[2] === 64)).toBe(
      true,
    );
    expect(() => blocksOf(resolveAxes([40_000, 40_000, 9], cube), [40_000, 40_000, 1], 2 ** 23)).toThrow(/smaller/);
  });
});

describe('completeFrames', () => {
  const [height, width] = [26, 34];
  const level = (y, x, t, channel) => 128 + 60 * Math.sin((x + t / 2) / 6 + channel) + 40 * Math.cos(y / 5);
  const picture = (t, Type = Uint8Array) => ({
    data: Type.from(tensorOf([height, width, 3], ([y, x, c]) => level(y, x, t, c)).data),
    shape: [height, width, 3],
  });
  // Its edges are odd, so that it covers some samples of subsampled chroma only in part.
  const mask = tensorOf([height, width], ([y, x]) => +!(y >= 9 && y < 15 && x >= 13 && x < 19));
  const blanked = (frame) => ({ ...frame, data: frame.data.map((value, i) => value * mask.data[Math.floor(i / 3)]) });
  const clip = (count, make) => Array.from({ length: count }, (_, t) => make(t));
  const collect = async (frames, into = []) => {
    for await (const frame of frames) into.push(frame);
    return into;
  };

  test('fills every frame of several windows alike, and reads only so far ahead', async () => {
    let [given, lead, report, last] = [0, 0];
    const source = {
      *[Symbol.iterator]() {
        while (given < 150) yield { ...blanked(picture(given)), stamp: given++ };
      },
    };
    const errors = [];
    const options = { ...FAST, mask, frameCount: 150, onReport: (r) => (report = r), onProgress: (p) => (last = p) };
    for await (const { data, stamp } of completeFrames(source, options)) {
      expect(stamp).toBe(errors.length);
      const expected = picture(stamp).data;
      expect(data.every((value, i) => value === expected[i] || !mask.data[Math.floor(i / 3)])).toBe(true);
      errors.push(largestDifference(data, expected));
      lead = Math.max(lead, given - stamp);
    }
    expect(errors).toHaveLength(150);
    expect(Math.max(...errors)).toBeLessThanOrEqual(6);
    expect(lead).toBeLessThanOrEqual(81);
    expect(report).toMatchObject({ filled: 150 * 36 * 3, observed: 150 * (height * width - 36) * 3 });
    expect(last).toMatchObject({ fraction: 1, stage: 'done', frames: 150 });
  });

  test('fills more lost frames in a row than a window holds, and counts them', async () => {
    const input = clip(150, (t) => picture(t, Float32Array));
    for (const { data } of input.slice(50, 120)) data.fill(NaN);
    let report;
    const output = await collect(completeFrames(input, { ...FAST, onReport: (r) => (report = r) }));
    expect(output.filter(({ data }) => data.includes(NaN))).toEqual([]);
    expect(report.filled).toBe(70 * height * width * 3);
    for (const t of [50, 119])
      expect(largestDifference(output[t].data, picture(t, Float32Array).data)).toBeLessThan(25);
  });

  test('hears its pool close while it waits for a frame', async () => {
    const pool = createPool();
    const stalled = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => pool.close()) }) };
    await expect(collect(completeFrames(stalled, { pool }))).rejects.toMatchObject({ code: 'POOL_CLOSED' });
  });

  test('changes a sample of subsampled chroma only where all its pixels are gaps', async () => {
    const planes = (t, hide) => {
      const luma = tensorOf([height, width], ([y, x]) =>
        hide && !mask.data[y * width + x] ? 0 : 4 * level(y, x, t, 0),
      );
      const isLost = (y, x) => hide && y >= 5 && y < 7 && x >= 7 && x < 9;
      const chroma = tensorOf([2, height / 2, width / 2], ([c, y, x]) => (isLost(y, x) ? 0 : 4 * level(y, x, t, c)));
      return {
        data: Uint16Array.from([...luma.data, ...chroma.data]),
        shape: [height, width, 3],
        subsampling: [2, 2],
        bits: 10,
      };
    };
    const input = clip(12, (t) => planes(t, true));
    for (const [t, { data }] of (await collect(completeFrames(input, { ...FAST, mask }))).entries()) {
      expect(input[t].data).toEqual(planes(t, true).data);
      expect(data.every((value, i) => input[t].data[i] === 0 || value === input[t].data[i])).toBe(true);
      expect(largestDifference(data, planes(t, false).data)).toBeLessThan(40);
    }
  });

  test('counts a sample of chroma as its pixels, of which it has fewer at an odd edge', async () => {
    const frame = { data: new Uint8Array(25 + 2 * 9).fill(9), shape: [5, 5, 3], subsampling: [2, 2] };
    const corner = tensorOf([5, 5], ([y, x]) => +(y < 2 || x < 2));
    let report;
    await collect(completeFrames([frame, frame], { mask: corner, onReport: (r) => (report = r) }));
    expect(report).toMatchObject({ filled: 2 * 9 * 3, observed: 2 * 16 * 3 });
  });

  test('does not report that the ends of an axis were joined, where chroma is solved apart', async () => {
    const frame = { data: new Uint8Array(64 + 2 * 16).map((_, i) => i), shape: [8, 8, 3], subsampling: [2, 2] };
    const corner = tensorOf([8, 8], ([y, x]) => +(y < 6 || x < 6));
    let report;
    await collect(completeFrames([frame, frame], { mask: corner, onReport: (r) => (report = r) }));
    const choices = report.route.map(({ choice }) => choice);
    expect(choices).toContain('Filled as a grid.');
    expect(choices.filter((choice) => choice.includes('joined'))).toEqual([]);
  });

  test('takes NaN, a marker and a mask of one frame for gaps', async () => {
    const input = clip(10, (t) => picture(t, Float32Array));
    input[2].data.fill(NaN, 900, 906);
    input[4].data.fill(-1, 1200, 1206);
    input[6] = { ...blanked(input[6]), mask };
    const output = await collect(completeFrames(input, { ...FAST, missing: -1 }));
    for (const [t, { data }] of output.entries())
      expect(largestDifference(data, picture(t, Float32Array).data)).toBeLessThan(8);
  });

  test('finishes the frames that came before a failure of the source, or a frame of another shape', async () => {
    const broken = {
      *[Symbol.iterator]() {
        yield* clip(5, (t) => blanked(picture(t)));
        throw new Error('cut');
      },
    };
    const output = [];
    await expect(collect(completeFrames(broken, { ...FAST, mask }), output)).rejects.toThrow('cut');
    expect(output).toHaveLength(5);
    expect(largestDifference(output[4].data, picture(4).data)).toBeLessThan(20);
    const mixed = [picture(0), { data: new Uint8Array(4), shape: [2, 2] }];
    await expect(collect(completeFrames(mixed))).rejects.toThrow(/Frame 2 is 2 x 2 of Uint8Array, but those before/);
  });

  test('hears an abort while it waits for a frame, and closes its source when its reader stops', async () => {
    const controller = new AbortController();
    const stalled = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => controller.abort()) }) };
    await expect(collect(completeFrames(stalled, { signal: controller.signal }))).rejects.toMatchObject({
      code: 'ABORTED',
    });

    let isClosed = false;
    const endless = {
      [Symbol.iterator]: () => ({ next: () => ({ value: picture(0) }), return: () => ((isClosed = true), {}) }),
    };
    const frames = completeFrames(endless);
    await frames.next();
    await frames.return();
    expect(isClosed).toBe(true);
  });

  test.each(['exclude', 'maxGap', 'interval'])('refuses %s at once', (name) => {
    const value = { exclude: 'unobserved', maxGap: 2, interval: true }[name];
    expect(() => completeFrames([], { [name]: value })).toThrow(`completeFrames has no option \`${name}\``);
  });
});
