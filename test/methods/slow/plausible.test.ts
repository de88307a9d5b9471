// The slower properties of `../plausible.test.ts`: data in parts, and what shows only over many fills.
import { complete, completeRegions, completeTable } from 'dtnn';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../ts/base/random.js';
import { copyOverlap, cut, whole } from '../../../ts/base/regions.js';
import { sampleVideo } from '../../../ts/samples/index.js';
import { GAPS, sampled, SCENES, trivialError } from '../../support/fields.js';
import { generator, series } from '../../support/series.js';
import { damaged, gapError } from '../../support/tensors.js';

test.each(Object.keys(GAPS).map((gaps, g) => [Object.keys(SCENES)[g % 3], gaps, g]))(
  '%s, %s: in parts it is filled about as well as whole',
  async (scene, gaps, seed) => {
    const [shape, random] = [[8, 420, 24], seededRandom(seed)];
    const hints = { axes: ['time', 'space', 'space'].map((role) => ({ role })) };
    const truth = sampled(shape, SCENES[scene](shape, random));
    const input = { ...damaged(truth, GAPS[gaps](shape, random)), hints };
    const parts = { ...whole(shape), data: input.data.slice() };
    const read = (region) => cut({ ...whole(shape), data: input.data }, region);
    let writes = 0;
    const write = (region) => (writes++, copyOverlap(region, parts));
    const options = { effort: 'fast', seed };
    const { warnings } = await completeRegions({ shape, hints, read }, { write }, { ...options, maxEntries: 60_000 });
    expect(writes).toBeGreaterThan(1);
    expect(warnings.map(({ code }) => code)).not.toContain('IMPLAUSIBLE_FILL');

    const [inParts, inOne] = [parts, await complete(input, options)].map((result) => gapError(result, truth, input));
    const trivial = trivialError(truth, input);
    expect(inParts).toBeLessThan(2 * trivial);
    expect(Math.abs(inParts - inOne)).toBeLessThan(trivial / 2);
  },
);

test('lit windows of two pixels in a sparse clip are no bad readings', async () => {
  const { data, shape } = sampleVideo({ shape: [120, 160, 20] });
  const input = damaged({ data: Float32Array.from(data), shape }, 0.2);
  expect((await complete(input, { effort: 'fast' })).outliers).toBeUndefined();
});

test('intervals cover their share in small panels, beside a column that is known exactly', async () => {
  const held = [];
  for (let seed = 1; seed <= 12; seed++) {
    const { normal, random } = generator(seed);
    const truth = series(40, (n) => {
      const [level, smoker] = [75 + 12 * normal(), random() < 0.3 ? 'yes' : 'no'];
      return series(6, (visit) => {
        const date = new Date(Date.UTC(2024, 0, 1 + n + 45 * visit + 20 * random()));
        return { patient: `P${n}`, date, weight: level - 0.4 * visit + 0.5 * normal(), smoker };
      });
    }).flat();
    const orGap = (value) => (random() < 0.15 ? null : value);
    const rows = truth.map((row) => ({ ...row, weight: orGap(row.weight), smoker: orGap(row.smoker) }));
    const { lower, upper } = await completeTable(rows, { by: 'patient', interval: true });
    for (const [n, { weight }] of truth.entries())
      if (rows[n].weight === null) held.push(lower.weight[n] <= weight && weight <= upper.weight[n]);
  }
  expect(Math.abs(held.filter(Boolean).length / held.length - 0.9)).toBeLessThan(0.06);
});
