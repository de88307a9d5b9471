// The part of a large array or a long video that a model is learned from.
import {
  DtnnError,
  type FitOptions,
  type Hints,
  type NumericArray,
  type Region,
  type Tensor,
  type TensorView,
} from 'dtnn';
import type { StoredArray, Y4mFrame } from 'dtnn/io';
import { formatCount, formatShape } from '../../display/numbers.js';
import type { Sources } from '../files/source.js';
import type { ExclusionFlags } from '../flags/exclusion.js';
import type { ReadFlags } from '../flags/files.js';
import { note } from '../flags/wording.js';
import { numericMarkers } from '../tables/flags.js';
import { datasetOf, findFootage } from './footage.js';
import { firstGiven } from './job.js';
import { entriesIn } from './kind.js';
import { masksOfStored, openStored } from './stored.js';
import { loadVideoMask } from './video-mask.js';

export type SampleFlags = ReadFlags & ExclusionFlags;

export interface Sample {
  tensor: Tensor<NumericArray> & { hints?: Hints };
  /** Those that mark its gaps, and what is to stay empty. */
  options: FitOptions;
  /** Which part of the input it is, in words, unless it is all. */
  part?: string;
}

/** As many as `completeRegions` solves at once. An array of up to twice that is read whole. */
const BOX_ENTRIES = 2 ** 23;
/** So many boxes are compared, and up to so many looked at to find them, since a store may be mostly empty. */
const BOXES = { compared: 5, tried: 64 };
/** Steps through each axis that fall into no pattern with each other's. */
const STRIDES = [2, 3, 5, 7].map((prime) => Math.sqrt(prime) % 1);
/** The frames of a window of `completeFrames`, fewer if they are large; and how many are passed over at most, as titles are. */
const FRAMES = { most: 64, least: 8, entries: 2 ** 25, skipped: 500 };

/** Halves the longest axis until the box is small enough. Bands, channels and variables stay whole. */
function boxShape(shape: readonly number[], hints: Hints = {}): number[] {
  const isWhole = (axis: number): boolean => ['band', 'channel', 'variable'].includes(hints.axes?.[axis].role ?? '');
  const box = [...shape];
  while (entriesIn(box) > BOX_ENTRIES) {
    const lengths = box.map((length, axis) => (isWhole(axis) ? 1 : length));
    const longest = Math.max(...lengths) > 1 ? lengths.indexOf(Math.max(...lengths)) : box.indexOf(Math.max(...box));
    box[longest] = Math.ceil(box[longest] / 2);
  }
  return box;
}

/** A box of a mask that has the data's leading axes, or else its trailing ones, and repeats along any of length 1. */
function maskIn(
  { data, shape: own }: Tensor<NumericArray>,
  whole: readonly number[],
  { start, shape }: Region,
): TensorView {
  const fitsFrom = (first: number): boolean =>
    own.every((length, axis) => length === 1 || length === whole[first + axis]);
  const first = [0, whole.length - own.length].find(fitsFrom);
  if (first === undefined || first < 0) {
    throw new DtnnError('MASK_SHAPE', `A mask is ${formatShape(own)}, but the data is ${formatShape(whole)}.`);
  }
  const stride = whole.map((_, axis) => (own[axis - first] > 1 ? entriesIn(own.slice(axis - first + 1)) : 0));
  return { data, shape, stride, offset: start.reduce((sum, index, axis) => sum + index * stride[axis], 0) };
}

function hintsIn(hints: Hints = {}, { start, shape }: Region): Hints {
  const axes = hints.axes?.map((hint, axis) => {
    const [from, to] = [start[axis], start[axis] + shape[axis]];
    return { ...hint, labels: hint.labels?.slice(from, to), times: hint.times?.slice(from, to), wraps: false };
  });
  return { ...hints, axes };
}

/** The shares of a box's entries that are observed and that are to be filled, from a few thousand of them. */
function sharesIn(data: NumericArray, mask?: TensorView, exclude?: TensorView): { observed: number; gaps: number } {
  const at = ({ data: marks, shape, stride = [], offset = 0 }: TensorView, position: number): boolean =>
    Boolean(
      marks[
        shape.reduce(
          (sum, length, axis) =>
            sum + (Math.floor(position / entriesIn(shape.slice(axis + 1))) % length) * stride[axis],
          offset,
        )
      ],
    );
  const count = 8192;
  const shares = { observed: 0, gaps: 0 };
  for (let n = 0; n < count; n++) {
    const position = Math.floor(((n * STRIDES[0]) % 1) * data.length);
    if (exclude && at(exclude, position)) continue;
    shares[Number.isNaN(data[position]) || (mask && !at(mask, position)) ? 'gaps' : 'observed'] += 1 / count;
  }
  return shares;
}

/** Of some boxes that are spread over the array, the one whose share of gaps is the median of those that have any. */
async function typicalBox(array: StoredArray, masksIn: (box: Region) => (TensorView | undefined)[]): Promise<Region> {
  const shape = boxShape(array.shape, array.hints);
  const boxAt = (n: number): Region => ({
    start: shape.map((length, axis) => Math.round(((0.5 + n * STRIDES[axis % 4]) % 1) * (array.shape[axis] - length))),
    shape,
  });
  const tries = Math.min(BOXES.tried, 2 * Math.ceil(entriesIn(array.shape) / entriesIn(shape)));
  const withGaps: { box: Region; gaps: number }[] = [];
  let observedOne: Region | undefined;
  for (let n = 0; n < tries && withGaps.length < BOXES.compared; n++) {
    const box = boxAt(n);
    const { observed, gaps } = sharesIn(await array.read(box), ...masksIn(box));
    if (observed > 0) observedOne ??= box;
    if (observed > 0 && gaps > 0) withGaps.push({ box, gaps });
  }
  return withGaps.sort((a, b) => a.gaps - b.gaps).at(withGaps.length >> 1)?.box ?? observedOne ?? boxAt(0);
}

export async function sampleArray(input: string, flags: SampleFlags, sources: Sources): Promise<Sample | undefined> {
  const array = (flags.variable?.length ?? 1) > 1 ? undefined : await openStored(input, flags, sources);
  if (!array || entriesIn(array.shape) <= 2 * BOX_ENTRIES) return undefined;
  array.notes.forEach(note);
  const { mask, exclude, maxGap } = await masksOfStored(input, array, flags, sources);
  const masks = [mask, typeof exclude === 'object' ? (exclude as Tensor<Uint8Array>) : undefined];
  const masksIn = (box: Region): (TensorView | undefined)[] =>
    masks.map((each) => each && maskIn(each, array.shape, box));
  const box = await typicalBox(array, masksIn);
  const [observed, excluded] = masksIn(box);
  return {
    tensor: { data: await array.read(box), shape: [...box.shape], hints: hintsIn(array.hints, box) },
    options: { mask: observed, exclude: excluded ?? exclude, maxGap },
    part: `those from [${box.start.join(', ')}] of ${formatShape(array.shape)}`,
  };
}

export async function sampleVideo(input: string, flags: SampleFlags, sources: Sources): Promise<Sample | undefined> {
  const obstacle = firstGiven(flags, ['exclude', 'maxGap', 'variable']);
  const video = await findFootage({ input, workspace: sources.workspace, obstacle });
  if (!video) return undefined;
  const count = Math.min(Math.max(Math.floor(FRAMES.entries / entriesIn(video.shape)), FRAMES.least), FRAMES.most);
  const skipped = Math.min(Math.max(((video.frameCount ?? 0) - count) >> 1, 0), FRAMES.skipped);
  const frames: Y4mFrame[] = [];
  let seen = 0;
  for await (const frame of video.frames()) {
    if (seen++ >= skipped && frames.push(frame) === count) break;
  }
  if (frames.length === 0) throw new DtnnError('MALFORMED_FILE', `${video.name} has fewer frames than it says.`);
  const tensor = await datasetOf(frames, video.name);
  const mask = await loadVideoMask(await datasetOf(frames.slice(0, 1), video.name), flags, sources);
  const whole = tensor.shape.with(2, Math.max(mask?.shape.at(2) ?? 0, seen));
  const box = { start: whole.map((_, axis) => (axis === 2 ? skipped : 0)), shape: tensor.shape };
  return {
    tensor,
    options: { missing: numericMarkers(flags), mask: mask && maskIn(mask, whole, box) },
    part: `frames ${formatCount(skipped + 1)} to ${formatCount(seen)}`,
  };
}
