import { digitsFor, shortNumber, shortShare } from '../../display/numbers.js';
import { displayRange, type Range, type Reader } from '../../display/range.js';
import { DAMAGED, type Gaps, HIDDEN_BY_HAND, HIDDEN_BY_PATTERN, isHidden } from '../data/gaps.js';
import { isMended } from '../data/kind.js';
import { missingShares } from '../data/statistics.js';
import { withUnit } from '../data/units.js';
import { positionOf, splitAxes, stridesOf } from '../data/view.js';
import type { Source } from '../engine/source.js';
import { currentRun, estimateOf, type LayerName, type Run, type State } from '../state.js';
import { memoLast } from '../ui/memo.js';
import { bandReaders, colourPicture, hasOwnColours } from './bands.js';
import { COLOUR_MAPS } from './colour-maps.js';
import type { Picture } from './raster.js';

export interface Side {
  title: string;
  picture: Picture;
}

/** All that the viewer shows. */
export interface Layer {
  /** One picture, or two with a slider between them. */
  sides: Side[];
  /** The value under the cursor, as text. */
  reading: string;
  /** The texts at the ends and in the middle of the colour bar, or the three bands. None for a picture's own colours. */
  legend: string[];
}

/** One that a screen shows as it is, with no need of a scale or of contrast. */
export function isPlainPicture(source: Source): boolean {
  return isMended(source) && source.description.dtype === 'uint8';
}

export function offeredLayers({ run, running }: State, source: Source): LayerName[] {
  const isScored = !running && run?.inputs.task === 'test';
  const offered: Record<LayerName, boolean> = {
    result: true,
    truth: isScored,
    error: isScored,
    uncertainty: !running && run?.interval !== undefined,
    suspects: !running && run?.outliers !== undefined,
    gaps: !isMended(source),
  };
  return (Object.keys(offered) as LayerName[]).filter((name) => offered[name]);
}

export function shownLayer(state: State, source: Source): LayerName {
  return offeredLayers(state, source).includes(state.layer) ? state.layer : 'result';
}

export function layerOf(state: State, source: Source): Layer {
  const { run } = state;
  const name = shownLayer(state, source);
  if (name === 'gaps') return gapLayer(state, source);
  if (name === 'error' && run) return sizeLayer('Error', state, source, errorOf(run, source));
  if (name === 'uncertainty' && run) return sizeLayer(uncertaintyTitle(run), state, source, uncertaintyOf(run));
  if (name !== 'suspects') return comparison(state, source, name === 'truth');
  const layer = comparison(state, source, false);
  return { ...layer, sides: [{ ...layer.sides[0], title: 'Suspect readings, in red' }] };
}

/** Marks cover what is yet to be mended. Those that a run has dealt with show only while marks are being changed. */
export function marksOf(state: State, source: Source): ((position: number) => boolean) | null {
  const { run, preview, tool, painting } = state;
  const { causes } = state.gaps;
  const name = shownLayer(state, source);
  if (name === 'suspects') {
    const bands = bandReaders((at) => run?.outliers?.data[at] ?? 0, source, state.view);
    return (at) => bands.some((band) => band(at) !== 0);
  }
  if (name !== 'result' || preview) return null;
  const isPainted = (at: number): boolean => (causes[at] & (DAMAGED | HIDDEN_BY_HAND)) !== 0;
  return !run || painting || tool === 'eraser' ? isPainted : (at) => isPainted(at) && run.inputs.gaps.causes[at] === 0;
}

/** Damage is on show before it is mended; what a test has hidden is not. */
function comparison(state: State, source: Source, withTruth: boolean): Layer {
  const { values } = source;
  const { causes } = state.gaps;
  const { run, preview } = state;
  const estimate = estimateOf(state);
  const hiding = estimate ? HIDDEN_BY_PATTERN | HIDDEN_BY_HAND : HIDDEN_BY_PATTERN;
  const before: Reader = (at) => (!withTruth && causes[at] & hiding ? NaN : values[at]);
  // Marks may have been erased since the run.
  const isRestored = (at: number): boolean =>
    causes[at] === 0 && (preview !== null || run?.inputs.gaps.causes[at] !== 0);
  const after: Reader | null = estimate && ((at) => (isRestored(at) ? values[at] : estimate[at]));

  const range = toned(source.range, state.tone);
  const pictureOf = (read: Reader): Picture => {
    const channels = colourPicture(read, source, state.view)?.channels;
    if (!channels) return { channels: [{ read, range }], map: COLOUR_MAPS[state.colourMap] };
    return {
      channels: channels.map((channel) => ({ ...channel, range: toned(channel.range, state.tone) })),
      map: COLOUR_MAPS.viridis,
    };
  };
  const sides = [{ title: withTruth ? 'Truth' : after ? 'Before' : '', picture: pictureOf(before) }];
  if (after) sides.push({ title: preview ? 'Preview' : afterTitle(state), picture: pictureOf(after) });
  const [was, is] = [before, after ?? before].map((read) => readingOf(read, state, source, source.range));
  const isInColour = state.view.bands !== null;
  const scale = (): string[] =>
    colourPicture(before, source, state.view)?.labels ??
    ticks(range, (tick) => shortNumber(tick, digitsFor(range)), source.unit);
  return {
    sides,
    reading: was === is ? was : `${was} → ${is}`,
    legend: isPlainPicture(source) || (isInColour && hasOwnColours(source, state.view.sliceAxis)) ? [] : scale(),
  };
}

function afterTitle(state: State): string {
  const isStale = !currentRun(state) && !state.painting && !state.following;
  return isStale ? 'Earlier result' : state.task === 'test' ? 'Test result' : 'After';
}

/** Full contrast narrows the range to an eighth; full brightness moves it by half its length. */
function toned([low, high]: Range, { brightness, contrast }: State['tone']): Range {
  const centre = (low + high) / 2 - (brightness * (high - low)) / 2;
  const half = (high - low) / 2 / 8 ** contrast;
  return [centre - half, centre + half];
}

function readingOf(read: Reader, { view }: State, source: Source, range: Range): string {
  const values = bandReaders(read, source, view).map((band) => band(positionOf(view.cursor, source.shape)));
  const texts = values.map((value) =>
    Number.isNaN(value) ? 'missing' : withUnit(shortNumber(value, digitsFor(range) + 1), source.unit),
  );
  return values.every(Number.isNaN) ? texts[0] : texts.join(', ');
}

/** A size for each entry, which is 0 where nothing was filled, and the range of those that were. */
interface Sizes {
  read: Reader;
  range: Range;
}

/** The share of sizes above the colour bar. Errors have a long tail, beside which the usual ones would all be dark. */
const SIZE_TAIL = 0.02;

function sizesOf(read: Reader, count: number): Sizes {
  // Every entry is looked at, since a sample could miss a few small holes.
  const filled: number[] = [];
  for (let at = 0, seen = 0; at < count; at++) {
    const size = read(at);
    if (size > 0 && (seen++ < 50_000 || seen % 101 === 0)) filled.push(size);
  }
  const [low, high] = displayRange((at) => filled[at], filled.length, SIZE_TAIL);
  return { read, range: [0, filled.every((size) => size === low) ? low || 1 : high] };
}

const errorOf = memoLast(({ data, inputs }: Run, { values }: Source): Sizes =>
  sizesOf((at) => (isHidden(inputs.gaps.causes[at]) ? Math.abs(data[at] - values[at]) : 0 * data[at]), data.length),
);

const uncertaintyOf = memoLast(({ data, interval }: Run): Sizes => {
  const [lower, upper] = [interval?.lower.data ?? data, interval?.upper.data ?? data];
  return sizesOf((at) => (upper[at] - lower[at]) / 2, data.length);
});

function uncertaintyTitle({ interval }: Run): string {
  return `How far off it may be (± for ${shortShare(interval?.level ?? 0)} of filled values)`;
}

/** In a colour picture, the mean over the three bands. */
function sizeLayer(title: string, state: State, source: Source, { read, range }: Sizes): Layer {
  const bands = bandReaders(read, source, state.view);
  const mean: Reader = (at) => bands.reduce((sum, band) => sum + band(at), 0) / bands.length;
  const size = mean(positionOf(state.view.cursor, source.shape));
  return {
    sides: [{ title, picture: { channels: [{ read: mean, range }], map: COLOUR_MAPS.magma } }],
    reading: Number.isNaN(size) ? 'empty' : withUnit(shortNumber(size, 3), source.unit),
    legend: ticks(range, (tick) => shortNumber(tick, 2), source.unit),
  };
}

const sharesByPixel = memoLast(({ causes }: Gaps, source: Source, sliceAxis: number | null) =>
  missingShares(causes, source.shape, splitAxes(source, sliceAxis).within),
);

function gapLayer({ view, gaps, dark }: State, source: Source): Layer {
  const { shape } = source;
  const shares = sharesByPixel(gaps, source, view.sliceAxis);
  const [rowAxis, columnAxis] = splitAxes(source, view.sliceAxis).within;
  const strides = stridesOf(shape);
  const indexAlong = (axis: number, at: number): number => Math.floor(at / strides[axis]) % shape[axis];
  const read: Reader = (at) => shares[indexAlong(rowAxis, at) * shape[columnAxis] + indexAlong(columnAxis, at)];
  const picture: Picture = { channels: [{ read, range: [0, 1] }], map: COLOUR_MAPS[dark ? 'darkShare' : 'share'] };
  return {
    sides: [{ title: shape.length > 2 ? 'Share missing, over all slices' : 'Gaps', picture }],
    reading: shortShare(read(positionOf(view.cursor, shape))),
    legend: ticks([0, 1], shortShare),
  };
}

/** The last has the unit. */
function ticks([low, high]: Range, format: (tick: number) => string, unit?: string): string[] {
  return [format(low), format((low + high) / 2), withUnit(format(high), unit)];
}
