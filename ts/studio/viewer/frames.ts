// A streamed clip is shown a frame at a time. To the viewer, the frame on show is all the data there is.
import { gapsOn } from '../data/frame-marks.js';
import { moveCursor } from '../data/view.js';
import { withEngine } from '../engine/client.js';
import { applyPatch } from '../engine/clips/patches.js';
import type { Source } from '../engine/source.js';
import type { Run, State, Still, Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { memoLast } from '../ui/memo.js';
import { showError } from '../ui/messages.js';

/** The index on show along the main slider, and their number. */
export function sliceOf({ source, view, frame }: State): { index: number; count: number } | null {
  if (source?.stream) return { index: frame, count: source.stream.frames };
  return source && view.sliceAxis !== null
    ? { index: view.cursor[view.sliceAxis], count: source.shape[view.sliceAxis] }
    : null;
}

/** Goes to a frame or a slice, or to the nearest that there is. */
export function showSlice(studio: Studio, index: number): void {
  const { source, view } = studio.state;
  if (source?.stream) studio.update({ frame: Math.min(Math.max(index, 0), source.stream.frames - 1) });
  else if (source && view.sliceAxis !== null)
    studio.update({ view: moveCursor(view, source.shape, view.sliceAxis, index) });
}

/** The gaps that a mask makes are in every frame. */
const sourceShowing = memoLast(({ pixels }: Still, source: Source): Source => {
  const { values } = source;
  return {
    ...source,
    values: values instanceof Uint8Array ? pixels : values.map((value, at) => 0 * value + pixels[at]),
  };
});

/** The state with the values, the marks and the result of the frame on show. Any other data is on show whole. */
export function onShow(state: State): State {
  const { source, still, gaps, run } = state;
  if (!source?.stream) return state;
  const frame = still?.frame ?? 0;
  const data = still?.mended?.run === run ? still.mended.data : undefined;
  return {
    ...state,
    source: still ? sourceShowing(still, source) : source,
    gaps: gapsOn(gaps, frame),
    run: run && data ? { ...run, data, inputs: { ...run.inputs, gaps: gapsOn(run.inputs.gaps, frame) } } : null,
  };
}

async function stillOf(frame: number, run: Run | null): Promise<Still | null> {
  const pixels = await withEngine((engine) => engine.still(frame));
  if (!pixels || !run?.patches) return pixels ? { frame, pixels } : null;
  const data = new Float32Array(pixels);
  await applyPatch(run.patches, frame, data, 3);
  return { frame, pixels, mended: { run, data } };
}

function isBehind({ source, frame, run, still }: State): boolean {
  return source?.stream !== undefined && ((still?.frame ?? 0) !== frame || (still?.mended?.run ?? null) !== run);
}

/** Keeps the frame on show up with the one that is wanted. Those that the slider passes meanwhile are skipped. */
export function mountFrames(studio: Studio): void {
  let isFetching = false;
  const catchUp = async (): Promise<void> => {
    const { source, frame, run } = studio.state;
    if (isFetching || !isBehind(studio.state)) return;
    isFetching = true;
    try {
      const next = await stillOf(frame, run);
      if (studio.state.source === source) studio.update({ still: next });
    } catch (cause) {
      if (studio.state.source === source) {
        showError(studio, `Could not show frame ${frame + 1}`, cause);
        return;
      }
    } finally {
      isFetching = false;
    }
    await catchUp();
  };
  studio.watch(['source', 'frame', 'run', 'still'], (state) => {
    find('surface', HTMLElement).ariaBusy = String(isBehind(state));
    // When a file opens, the engine hears of that only after the state has changed.
    queueMicrotask(() => void catchUp());
  });
}
