import { describe, expect, it } from 'vitest';
import { createMask, dictionaryError, mape, psnr, rmse, sam, ssim, uiqi } from '../../ts/metrics/index.js';
import { entryCount, unravel } from '../../ts/base/tensor.js';

const tensor = (shape, entry) => ({
  data: Float64Array.from({ length: entryCount(shape) }, (_, position) => entry(...unravel(position, shape))),
  shape,
});
const literal = (shape, values) => ({ data: Float64Array.from(values), shape });
const mapped = ({ data, shape }, change) => ({ data: data.map(change), shape });

const texture = (i, j, k) => (i * i * 3 + j * 7 + k * 50 + i * j) % 256;
const truth = tensor([23, 31, 3], texture);
const estimate = tensor([23, 31, 3], (i, j, k) => texture(i, j, k) + ((i * 5 + j * j + k) % 41) - 20);

describe('psnr', () => {
  const flat = tensor([4, 4, 3], () => 100);

  it('is the mean over slices, leaving out those without error', () => {
    const off = tensor([4, 4, 3], (i, j, k) => 100 + [1, 10, 0][k]);
    expect(psnr(flat, off)).toBeCloseTo((40 + 20) / 2, 12);
    expect(psnr(flat, flat)).toBe(Infinity);
  });

  it('takes the peak from the option, the type or the span of the truth and zero', () => {
    const off = mapped(flat, (value) => value + 1);
    expect(psnr(flat, off, { peak: 1000 })).toBeCloseTo(60, 12);
    expect(psnr({ ...flat, data: Uint8Array.from(flat.data) }, off)).toBeCloseTo(20 * Math.log10(255), 12);
    expect(psnr(literal([2], [-4, 6]), literal([2], [-3, 7]))).toBeCloseTo(20, 12);
  });
});

describe('rmse and mape', () => {
  const known = literal([2, 1, 2], [10, -20, 0, 40]);
  const guess = literal([2, 1, 2], [11, -26, 5, 40]);

  it('score all entries, and mape leaves out zeros', () => {
    expect(rmse(known, guess)).toBeCloseTo(Math.sqrt(62 / 4), 12);
    expect(mape(known, guess)).toBeCloseTo((10 + 30 + 0) / 3, 12);
  });

  it('score the gaps alone, given a flat mask or one over the leading axes', () => {
    expect(rmse(known, guess, { mask: Uint8Array.of(1, 0, 1, 1) })).toBe(6);
    expect(mape(known, guess, { mask: literal([2, 1], [0, 1]) })).toBeCloseTo(20, 12);
  });

  it('leave out entries whose truth is unknown', () => {
    expect(rmse(literal([2], [NaN, 1]), literal([2], [NaN, 4]))).toBe(3);
  });

  it('read 64-bit integers', () => {
    expect(rmse({ data: BigInt64Array.of(1n), shape: [1] }, literal([1], [3]))).toBe(2);
  });
});

describe('sam', () => {
  it('is the mean angle of tubes, whatever their scale', () => {
    expect(sam(literal([2, 1, 2], [1, 0, 3, 4]), literal([2, 1, 2], [5, 5, 6, 8]))).toBeCloseTo(Math.PI / 8, 12);
  });

  it('leaves out true tubes of zeros, and counts an estimate of zeros as a right angle', () => {
    expect(sam(literal([2, 1, 2], [0, 0, 3, 4]), literal([2, 1, 2], [1, 2, 0, 0]))).toBe(Math.PI / 2);
  });
});

describe('ssim', () => {
  it('agrees with scikit-image', () => {
    // scikit-image 0.19.3, averaged over the slices: structural_similarity(x, y, data_range=255,
    // gaussian_weights=True, sigma=1.5, use_sample_covariance=False).
    expect(ssim(truth, estimate, { peak: 255 })).toBeCloseTo(0.9874711574808757, 12);
  });

  it('does not depend on the units', () => {
    const scaled = [truth, estimate].map((each) => mapped(each, (value) => value * 1e-20));
    expect(ssim(scaled[0], scaled[1])).toBeCloseTo(ssim(truth, estimate), 12);
  });

  it('keeps its accuracy under a large offset', () => {
    const at = (offset) => {
      const [x, y] = [truth, estimate].map((each) => mapped(each, (value) => value + offset));
      return ssim(x, y, { peak: 255 });
    };
    expect(at(1e12)).toBeCloseTo(at(1e6), 9);
  });

  it('over the gaps, averages the windows centred on them', () => {
    const mask = tensor([23, 31], (i, j) => Number(i !== 9 || j !== 14));
    const crop = ({ data }) => tensor([11, 11, 3], (i, j, k) => data[((i + 4) * 31 + j + 9) * 3 + k]);
    const whole = ssim(crop(truth), crop(estimate), { peak: 255 });
    expect(ssim(truth, estimate, { mask, peak: 255 })).toBeCloseTo(whole, 12);
  });

  it('leaves out windows that hold an unknown truth', () => {
    const holed = tensor(truth.shape, (i, j, k) => (i < 3 ? NaN : texture(i, j, k)));
    const below = ({ data }) => ({ data: data.subarray(3 * 31 * 3), shape: [20, 31, 3] });
    expect(ssim(holed, estimate, { peak: 255 })).toBeCloseTo(ssim(below(truth), below(estimate), { peak: 255 }), 12);
  });

  it('is NaN where slices are smaller than the window', () => {
    const narrow = tensor([30, 10, 2], texture);
    expect(ssim(narrow, narrow)).toBeNaN();
  });
});

describe('uiqi', () => {
  it('is (2a / (1 + a^2))^2 for an estimate that is a times the truth', () => {
    const doubled = mapped(truth, (value) => 2 * value);
    expect(uiqi(truth, doubled)).toBeCloseTo(0.64, 12);
  });

  it('follows its definition on a single window', () => {
    const x = tensor([8, 8], (i, j) => texture(i, j, 0));
    const y = tensor([8, 8], (i, j) => texture(j, i, 1));
    const mean = (values) => values.reduce((sum, value) => sum + value) / 64;
    const covariance = (a, b) => mean(a.map((value, index) => value * b[index])) - mean(a) * mean(b);
    const [a, b] = [x.data, y.data];
    const expected =
      (4 * covariance(a, b) * mean(a) * mean(b)) /
      ((covariance(a, a) + covariance(b, b)) * (mean(a) ** 2 + mean(b) ** 2));
    expect(uiqi(x, y)).toBeCloseTo(expected, 12);
  });

  it('compares flat windows by their means, and zeros as equal', () => {
    const flat = (value) => tensor([12, 12], () => value);
    expect(uiqi(flat(0.1), flat(0.3))).toBeCloseTo(0.6, 12);
    expect(uiqi(flat(0), flat(0))).toBe(1);
    const dark = tensor([20, 20], (i, j) => (i + j === 0 ? 0.7 : 0));
    expect(uiqi(dark, dark)).toBeCloseTo(1, 12);
  });
});

describe.each([psnr, ssim, uiqi, sam, rmse, mape].map((score) => [score.name, score]))('%s', (_, score) => {
  it('is NaN when nothing is scored', () => {
    expect(score(truth, estimate, { mask: createMask(truth.shape, { rate: 1 }) })).toBeNaN();
  });

  it.each([
    ['SHAPE_MISMATCH', { ...estimate, shape: [31, 23, 3] }, {}],
    ['SHAPE_MISMATCH', { ...estimate, data: estimate.data.subarray(1) }, {}],
    ['INVALID_TENSOR', { ...estimate, order: 'column-major' }, {}],
    ['INVALID_TENSOR', undefined, {}],
    ['NOT_FINITE', mapped(estimate, (value, position) => (position === 5 ? NaN : value)), {}],
    ['MASK_SHAPE', estimate, { mask: createMask([31, 23], { rate: 0.5 }) }],
    ['MASK_VALUE', estimate, { mask: truth }],
  ])('refuses bad input with %s', (code, bad, options) => {
    expect(() => score(truth, bad, options)).toThrow(expect.objectContaining({ code }));
  });
});

describe('dictionaryError', () => {
  const axes = literal([3, 2], [1, 0, 0, 1, 0, 0]);

  it('ignores the order, sign and scale of atoms', () => {
    expect(dictionaryError(axes, literal([3, 2], [0, -2, 5, 0, 0, 0]))).toBe(0);
  });

  it('averages over estimated atoms, and counts one of zeros as 1', () => {
    expect(dictionaryError(axes, literal([3, 3], [3, 0, 0, 4, 0, 0, 0, 1, 0]))).toBeCloseTo((0.2 + 1 + 1) / 3, 12);
  });

  it('refuses atoms of another length', () => {
    expect(() => dictionaryError(axes, literal([2, 1], [1, 0]))).toThrow(/length 3.*length 2/);
  });
});
