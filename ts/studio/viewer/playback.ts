import type { FrameTime } from '../engine/clips/footage.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { showSlice, sliceOf } from './frames.js';

const SLICES_PER_SECOND = 12;
const FRAMES_PER_SECOND = 30;

/** The frame that is due some seconds after the start of another, round and round. */
function frameAfter(times: readonly FrameTime[], frame: number, seconds: number): number {
  const [first, last] = [times[0], times[times.length - 1]];
  const length = last.timestamp + last.duration - first.timestamp;
  const due = first.timestamp + ((times[frame].timestamp - first.timestamp + seconds) % length);
  return times.findLastIndex(({ timestamp }) => timestamp <= due);
}

/** The button that steps through the slices, round and round. A video file plays at its own speed. */
export function mountPlayback(studio: Studio): void {
  const button = find('play', HTMLButtonElement);
  let timer: number | undefined;
  /** The frame from which a video file plays, since when, and the frame that it has come to. */
  let clock: { from: number; since: number; at: number } | undefined;

  const setPlaying = (playing: boolean): void => {
    clearInterval(timer);
    clock = undefined;
    const rate = studio.state.source?.footage ? FRAMES_PER_SECOND : SLICES_PER_SECOND;
    timer = playing ? window.setInterval(step, 1000 / rate) : undefined;
    button.ariaLabel = button.title = playing ? 'Pause' : 'Play';
    button.classList.toggle('playing', playing);
  };
  const step = (): void => {
    const [slice, times] = [sliceOf(studio.state), studio.state.source?.footage?.times];
    if (!slice || !button.offsetParent) setPlaying(false);
    else if (!times) showSlice(studio, (slice.index + 1) % slice.count);
    else {
      // The slider may have been moved meanwhile.
      if (clock?.at !== slice.index) clock = { from: slice.index, since: performance.now(), at: slice.index };
      showSlice(studio, frameAfter(times, clock.from, (performance.now() - clock.since) / 1000));
      clock.at = sliceOf(studio.state)?.index ?? 0;
    }
  };
  button.addEventListener('click', () => setPlaying(timer === undefined));
  studio.watch(['source'], () => setPlaying(false));
}
