import { DtnnError } from '../../base/errors.js';
import { entryCount, formatShape, type NumericArray, type Tensor } from '../../base/tensor.js';
import type { Chunks, Contents, Destination, Format, InputFile, ReadSettings, Target } from '../format.js';
import { dtypeOf, traits } from '../support/dtypes.js';
import { sameShape, transpose } from '../support/layout.js';
import { baseName, extensionOf, withoutExtension } from '../support/names.js';
import { asPictures, hasChannels, pictureAxes, RGB, type Picture } from '../support/pictures.js';
import { claimedSize, naming, unsupported } from '../support/refusals.js';
import { store } from '../support/store.js';

/** A format whose files can each be one frame of a sequence. */
export interface ImageFormat<Details> extends Pick<Format, 'dtypes' | 'gaps'> {
  /** The numbers of channels that a frame may have, if not any. */
  channels?: readonly number[];
  /** Whether one file can hold all the frames. */
  stacks?: boolean;
  read(bytes: Uint8Array, settings: ReadSettings): Contents<Details>;
  /** `stored` is `tensor` as the file stores it. */
  write(stored: Tensor<NumericArray>, target: Target<Details>, tensor: Tensor<NumericArray>): Chunks;
}

/** One for each file that was read. */
type Sources<Details> = { name: string; details?: Details }[];

/** Encoders that save space store a colourless frame of a colour sequence as grey. */
function greyAsRgb<Details>(frame: Contents<Details>): Contents<Details> {
  if (frame.shape.length > 2) return frame;
  const data = new traits[frame.dtype].array(frame.data.length * 3);
  for (let i = 0; i < data.length; i++) data[i] = frame.data[Math.floor(i / 3)];
  return { ...frame, data, shape: [...frame.shape, 3], axes: pictureAxes({ name: 'channel', labels: RGB }) };
}

/** Stacks arrays of height x width x anything along a new third axis. */
function stack<Data extends NumericArray>(
  arrays: readonly Data[],
  [height, width, ...rest]: readonly number[],
): Tensor<Data> {
  const { length } = arrays[0];
  const data = new traits[dtypeOf(arrays[0])].array(length * arrays.length) as Data;
  arrays.forEach((array, i) => data.set(array as never, i * length));
  const frames = { data, shape: [arrays.length, height * width, entryCount(rest)] };
  return { data: transpose(frames, [1, 0, 2]).data, shape: [height, width, arrays.length, ...rest] };
}

async function readFrames<Details>(
  image: ImageFormat<Details>,
  files: readonly InputFile[],
  settings: ReadSettings,
): Promise<Contents<Sources<Details>>> {
  const names = files.map(({ name }) => baseName(name));
  let frames: Contents<Details>[] = [];
  for (const { name, bytes } of files) {
    const frame = await naming(name, () => image.read(bytes, settings));
    claimedSize([...frame.shape, files.length], traits[frame.dtype].size, settings.maxBytes);
    frames.push(frame);
  }
  const details = frames.map((frame, i) => ({ name: names[i], details: frame.details }));
  if (frames.length === 1) return { ...frames[0], details };

  if (frames.some(({ axes }) => hasChannels(axes, RGB))) frames = frames.map(greyAsRgb);
  const [first] = frames;
  const { shape, dtype, nodata } = first;
  const kind = (frame: Contents): string =>
    `${formatShape(frame.shape)} ${frame.dtype}${frame.nodata === undefined ? '' : ` with ${frame.nodata} for no data`}`;
  const odd = frames.findIndex((frame) => kind(frame) !== kind(first));
  if (odd >= 0)
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `The frames differ: ${names[0]} is ${kind(first)}, but ${names[odd]} is ${kind(frames[odd])}.`,
    );
  if (first.axes?.some(({ name }) => name === 'frame'))
    throw unsupported(`${names[0]} is a stack of its own. Give one file.`);

  const area = shape.slice(0, 2);
  const masked = frames.some(({ mask }) => mask);
  const masks = masked ? frames.map(({ mask }) => mask?.data ?? new Uint8Array(entryCount(area)).fill(1)) : undefined;
  return {
    ...stack(
      frames.map(({ data }) => data),
      shape,
    ),
    dtype,
    nodata,
    mask: masks && stack(masks, area),
    axes: pictureAxes({ name: 'frame', labels: names }, ...(first.axes?.slice(2) ?? [])),
    notes: [...new Set(frames.flatMap(({ notes = [] }) => notes))],
    details,
  };
}

/** How the tensor is cut into files: not at all, or a frame to each, in a folder or with numbered names. */
function arrange<Details>(
  image: ImageFormat<Details>,
  destination: Destination<Sources<Details>>,
): { picture?: Picture; names: string[] } {
  const { name, hasKnownExtension, extension, shape, axes, details: sources = [] } = destination;
  const isFolder = !hasKnownExtension && (sources.length > 1 || /[/\\]$/.test(name));
  if (image.stacks && !isFolder && shape.length > 1) return { names: [name] };

  // Three slices that nothing more is known of, saved under one file's name, are a colour image.
  const isColour = !axes && !isFolder && hasKnownExtension && sameShape(shape.slice(2), [3]);
  const picture = asPictures(shape, isColour ? [{ name: 'channel' }] : axes);
  if (!picture || (image.channels && !image.channels.includes(picture.channels))) {
    const channels = image.channels ? `, with ${image.channels.join(' or ')} channels` : '';
    throw unsupported(`Images hold height x width x frames${channels}, not ${formatShape(shape)}.`);
  }
  if (picture.frames === 1 && !isFolder) return { picture, names: [name] };

  const digits = Math.max(String(picture.frames).length, 3);
  const numbers = Array.from({ length: picture.frames }, (_, i) => String(i + 1).padStart(digits, '0'));
  if (hasKnownExtension)
    return { picture, names: numbers.map((number) => `${withoutExtension(name)}-${number}${extensionOf(name)}`) };
  const own = sources.map((source) => source.name);
  const files = new Set(own).size === picture.frames ? own : numbers.map((number) => `frame${number}${extension}`);
  return { picture, names: files.map((file) => `${name.replace(/[/\\]$/, '')}/${file}`) };
}

function writeFrames<Details>(
  image: ImageFormat<Details>,
  tensor: Tensor<NumericArray>,
  target: Target<Sources<Details>>,
): Chunks[] {
  const { picture } = arrange(image, target);
  const stored = store(tensor, target);
  const sources = target.details ?? [];
  if (!picture) return [image.write(stored, { ...target, details: sources.at(0)?.details }, tensor)];

  const { height, width, frames, channels } = picture;
  const shape = channels > 1 ? [height, width, channels] : [height, width];
  const axes = channels > 1 ? pictureAxes({ name: 'channel' }) : pictureAxes();
  const split = ({ data }: Tensor<NumericArray>): Tensor<NumericArray>[] => {
    const planar = transpose({ data, shape: [height * width, frames, channels] }, [1, 0, 2]).data;
    return Array.from({ length: frames }, (_, i) => ({
      data: planar.subarray(i * entryCount(shape), (i + 1) * entryCount(shape)),
      shape,
    }));
  };
  const storedFrames = split(stored);
  const exactFrames = stored === tensor ? storedFrames : split(tensor);
  return storedFrames.map((frame, i) => {
    const details = sources.length === frames ? sources[i].details : undefined;
    return image.write(frame, { ...target, shape, axes, details }, exactFrames[i]);
  });
}

/** Lets an image format read and write a file for each frame. */
export function withFrames<Details>(image: ImageFormat<Details>): Format<Sources<Details>> {
  return {
    dtypes: image.dtypes,
    gaps: image.gaps,
    colours: 'rgb',
    rowsFirst: true,
    read: (files, settings) => readFrames(image, files, settings),
    plan: (destination) => arrange(image, destination).names,
    write: (tensor, target) => writeFrames(image, tensor, target),
  };
}
