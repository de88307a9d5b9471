// From the caller's tensor and options to the problem that a method gets.
import { DtnnError } from '../../base/errors.js';
import { whole } from '../../base/regions.js';
import { entryCount, type FloatArray, type TensorInput } from '../../base/tensor.js';
import { viewOf, type View } from '../../base/view.js';
import { resolveAxes, type ResolvedAxes } from '../axes.js';
import type { AutoOptions, CommonOptions } from '../options.js';
import type { Problem } from '../problem.js';
import type { Run } from '../run.js';
import { layoutOf } from '../tiles/layout.js';
import { INVERT_ADVICE } from './exclusion.js';
import { limitsOf } from './limits.js';
import { markWhere, maskFor, type MaskView } from './mask.js';
import { readObservations } from './read.js';
import { scaleOf } from './scale.js';

const DEFAULT_LEVEL = 0.9;

/** The caller's arrays, whose shapes fit each other and the options. */
export interface Input {
  view: View;
  mask?: MaskView;
  exclusion?: MaskView;
  axes: ResolvedAxes;
  /** The view's data, if that is row-major floats of our own, which need no copy. */
  own?: FloatArray;
}

/** Reads no entry, so that what misfits is refused before any work. */
export function checkInput(tensor: TensorInput, options: CommonOptions): Input {
  const view = viewOf(tensor, 'The tensor');
  const mask = options.mask && maskFor(view, options.mask, 'mask');
  const exclusion = typeof options.exclude === 'object' ? maskFor(view, options.exclude, 'exclude') : undefined;
  layoutOf(view.shape, options.axis);
  return { view, mask, exclusion, axes: resolveAxes(view.shape, ('hints' in tensor && tensor.hints) || {}) };
}

/** `mayBeEmpty` lets through a tensor without observations, which a table's model can fill. */
export async function prepare(
  { view, mask, exclusion, axes, own }: Input,
  options: CommonOptions & Pick<AutoOptions, 'interval' | 'outliers' | 'fill' | 'draws'>,
  run: Run,
  mayBeEmpty = false,
): Promise<Problem> {
  const { missing, range, bounds, seed = 0, onPreview, interval, outliers = 'ignore' } = options;
  const excluded = exclusion && new Uint8Array(entryCount(view.shape));
  if (exclusion && excluded) await markWhere(exclusion, 1, whole(view.shape), excluded, 1, run);
  const observations = await readObservations(view, { name: 'The tensor', mask, missing, excluded, own }, run);
  if (observations.observed === 0 && !mayBeEmpty) {
    const message =
      observations.dropped > 0
        ? `Every observation lies under the mask of \`exclude\`, so there is nothing to fill the gaps from. ${INVERT_ADVICE}`
        : 'Every entry is missing, so there is nothing to fill the gaps from.';
    throw new DtnnError('NOTHING_OBSERVED', message);
  }
  const scale = await scaleOf(observations, range, run, outliers === 'trust');
  const limits = limitsOf(observations.values, bounds);
  const level = interval === true ? DEFAULT_LEVEL : interval || undefined;
  const draws = options.draws ?? (options.fill === 'realistic' ? 1 : 0);
  const wanted = observations.values.length - observations.observed;
  return { ...observations, wanted, ...axes, scale, limits, excluded, level, draws, outliers, seed, onPreview };
}
