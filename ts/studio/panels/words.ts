// The page speaks of mending pixels, or of filling cells and values.
import { isMended } from '../data/kind.js';
import type { Source } from '../engine/source.js';
import { counted } from '../ui/wording.js';

/** A number of entries, in the user's unit. */
export function amount(source: Source, entries: number): string {
  if (!isMended(source)) return counted(entries, source.kind === 'table' ? 'cell' : 'value');
  const channels = source.axes.at(-1)?.name === 'Channel' ? source.shape[source.shape.length - 1] : 1;
  return counted(Math.ceil(entries / channels), 'pixel');
}

export const MIXED_UNITS =
  'This method takes all columns to be in one unit. Here they differ widely in size, so the small ones will be far off. Auto gives each its own scale.';

const ESTIMATORS = new Map(
  Object.entries({
    smooth: 'smoothing between neighbours',
    blur: 'the mean of what is nearby',
    steered: 'following edges and motion',
    whitened: 'patterns that the slices share',
    curved: 'smooth patterns that the slices share',
    dtnn: 'learned patterns',
    lowRank: 'a few overall patterns',
    membrane: 'a taut surface over each hole',
    plate: 'continuing slopes into each hole',
    grain: 'continuing the grain into each hole',
    flow: 'what other frames show',
    tracks: 'patches followed from frame to frame',
    patches: 'similar patches elsewhere',
    cubes: 'similar blocks elsewhere',
    spectra: 'continuing stripes and textures',
    mean: "each column's mean",
    linear: 'straight lines in time',
    spline: 'smooth curves in time',
    autoregression: 'the readings before and after',
    seasonal: 'the same time in other cycles',
    conditional: 'the other columns',
    nearestRows: 'similar rows',
    acrossRows: 'other rows, across all columns',
    alongRows: 'the neighbouring columns',
    trees: 'rows that decision trees find alike',
    kriging: 'the stations nearby',
    mixedModel: 'the other rows of the same group',
    lrtcTnn: 'patterns that days and columns share',
  }),
);

/** What an estimator of the default method draws on. One without plain words goes by its own name. */
export function estimatorInWords(name: string): string {
  return ESTIMATORS.get(name) ?? name.replace(/[A-Z]/g, ' $&').toLowerCase();
}
