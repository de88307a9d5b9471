import { moveCursor } from '../data/view.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';

const SLICES_PER_SECOND = 12;

/** The button that steps through the slices, round and round. */
export function mountPlayback(studio: Studio): void {
  const button = find('play', HTMLButtonElement);
  let timer: number | undefined;

  const setPlaying = (playing: boolean): void => {
    clearInterval(timer);
    timer = playing ? window.setInterval(step, 1000 / SLICES_PER_SECOND) : undefined;
    button.ariaLabel = button.title = playing ? 'Pause' : 'Play';
    button.classList.toggle('playing', playing);
  };
  const step = (): void => {
    const { source, view } = studio.state;
    const axis = view.sliceAxis;
    if (!source || axis === null || !button.offsetParent) setPlaying(false);
    else studio.update({ view: moveCursor(view, source.shape, axis, (view.cursor[axis] + 1) % source.shape[axis]) });
  };
  button.addEventListener('click', () => setPlaying(timer === undefined));
  studio.watch(['source'], () => setPlaying(false));
}
