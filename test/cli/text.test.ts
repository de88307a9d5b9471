import { DtnnError } from 'dtnn';
import { expect, it } from 'vitest';
import { textTable } from '../../ts/cli/evaluation/formats.js';
import { interval, number, share } from '../../ts/cli/flags/values.js';
import { inTermsOfFlags } from '../../ts/cli/flags/wording.js';
import { summarise } from '../../ts/cli/terminal/summary.js';
import { formatDuration, formatNumber, formatShare } from '../../ts/display/numbers.js';

it('sums up a report', () => {
  const report = { method: 'auto', observed: 3000, filled: 1000, iterations: 9, timings: { total: 1.23 } };
  const weights = { smooth: 0.25, whitened: 0, dtnn: 0.75 };
  expect(summarise({ ...report, estimatedRmse: 2.3456, weights }).split('\n')).toEqual([
    'Filled 1,000 of 4,000 entries (25%) with auto in 1.2 s.',
    "Estimated error of the filled entries: 2.35 (RMSE, in the data's units).",
    'Weights of the estimators: dtnn 75%, smooth 25%.',
  ]);
  expect(summarise({ ...report, method: 'dtnn', estimatedRmse: null, weights: null })).toBe(
    'Filled 1,000 of 4,000 entries (25%) with dtnn, 9 iterations, in 1.2 s.',
  );
});

it("words the library's options as flags", () => {
  const message = "Set `dateOrder` to dmy, or give `keys: []` or `outliers: 'trust'` for the file's column '`axis`'.";
  expect(new DtnnError('INVALID_OPTION', message).options).toEqual(['dateOrder', 'keys', 'outliers']);
  expect(inTermsOfFlags({ message })).toBe(
    "Set --date-order to dmy, or give --no-keys or --outliers trust for the file's column '`axis`'.",
  );
});

it('reads numbers strictly', () => {
  expect(['-1e3', '.5', '-inf'].map(number)).toEqual([-1000, 0.5, -Infinity]);
  for (const text of ['', '0x10', '1,5', '3px', 'nan']) expect(() => number(text)).toThrow(/must be a number/);
  expect(['0,255', '0,', ',-1'].map(interval)).toEqual([
    [0, 255],
    [0, Infinity],
    [-Infinity, -1],
  ]);
  expect(() => interval('5,1')).toThrow(/lower number comes first/);
  expect(['0.25', '25%'].map(share)).toEqual([0.25, 0.25]);
});

it('never rounds a share to none or all', () => {
  expect([0, 1e-6, 0.125, 0.99999, 1].map(formatShare)).toEqual(['0%', 'under 0.1%', '12.5%', 'over 99.9%', '100%']);
});

it('formats numbers and durations of any size', () => {
  expect([1.2345e-7, 0.012345, 99.99, 12345.6].map((value) => formatNumber(value))).toEqual([
    '1.23e-7',
    '0.0123',
    '100',
    '12346',
  ]);
  expect([0.26, 42.4, 119.7, 7260].map(formatDuration)).toEqual(['0.3 s', '42 s', '2 min 0 s', '2 h 1 min']);
});

it('continues a table below where it is too wide', () => {
  const group = (title) => ({ title, columns: [{ title: 'PSNR', cells: [{ text: '30.125' }] }] });
  expect(
    textTable({ heading: 'Method', rows: ['auto'], groups: ['10%', '30%', '50%'].map(group) }, 30).split('\n'),
  ).toEqual([
    '          10% --    30% --',
    'Method      PSNR      PSNR',
    'auto      30.125    30.125',
    '',
    '          50% --',
    'Method      PSNR',
    'auto      30.125',
  ]);
});
