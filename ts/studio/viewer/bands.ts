import { displayRange, type Range, type Reader } from '../../display/range.js';
import { bandAxisOf, stridesOf, type View } from '../data/view.js';
import type { Source } from '../engine/source.js';
import { indexLabel } from '../ui/axes.js';
import { memoLast } from '../ui/memo.js';
import type { Picture } from './raster.js';

const RGB = ['R', 'G', 'B'];
/** For red, green and blue: the weights of Cb and Cr, by ITU-R BT.601. */
const CHROMA_WEIGHTS = [
  [0, 1.402],
  [-0.344, -0.714],
  [1.772, 0],
];
/** Black and white in video, where neutral chroma is 1. */
const [BLACK, WHITE] = [16 / 128, 235 / 128];

/** Whether the bands that `view` could show are the data's own colour channels. */
export function hasOwnColours(source: Source, sliceAxis: number | null): boolean {
  return source.colourSpace !== null && bandAxisOf(source, sliceAxis) === source.shape.length - 1;
}

/** A reader for each band on show, by positions in the cursor's slice: three in colour, or else one. */
export function bandReaders(read: Reader, source: Source, view: View): Reader[] {
  const axis = bandAxisOf(source, view.sliceAxis);
  if (!view.bands || axis === null) return [read];
  return view.bands.map((band) => {
    const offset = (band - view.cursor[axis]) * stridesOf(source.shape)[axis];
    return (at) => read(at + offset);
  });
}

/** The red, green and blue of the picture, or null if it is shown through a colour map. */
export function colourPicture(
  read: Reader,
  source: Source,
  view: View,
): { channels: Picture['channels']; labels: string[] } | null {
  const { bands } = view;
  const axis = bandAxisOf(source, view.sliceAxis);
  if (!bands || axis === null) return null;
  const readers = bandReaders(read, source, view);
  if (!hasOwnColours(source, view.sliceAxis)) {
    // The bands of a spectrum differ too much in brightness to share a range.
    const channels = bands.map((band, channel) => ({
      read: readers[channel],
      range: bandRanges[channel](source, axis, band),
    }));
    return { channels, labels: bands.map((band) => indexLabel(source, axis, band)) };
  }
  if (source.colourSpace === 'rgb')
    return { channels: readers.map((channel) => ({ read: channel, range: source.range })), labels: RGB };

  // Chroma gathers around half of the full scale, which is a power of two.
  const ends = [1, 2].flatMap((band) => bandRanges[band](source, axis, band));
  const neutral =
    source.description.dtype === 'uint8'
      ? 128
      : 2 ** Math.round(Math.log2(ends.reduce((sum, end) => sum + end) / ends.length));
  const [luma, blue, red] = readers;
  const channels = CHROMA_WEIGHTS.map(([ofBlue, ofRed]) => ({
    // A pixel that has lost only its chroma is shown grey.
    read: (at: number) => luma(at) + ofBlue * (blue(at) - neutral || 0) + ofRed * (red(at) - neutral || 0),
    range: [BLACK * neutral, WHITE * neutral] as const,
  }));
  return { channels, labels: RGB };
}

const bandRanges = RGB.map(() =>
  memoLast(({ values, shape }: Source, axis: number, band: number): Range => {
    const stride = stridesOf(shape)[axis];
    const read: Reader = (k) => values[(Math.floor(k / stride) * shape[axis] + band) * stride + (k % stride)];
    return displayRange(read, values.length / shape[axis]);
  }),
);
