export { DtnnError, type ErrorCode } from './errors.js';
export { fromImageData, toImageData, type Pixels, type ToImageDataOptions } from './image-data.js';
export type * from './options.js';
export { complete } from './pipeline/complete.js';
export type { WorkerLike } from './platform/platform.js';
export type * from './result.js';
export type { FloatArray, NestedArray, NumericArray, Tensor, TensorInput, TensorView } from './tensor.js';
export { createPool, type Pool, type PoolOptions } from './workers/pool.js';
