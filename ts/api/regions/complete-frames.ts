import { DtnnError } from '../../base/errors.js';
import type { Hints } from '../../base/hints.js';
import { callback, integer } from '../../base/rules.js';
import { mean } from '../../base/statistics.js';
import { entryCount } from '../../base/tensor.js';
import type { Lesson } from '../../methods/auto/grid/model.js';
import { resolveAxes } from '../../pipeline/axes.js';
import { frameLayoutOf, type FrameLayout } from '../../pipeline/regions/frame-layout.js';
import { FrameWindow, type Overlaps } from '../../pipeline/regions/frame-window.js';
import { FrameIntake, type HeldFrame } from '../../pipeline/regions/held-frame.js';
import { marginsOfLayer } from '../../pipeline/parts/margins.js';
import type { Frame, FrameOptions } from '../../pipeline/regions/types.js';
import type { Progress } from '../../pipeline/result.js';
import { Run } from '../../pipeline/run.js';
import { checkRegionOptions } from './check-options.js';
import { Ledger } from './ledger.js';
import { RegionSolver, type Filled } from './solver.js';

/** In frames. The last window also takes up to `rest` more, which would be too few for one of their own. */
const WINDOW = { length: 64, overlap: 8, rest: 16 };
/** The most entries to solve at once. */
const MOST = 3 * 2 ** 22;
/** So many windows in a row may share what the first of them learned about the estimators. */
const WINDOWS_PER_FIT = 8;

/** What a video never shows is a logo or a stain, which is there to be filled. */
const UNSAID = ['EMPTY_TUBES'] as const;

/**
 * Fills in a video of any length with the default method, in a sliding window. Each frame comes back as it was given,
 * with its gaps filled, in the same type and layout. Frames are read only as those before them are taken. If the source
 * fails, the frames that it gave are finished and given back before its error is thrown.
 */
export function completeFrames<Given extends Frame>(
  frames: AsyncIterable<Given> | Iterable<Given>,
  options: FrameOptions = {},
): AsyncGenerator<Given, void, undefined> {
  const rules = { frameCount: integer(0, Number.MAX_SAFE_INTEGER), onReport: callback };
  const forParts = checkRegionOptions('completeFrames', options, rules, ['exclude', 'axis']);
  const source = Object(frames) as Partial<AsyncIterable<Given> & Iterable<Given>>;
  if (!source[Symbol.asyncIterator] && !source[Symbol.iterator]) {
    throw new DtnnError('INVALID_TENSOR', 'The frames must be an iterable or an async iterable.');
  }
  return slide(frames, options, (run) => new RegionSolver(forParts, run));
}

async function* slide<Given extends Frame>(
  frames: AsyncIterable<Given> | Iterable<Given>,
  options: FrameOptions,
  solverFor: (run: Run) => RegionSolver,
): AsyncGenerator<Given, void, undefined> {
  const { frameCount, onProgress, onReport } = options;
  /** The number of frames that are finished. */
  let done = 0;
  const run = new Run({
    ...options,
    onProgress: onProgress && ((progress: Progress) => onProgress({ ...progress, frames: done })),
  });
  const source = Symbol.asyncIterator in frames ? frames[Symbol.asyncIterator]() : frames[Symbol.iterator]();
  const held: HeldFrame<Given>[] = [];
  let intake: FrameIntake | undefined;
  /** How the source ended, once it has. */
  let end: { error?: unknown; failed: boolean } | undefined;

  const readAhead = async (): Promise<void> => {
    while (!end && held.length <= WINDOW.length + WINDOW.rest) {
      try {
        const next = await run.lane.until(source.next());
        if (next.done) return void (end = { failed: false });
        const number = done + held.length + 1;
        intake ??= new FrameIntake(frameLayoutOf(next.value, number), options, run);
        held.push(await intake.take(next.value, number));
      } catch (error) {
        await run.lane.until(undefined); // an abort, or a closed pool, is no failure of the source
        end = { error, failed: true };
      }
    }
  };

  try {
    run.lane.warm(Infinity);
    run.enter('solving', 1);
    const solver = solverFor(run);
    const ledger = new Ledger(options.outliers);
    for (let nth = 0, lessons: (readonly Lesson[])[] = []; !end; nth++) {
      await readAhead();
      if (!intake || held.length === 0) break;
      const { layout } = intake;
      if (nth % WINDOWS_PER_FIT === 0) lessons = [];
      const isLast = (end as unknown) !== undefined;
      const overlaps = { first: done, before: nth > 0 ? WINDOW.overlap : 0, after: isLast ? 0 : WINDOW.overlap };
      const length = isLast ? held.length : WINDOW.length;
      const finished = length - overlaps.after;
      const onShare = (share: number): void => run.advance(frameCount ? (done + share * finished) / frameCount : 0);
      const layers = await fillWindow({ frames: held.slice(0, length), layout, overlaps, lessons }, solver, onShare);
      ledger.add(layers.flatMap(({ solved }) => solved));
      lessons = layers.map((layer) => layer.lessons);

      for (const { given } of held.splice(0, finished)) {
        run.checkSignal();
        ledger.counts.entries += entryCount(layout.shape);
        done++;
        onShare(0);
        yield given;
      }
    }
    if (end?.failed) throw end.error;
    const report = ledger.finish(run);
    onReport?.(report);
  } finally {
    run.close();
    // Not awaited: after an abort, the source may still be waiting for a frame that never comes.
    Promise.resolve(source.return?.()).catch(() => undefined);
  }
}

interface Window {
  frames: readonly HeldFrame[];
  layout: FrameLayout;
  overlaps: Overlaps;
  /** For each layer, what earlier windows have taught. */
  lessons: readonly (readonly Lesson[])[];
}

function hintsOf(frames: readonly HeldFrame[]): Hints {
  const times = frames.flatMap(({ given }) => given.time ?? []);
  return { axes: [{ role: 'space' }, { role: 'space' }, { role: 'time', times, unitless: true }, { role: 'channel' }] };
}

/** The layers are solved side by side, since the largest job of one may leave the other workers idle. */
function fillWindow(
  { frames, layout, overlaps, lessons }: Window,
  solver: RegionSolver,
  onShare: (share: number) => void,
): Promise<Filled[]> {
  const shares = layout.layers.map(() => 0);
  const layers = layout.layers.map(async (layer, n) => {
    const window = new FrameWindow(frames, layout, n, overlaps);
    const whole = window.bounds.shape;
    const setting = {
      whole,
      axes: resolveAxes(whole, hintsOf(frames)),
      margins: marginsOfLayer(layer),
      most: MOST,
      unsaid: UNSAID,
    };
    const parts = await solver.findParts(window, window.bounds, setting);
    const onLayerShare = (share: number): void => {
      shares[n] = share;
      onShare(mean(shares));
    };
    const filled = await solver.fill(window, parts, setting, onLayerShare, lessons.at(n));
    for (const frame of frames) frame.isEstimated[n] = filled.solved.every(({ report }) => report);
    return filled;
  });
  return Promise.all(layers);
}
