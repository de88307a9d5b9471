import { expect } from 'vitest';
import { png } from '../../io/fixtures.js';
import { photo } from '../../support/scenes.js';
import { tensorOf } from '../../support/tensors.js';
import { expectRefusal, test } from '../harness.js';

const SIDE = 64;
const truth = photo([SIDE, SIDE]);
const radiusOf = (pixel) => Math.hypot((pixel % SIDE) - 32, Math.floor(pixel / SIDE) - 32);
const hole = tensorOf([SIDE, SIDE], ([i, j]) => 255 * (radiusOf(i * SIDE + j) > 14));

/** A picture with a blue object, which has no blue elsewhere. */
function layer(alphaAt) {
  const pixelOf = (pixel) => [
    truth.data[3 * pixel],
    truth.data[3 * pixel + 1],
    255 * (radiusOf(pixel) < 12),
    alphaAt(radiusOf(pixel)),
  ];
  const lines = Array.from({ length: SIDE }, (_, i) => [
    0,
    ...Array.from({ length: SIDE }, (_, j) => pixelOf(i * SIDE + j)),
  ]);
  return png({ width: SIDE, height: SIDE, colourType: 6, rows: lines.flat(2) }).bytes;
}

test('--draws writes each version under its number, and a cut-out stays one', async ({ folder }) => {
  await folder.put(
    'in.png',
    layer((radius) => 255 * (radius < 31)),
  );
  await folder.save('mask.png', hole, { dtype: 'uint8' });
  await folder.run('complete in.png --mask mask.png --draws 2 -o out-{n}.webp');
  const [first, second] = await Promise.all([1, 2].map(async (n) => (await folder.load(`out-${n}.webp`)).data));
  expect(first.every((value, at) => Number.isNaN(value) === radiusOf(Math.floor(at / 3)) >= 31)).toBe(true);
  expect(first.some((value, at) => Math.abs(value - second[at]) > 1)).toBe(true);
  expectRefusal(await folder.run('complete in.png --draws 2 -o out.png'), 2, /needs \{n\}/);
});

test('a soft eraser leaves no ghost and no ring, and the default names the realistic fill', async ({ folder }) => {
  await folder.put(
    'in.png',
    layer((radius) => Math.min(Math.max(30 * (radius - 8), 0), 255)),
  );
  const run = await folder.run('complete in.png --effort fast -o out.png');
  const { data, metadata } = await folder.load('out.png');
  expect(data.every((value, at) => at % 3 < 2 || value < 3)).toBe(true);
  expect(metadata.details[0].details.opacity.every((opacity) => opacity === 1)).toBe(true);
  expect(run.stderr).toContain('--fill realistic');
});
