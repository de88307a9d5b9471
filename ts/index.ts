export { DtnnError, type ErrorCode } from './base/errors.js';
export type { AxisHint, CategoryHint, FoldHint, Hints, Positions } from './base/hints.js';
export { spellOptions, type OptionMention } from './base/mentions.js';
export { checkSize, needsWhole } from './api/limits.js';
export { fromImageData, toImageData, type Pixels, type ToImageDataOptions } from './api/image-data.js';
export type * from './pipeline/options.js';
export { complete } from './api/complete.js';
export { mend, type MendOptions } from './api/mend.js';
export { fit } from './api/fit.js';
export { completeTable } from './api/tables/complete-table.js';
export { describeTable } from './api/tables/describe-table.js';
export type * from './api/tables/types.js';
export { completeFrames } from './api/regions/complete-frames.js';
export { completeRegions } from './api/regions/complete-regions.js';
export type {
  FinishedRegion,
  Frame,
  FrameOptions,
  Region,
  RegionOptions,
  RegionSink,
  RegionSource,
} from './pipeline/regions/types.js';
export type { WorkerLike } from './platform/platform.js';
export type * from './pipeline/result.js';
export type { FloatArray, NestedArray, NumericArray, Tensor, TensorInput, TensorView } from './base/tensor.js';
export { createPool, type Pool, type PoolOptions } from './workers/pool.js';
