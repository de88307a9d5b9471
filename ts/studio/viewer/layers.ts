import type { FloatArray } from 'dtnn';
import { digitsFor, shortNumber, shortShare } from '../../display/numbers.js';
import { displayRange, type Range, type Reader } from '../../display/range.js';
import { type Gaps, isRemoved } from '../data/gaps.js';
import type { GapCensus } from '../data/statistics.js';
import { planeOf, positionOf, type View } from '../data/view.js';
import type { Source } from '../engine/source.js';
import { estimateOf, type State } from '../state.js';
import { memoLast } from '../ui/memo.js';
import { bandReaders, colourPicture } from './bands.js';
import { COLOUR_MAPS } from './colour-maps.js';
import type { Picture } from './raster.js';

export const LAYER_NAMES = ['observed', 'gaps', 'completed', 'truth', 'error'] as const;

export type LayerName = (typeof LAYER_NAMES)[number];

/** All that one pane shows. */
export interface Layer {
  title: string;
  picture: Picture;
  /** The value under the cursor, as text. */
  reading: string;
  /** The texts at the ends and in the middle of the colour bar, or the three bands of a colour picture. */
  legend: string[];
  /** Written across a picture that has nothing to show. */
  notice?: string;
}

/** The panes that the state calls for. While a brush is in hand they stay the same, so that none moves under it. */
export function layersOf(state: State, source: Source, census: GapCensus): Partial<Record<LayerName, Layer>> {
  const { values } = source;
  const { gaps } = state;
  const observed = valueLayer('Observed', state, source, (at) => (gaps.causes[at] === 0 ? values[at] : NaN));
  if (state.tool !== 'inspect' || !(state.running || state.run)) {
    return { observed, gaps: gapLayer(state, source, census) };
  }

  const estimate = estimateOf(state);
  const completed = valueLayer(state.running ? 'Preview' : 'Completed', state, source, (at) =>
    gaps.causes[at] === 0 ? values[at] : (estimate?.[at] ?? NaN),
  );
  if (gaps.removed === 0) return { observed, completed };
  const truth = valueLayer('Truth', state, source, (at) => values[at]);
  return { observed, completed, truth, error: errorLayer(state, source, estimate) };
}

function valueLayer(title: string, { view, colourMap }: State, source: Source, read: Reader): Layer {
  const { shape, range } = source;
  const plane = planeOf(shape, view);
  const reading = readingOf(read, source, view);
  const inColour = colourPicture(read, source, view);
  if (inColour) {
    return {
      title,
      reading,
      legend: inColour.labels,
      picture: { plane, channels: inColour.channels, map: COLOUR_MAPS.viridis },
    };
  }
  const picture = { plane, channels: [{ read, range }], map: COLOUR_MAPS[colourMap] };
  return { title, reading, picture, legend: ticks(range, (tick) => shortNumber(tick, digitsFor(range))) };
}

function readingOf(read: Reader, { shape, range }: Source, { cursor }: View): string {
  const value = read(positionOf(cursor, shape));
  return Number.isNaN(value) ? 'missing' : shortNumber(value, digitsFor(range) + 1);
}

/** The absolute error; in a colour picture, its mean over the three bands. */
function errorLayer({ gaps, view }: State, source: Source, estimate: FloatArray | null): Layer {
  const { values, shape } = source;
  const error: Reader = (at) => (gaps.causes[at] === 0 ? 0 : Math.abs((estimate?.[at] ?? NaN) - values[at]));
  const bands = bandReaders(error, shape, view);
  const read: Reader = (at) => bands.reduce((sum, band) => sum + band(at), 0) / bands.length;
  const range: Range = estimate ? errorRange(estimate, values, gaps) : [0, 1];
  return {
    title: 'Error',
    reading: readingOf(error, { ...source, range }, view),
    picture: { plane: planeOf(shape, view), channels: [{ read, range }], map: COLOUR_MAPS.magma },
    legend: ticks(range, (tick) => shortNumber(tick, 2)),
  };
}

const errorRange = memoLast((estimate: FloatArray, truth: FloatArray, { causes }: Gaps): Range => {
  return [0, displayRange((at) => (isRemoved(causes[at]) ? Math.abs(estimate[at] - truth[at]) : NaN), truth.length)[1]];
});

function gapLayer({ view, gaps, dark }: State, { shape }: Source, { byPixel }: GapCensus): Layer {
  const { rows, columns, rowAxis, columnAxis } = planeOf(shape, view);
  return {
    title: shape.length > 2 ? 'Share missing, over all slices' : 'Gaps',
    reading: shortShare(byPixel[view.cursor[rowAxis] * columns + view.cursor[columnAxis]]),
    picture: {
      plane: { rows, columns, rowStride: columns, columnStride: 1, origin: 0 },
      channels: [{ read: (at) => byPixel[at], range: [0, 1] }],
      map: dark ? COLOUR_MAPS.darkShare : COLOUR_MAPS.share,
    },
    legend: ticks([0, 1], shortShare),
    notice: gaps.inFile + gaps.removed === 0 ? 'No gaps' : '',
  };
}

function ticks([low, high]: Range, format: (tick: number) => string): string[] {
  return [low, (low + high) / 2, high].map((tick) => format(tick));
}
