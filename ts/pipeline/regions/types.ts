// What callers give to `completeRegions` and `completeFrames`, and get back.
import type { Hints } from '../../base/hints.js';
import type { Region } from '../../base/regions.js';
import type { NumericArray, Tensor, TensorInput } from '../../base/tensor.js';
import type { AutoOptions } from '../options.js';
import type { Report } from '../result.js';

export type { Region };

/** A tensor that need not be in memory. */
export interface RegionSource {
  shape: readonly number[];
  hints?: Hints;
  /** The entries of a region: row-major, of any type, with NaN in the gaps. They are not changed without `transfer`. */
  read(region: Region): NumericArray | Promise<NumericArray>;
}

/** A region with its gaps filled. */
export interface FinishedRegion extends Region {
  /** Row-major and of the type that was read, rounded where that is an integer. With `exclude` it is a float. */
  data: NumericArray;
  /** False if it is just as it was read. */
  changed: boolean;
}

/** Takes each region of the result once. The regions depend only on the shape, the hints, `chunks` and `maxEntries`. */
export interface RegionSink {
  /** Every region is then made of whole chunks of this shape. */
  chunks?: readonly number[];
  /** False leaves a region out, as one that is done or is another machine's. `index` counts the regions from 0. */
  wants?(region: Region, index: number): boolean | Promise<boolean>;
  /** The next region waits for it. */
  write(region: FinishedRegion): void | Promise<void>;
}

/** The options of the default method that need the whole tensor at once. */
export const OF_WHOLE_TENSORS = ['maxGap', 'interval', 'draws', 'onPreview'] as const;

/** Those, and the ones that have another form or meaning for parts. */
type OfWholeTensors = (typeof OF_WHOLE_TENSORS)[number] | 'mask' | 'exclude' | 'transfer';

export interface RegionOptions extends Omit<AutoOptions, OfWholeTensors> {
  /** 1 where an entry is observed. It has the source's shape or its leading axes, and repeats along any of length 1. */
  mask?: TensorInput;
  /** 1 where an entry is to be left empty, as for `complete`. `unobserved` needs a time axis in the source's hints. */
  exclude?: TensorInput | 'unobserved';
  /** The arrays that the source gives may be filled in place, which saves a copy. */
  transfer?: boolean;
  /** The most entries to read at once, where the chunks and the margins allow. Default 2^23. */
  maxEntries?: number;
}

/** One picture of a video: height x width, or height x width x channels. */
export interface Frame extends Tensor<NumericArray> {
  /**
   * Where it is given, `data` holds one plane after another, and a sample of the second and third covers this many
   * pixels across and down: [2, 2] for I420. Otherwise the channels of a pixel lie together, as in `ImageData`.
   */
  subsampling?: readonly [across: number, down: number];
  /** The bits of an unsigned sample, if its type has more. */
  bits?: number;
  /** When it was taken, in any unit. If every frame has one, uneven frames are filled by their real spacing. */
  time?: number;
  /** This frame's own mask, in place of the option. */
  mask?: TensorInput;
}

export interface FrameOptions extends Omit<AutoOptions, OfWholeTensors | 'axis'> {
  /** 1 where a pixel of each frame is observed: height x width, or height x width x channels. */
  mask?: TensorInput;
  /** The frames' arrays are filled in place and given back. Otherwise each is copied as it comes. */
  transfer?: boolean;
  /** The number of frames, if it is known. Without it, the fraction of the progress stays at 0 until the end. */
  frameCount?: number;
  /** Called after the last frame. */
  onReport?: (report: Report) => void;
}
