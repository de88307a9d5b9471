import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { decibels, pan, photo, randomPixels, texture } from '../../support/scenes.js';
import { damaged, dense, gapError, largestDifference, permuted, tensorOf } from '../../support/tensors.js';

async function fill(truth, gaps, options = {}) {
  const input = damaged(truth, gaps);
  const result = await complete(input, options);
  return { ...result, input, error: gapError(result, truth, input) };
}

const gain = async (truth, gaps, error) => decibels(error, (await fill(truth, gaps, { method: 'dtnn' })).error);

describe('motion', () => {
  const logo = ([i, j]) => i >= 30 && i < 50 && j >= 44 && j < 68;

  test.each([[[0.4, 2.3]], [[-3, 11]]])('a logo over a pan of %j pixels a frame shows what it hid', async (speed) => {
    const { error, report } = await fill(pan([80, 112, 16], speed), logo);
    // The texture varies by 30, which is the error of any fill from one frame.
    expect(error).toBeLessThan(3);
    expect(report.axis).toBe(2);
  });

  test('lost blocks of a fast pan get the built-in plan with any seed', async () => {
    const truth = pan([64, 80, 16], [1, 6]);
    const isLost = ([i, j, k]) => ((i >> 4) * 7 + (j >> 4) * 3 + k * k + k) % 11 === 0;
    for (const seed of [0, 1, 2]) {
      const { error, report } = await fill(truth, isLost, { seed });
      expect(report.route.at(-1).choice).toContain('by membrane, flow, tracks.');
      expect(error).toBeLessThan(3);
    }
  });

  test('every second frame of a pan comes back, with no double image', async () => {
    const truth = pan([72, 88, 11], [1, 3.5]);
    const { error } = await fill(truth, ([, , k]) => k % 2 === 1);
    const frame = (at, step) => truth.data[at + step];
    const averaged = { data: truth.data.map((_, at) => (frame(at, -1) + frame(at, 1)) / 2) };
    expect(
      decibels(
        error,
        gapError(
          averaged,
          truth,
          damaged(truth, ([, , k]) => k % 2 === 1),
        ),
      ),
    ).toBeGreaterThan(12);
  });

  test('scattered gaps in a pan gain from following it', async () => {
    const truth = pan([64, 80, 16], [0.7, 4.2]);
    const { error, report } = await fill(truth, 0.3);
    expect(await gain(truth, 0.3, error)).toBeGreaterThan(4);
    expect(report.weights.tracks).toBeGreaterThan(0.5);
  });

  test('so do those in a calm clip, where the models of tubes are far ahead of any start', async () => {
    const ground = texture(2, 1);
    const truth = tensorOf([64, 80, 20], ([i, j, k]) => ground(i + 0.05 * k, j + 0.25 * k));
    expect((await fill(truth, 0.5)).report.weights.tracks).toBeGreaterThan(0.3);
  });

  test('a wide logo is uncovered by a slow pan, though that takes most of the clip', async () => {
    const wide = ([i, j]) => i >= 20 && i < 44 && j >= 40 && j < 88;
    expect((await fill(pan([64, 128, 48], [0, 1.3]), wide)).error).toBeLessThan(3);
  });

  test('a cut leaks nothing from one scene into the other', async () => {
    const [first, second, other] = [1, 2, 3].map((seed) => pan([64, 80, 16], [0, 1.5], seed));
    const blocks = ([i, j, k]) => ((i >> 4) + 2 * (j >> 4) + 3 * k) % 7 === 0;
    const errorBefore = async (after) => {
      const clip = tensorOf(first.shape, ([i, j, k]) => (k < 8 ? first : after).data[(i * 80 + j) * 16 + k]);
      const { data } = await fill(clip, blocks);
      // The last frame before the cut, away from the border that the pan brings new things over.
      return gapError(
        { data },
        clip,
        damaged(clip, ([i, j, k]) => k === 7 && j < 76 && blocks([i, j, k])),
      );
    };
    expect(await errorBefore(second)).toBeLessThan(3);
    expect(await errorBefore(other)).toBeLessThan(3);
  });

  test('a hint names the frames, and a bare clip with its frames first gets the same answer', async () => {
    const input = damaged(pan([64, 80, 12], [0, 3]), logo);
    const hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'time' }] };
    const [hinted, turned] = [await complete({ ...input, hints }), await complete(permuted(input, [2, 0, 1]))];
    expect([hinted.report.axis, turned.report.axis]).toEqual([2, 0]);
    expect(largestDifference(dense(permuted(turned, [1, 2, 0])).data, hinted.data)).toBe(0);
  });

  test('holes give the same bits for any number of workers', async () => {
    const input = damaged(pan([64, 80, 12], [1, 2]), logo);
    expect((await complete(input, { workers: 3 })).data).toEqual((await complete(input, { workers: 1 })).data);
  });
});

describe('texture', () => {
  test('stripes go on under a hole', async () => {
    const stripes = tensorOf([128, 128], ([i, j], random) => 128 + 60 * Math.sin(0.7 * i + 0.4 * j) + 2 * random());
    const { error } = await fill(stripes, ([i, j]) => i >= 50 && i < 74 && j >= 40 && j < 64);
    // A smooth fill is off by the stripes' own 42.
    expect(error).toBeLessThan(5);
  });

  test('whole colour pixels are filled as well as each channel alone, and their error is known', async () => {
    const [truth, lost] = [photo([96, 96]), randomPixels(0.7)];
    const { error, report } = await fill(truth, lost);
    const green = tensorOf([96, 96], ([i, j]) => truth.data[(i * 96 + j) * 3 + 1]);
    expect(decibels(error, (await fill(green, lost)).error)).toBeGreaterThan(-0.2);
    expect(Math.abs(Math.log(report.estimatedRmse / error))).toBeLessThan(Math.log(1.3));
  });

  test('at 1% observed, a picture beats a normalised blur of each channel', async () => {
    const truth = photo([160, 160], 10);
    const { error, input } = await fill(truth, 0.01);
    const seen = [...input.data.keys()].filter((at) => !Number.isNaN(input.data[at]));
    const blurred = tensorOf(truth.shape, ([i, j, c]) => {
      let [sum, total] = [0, 0];
      for (const at of seen) {
        if (at % 3 !== c) continue;
        const weight = Math.exp(-((Math.floor(at / 480) - i) ** 2 + ((Math.floor(at / 3) % 160) - j) ** 2) / 50);
        sum += weight * input.data[at];
        total += weight;
      }
      return sum / total;
    });
    expect(decibels(error, gapError(blurred, truth, input))).toBeGreaterThan(1);
  });

  test('a volume is taken in cubes', async () => {
    const shells = tensorOf(
      [36, 40, 38],
      ([i, j, k], random) => Math.tanh(3 * Math.sin(Math.hypot(i - 5, j - 9, k) / 2)) + 0.02 * random(),
    );
    expect((await fill(shells, 0.3)).report.weights.cubes).toBeGreaterThan(0.5);
  });
});

describe('surfaces', () => {
  test('a void in a curved surface goes on with its slopes', async () => {
    const dome = tensorOf([120, 140], ([i, j]) => 900 - 0.05 * (i - 60) ** 2 - 0.03 * (j - 70) ** 2);
    // Harmonic filling is off by 30 or so, as it cannot rise above its rim.
    expect((await fill(dome, ([i, j]) => Math.hypot(i - 60, j - 70) < 25)).error).toBeLessThan(3);
  });

  test('voids along the border are tried there, and at their own size', async () => {
    const hills = tensorOf(
      [128, 128],
      ([i, j]) => 200 * Math.sin(i / 19 + 1) * Math.cos(j / 23) + 20 * Math.sin((i + j) / 7),
    );
    const voids = ([i, j]) =>
      (i < 6 && j > 30 && j < 80) || (j > 121 && i > 50 && i < 100) || Math.hypot(i - 70, j - 50) < 7;
    const { error, report } = await fill(hills, voids);
    expect(report.weights.plate).toBeGreaterThan(0.9);
    expect(Math.abs(Math.log(report.estimatedRmse / error))).toBeLessThan(Math.log(2));
  });

  test('a cloud at the border goes on with the tilt', async () => {
    const ground = texture(4);
    const slope = tensorOf([140, 180], ([i, j]) => i + 0.03 * ground(i, j));
    const cloud = ([i, j]) => i < 30 + 8 * Math.sin(j / 9) || Math.hypot(i - 90, j - 60) < 14;
    // Holding the last value is off by 18.
    expect((await fill(slope, cloud)).error).toBeLessThan(6);
  });
});
