import { DtnnError } from '../base/errors.js';
import { checkOptionsOf, finiteRange, integer, rule } from '../base/rules.js';
import { entryCount, formatShape, type Tensor, type TensorInput } from '../base/tensor.js';
import { viewOf, type View } from '../base/view.js';

/** 8-bit RGBA pixels, row by row. An `ImageData` fits. */
export interface Pixels {
  readonly data: Uint8ClampedArray | Uint8Array;
  readonly width: number;
  readonly height: number;
}

/** `ImageData` in programs that have the DOM's types. */
export type Picture = typeof globalThis extends { ImageData: { prototype: infer Native } } ? Native : Pixels;

export interface ToImageDataOptions {
  /** The position along the third axis. Default 0 for four axes. Without it, three axes are one colour picture. */
  frame?: number;
  /** The values that become 0 and 255. Default `[0, 255]`. */
  range?: readonly [number, number];
  /** A picture of the same size, whose transparency the result is to have. Without it, only gaps are transparent. */
  alpha?: Pixels;
}

const RGB = 3;
const RGBA = 4;

/**
 * Reads one picture as height x width x 3, or a list of frames as height x width x frames x 3, with values from 0 to
 * 255. A fully transparent pixel is a gap (NaN).
 */
export function fromImageData(images: Pixels | readonly Pixels[]): Tensor<Float32Array> {
  const frames = [images].flat();
  checkFrames(frames);
  const [{ height, width }] = frames;
  const shape = Array.isArray(images) ? [height, width, frames.length, RGB] : [height, width, RGB];
  const data = new Float32Array(entryCount(shape));
  const step = frames.length * RGB;
  frames.forEach(({ data: bytes }, frame) => {
    for (let from = 0, to = frame * RGB; from < bytes.length; from += RGBA, to += step) {
      const visible = bytes[from + RGB] !== 0;
      for (let channel = 0; channel < RGB; channel++) data[to + channel] = visible ? bytes[from + channel] : NaN;
    }
  });
  return { data, shape };
}

/**
 * Draws one frame of a tensor: height x width, then optionally frames, then optionally 1 or 3 channels. A pixel with a
 * gap is transparent. Where there is no `ImageData`, as in Node, gives `{ data, width, height }`.
 */
export function toImageData(tensor: TensorInput, options: ToImageDataOptions = {}): Picture {
  const { data, shape, stride, offset } = framesOf(viewOf(tensor, 'The tensor'), options);
  const [height, width, frames, channels] = shape;
  checkOptionsOf('toImageData', options, {
    frame: integer(0, frames - 1),
    range: finiteRange,
    alpha: rule(
      `an ImageData that is ${width} wide and ${height} high`,
      (value) => isPixels(value) && value.width === width && value.height === height,
    ),
  });
  const { frame = 0, alpha, range: [low, high] = [0, 255] } = options;
  const bytes = new Uint8ClampedArray(height * width * RGBA);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0; column < width; column++, to += RGBA) {
      const from = offset + row * stride[0] + column * stride[1] + frame * stride[2];
      bytes[to + RGB] = alpha?.data[to + RGB] ?? 255;
      for (let channel = 0; channel < RGB; channel++) {
        const value = Number(data[from + (channel % channels) * stride[3]] ?? NaN);
        bytes[to + channel] = (255 * (value - low)) / (high - low);
        if (Number.isNaN(value)) bytes[to + RGB] = 0;
      }
    }
  }
  return pictureOf(bytes, alpha ?? { width, height });
}

/** With the size and the colour space of `like`. Where there is no `ImageData`, as in Node, it is a plain object. */
export function pictureOf(
  bytes: Uint8ClampedArray<ArrayBuffer>,
  like: Omit<Pixels, 'data'> & { colorSpace?: PredefinedColorSpace },
): Picture {
  const { width, height, colorSpace = 'srgb' } = like;
  return typeof ImageData === 'function'
    ? new ImageData(bytes, width, height, { colorSpace })
    : { data: bytes, width, height, colorSpace };
}

/** The same entries as height x width x frames x channels. */
function framesOf(view: View, options: ToImageDataOptions | null): View {
  if (view.shape.length < 2 || view.shape.length > 4) {
    throw new DtnnError('INVALID_TENSOR', `A picture needs 2 to 4 axes, but the shape is ${formatShape(view.shape)}.`);
  }
  const isOnePicture = view.shape.length === 3 && options?.frame === undefined;
  const padded = ([rows, columns, third = 1, fourth = 1]: readonly number[]): number[] =>
    isOnePicture ? [rows, columns, 1, third] : [rows, columns, third, fourth];
  const shape = padded(view.shape);
  if (shape[3] !== 1 && shape[3] !== RGB) {
    const hint = isOnePicture ? ' If the last axis counts frames or bands, choose one with the option `frame`.' : '';
    throw new DtnnError('INVALID_TENSOR', `A picture has 1 or 3 channels, not ${shape[3]}.${hint}`);
  }
  return { ...view, shape, stride: padded(view.stride) };
}

const isLength = (value: unknown): value is number => Number.isInteger(value) && (value as number) > 0;

export function isPixels(value: unknown): value is Pixels {
  const { data, width, height } = (value ?? {}) as Partial<Pixels>;
  const isBytes = ArrayBuffer.isView(data) && data.byteLength === data.length;
  return isBytes && isLength(width) && isLength(height) && data.length === width * height * RGBA;
}

function checkFrames(frames: readonly Pixels[]): void {
  if (frames.length === 0) throw new DtnnError('INVALID_TENSOR', 'The list of frames is empty.');
  const sizeOf = ({ height, width }: Pixels): string => formatShape([height, width]);
  frames.forEach((frame, index) => {
    if (!isPixels(frame)) {
      throw new DtnnError('INVALID_TENSOR', `Frame ${index} is not an ImageData with 4 bytes for each pixel.`);
    }
    if (sizeOf(frame) !== sizeOf(frames[0])) {
      throw new DtnnError('SHAPE_MISMATCH', `Frame ${index} is ${sizeOf(frame)}, but frame 0 is ${sizeOf(frames[0])}.`);
    }
  });
}
