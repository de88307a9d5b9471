export type { ScoreOptions } from './comparison.js';
export { dictionaryError } from './dictionary.js';
export { createMask, GAP_PATTERNS, type GapPattern, type MaskLayer, type MaskOptions } from './masks.js';
export { mape, psnr, rmse, sam } from './pointwise.js';
export { ssim, uiqi } from './windowed.js';
