export type { AlgebraOptions, RankOptions, TransformOptions, TSvd, TSvdOptions } from './options.js';
export { facewiseProduct, identity, modeProduct, tProduct } from './products.js';
export { multiRank, nuclearNorm, proxNuclearNorm, tSvd, tubalRank } from './spectrum.js';
export { conjugateTranspose, fold, unfold } from './unfold.js';
