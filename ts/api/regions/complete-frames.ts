import { DtnnError } from '../../base/errors.js';
import type { Hints } from '../../base/hints.js';
import { callback, integer } from '../../base/rules.js';
import { entryCount } from '../../base/tensor.js';
import { FrameWindow, type Overlaps } from '../../pipeline/regions/frame-window.js';
import { FrameIntake, frameLayoutOf, type HeldFrame } from '../../pipeline/regions/held-frame.js';
import { marginsOf } from '../../pipeline/regions/margins.js';
import type { Frame, FrameOptions } from '../../pipeline/regions/types.js';
import type { Progress } from '../../pipeline/result.js';
import { Run } from '../../pipeline/run.js';
import { untilAborted } from '../../workers/abort.js';
import { checkRegionOptions, OF_WHOLE_TENSORS } from './check-options.js';
import { RegionSolver } from './solver.js';

/** In frames. The last window also takes up to `rest` more, which would be too few for one of their own. */
const WINDOW = { length: 64, overlap: 16, rest: 16 };
/** The most entries to solve at once. */
const MOST = 3 * 2 ** 22;
/** So many windows in a row may share what the first of them learned about the estimators. */
const WINDOWS_PER_CALIBRATION = 8;

const HINTS: Hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'time' }, { role: 'channel' }] };
const MARGINS = /* @__PURE__ */ marginsOf([1, 1, 1, 1], HINTS);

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
  const forParts = checkRegionOptions('completeFrames', options, rules, [...OF_WHOLE_TENSORS, 'exclude', 'axis']);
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
  const { signal, frameCount, onProgress, onReport } = options;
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
        const next = await untilAborted(source.next(), signal);
        if (next.done) return void (end = { failed: false });
        const number = done + held.length + 1;
        intake ??= new FrameIntake(frameLayoutOf(next.value, number), MARGINS, options);
        held.push(await intake.take(next.value, number, run));
      } catch (error) {
        run.checkSignal();
        end = { error, failed: true };
      }
    }
  };

  try {
    run.lane.warm(Infinity);
    run.enter('solving', 1);
    const solver = solverFor(run);
    const counts = { entries: 0, gaps: 0 };
    for (let nth = 0, calibration = {}; !end; nth++) {
      await readAhead();
      if (!intake || held.length === 0) break;
      if (nth % WINDOWS_PER_CALIBRATION === 0) calibration = {};
      const isLast = (end as unknown) !== undefined;
      const overlaps: Overlaps = {
        first: done,
        before: nth > 0 ? WINDOW.overlap : 0,
        after: isLast ? 0 : WINDOW.overlap,
      };
      const length = isLast ? held.length : WINDOW.length;
      const finished = length - overlaps.after;
      const window = new FrameWindow(held.slice(0, length), intake.layout, overlaps);
      const { shape } = window.bounds;
      const setting = { whole: { shape, calibration }, hints: HINTS, margins: MARGINS, most: MOST };
      const parts = await solver.findParts(window, window.bounds, setting);
      const onShare = (share: number): void => run.advance(frameCount ? (done + share * finished) / frameCount : 0);
      const isEstimated = await solver.fill(window, parts, setting, onShare);
      for (let index = finished; index < length; index++) held[index].isEstimated = isEstimated;

      for (const { given, gaps } of held.splice(0, finished)) {
        run.checkSignal();
        counts.entries += entryCount(shape) / length;
        counts.gaps += gaps.count;
        done++;
        onShare(0);
        yield given;
      }
    }
    if (end?.failed) throw end.error;
    if (counts.entries > 0 && counts.gaps === counts.entries) {
      throw new DtnnError('NOTHING_OBSERVED', 'Every entry is missing, so there is nothing to fill the gaps from.');
    }
    const report = solver.finish(counts);
    onReport?.(report);
  } finally {
    run.close();
    // Not awaited: after an abort, the source may still be waiting for a frame that never comes.
    Promise.resolve(source.return?.()).catch(() => undefined);
  }
}
