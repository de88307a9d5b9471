import { middleOfGaps } from '../data/statistics.js';
import { planeOf } from '../data/view.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import type { Surface } from './surface.js';

const KEYS: Partial<Record<string, number>> = { ArrowLeft: -0.05, ArrowRight: 0.05, Home: -1, End: 1 };
/** The handle starts at least this far, as a share of the viewer, from its sides. */
const MARGIN = 0.1;

/** The line between before and after. */
export function mountDivider(studio: Studio, surface: Surface): void {
  const handle = find('divider', HTMLElement);
  let share = 0.5;
  const moveTo = (wanted: number, margin = 0): void => {
    share = Math.min(Math.max(wanted, margin), 1 - margin);
    surface.root.style.setProperty('--split', String(share));
    handle.ariaValueNow = String(Math.round(100 * share));
  };
  handle.addEventListener('pointerdown', (event) => {
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener('pointermove', (event) => {
    if (handle.hasPointerCapture(event.pointerId)) moveTo(surface.placeOf(event)[0] / surface.root.clientWidth);
  });
  handle.addEventListener('keydown', (event) => {
    const step = KEYS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    moveTo(share + step);
  });

  // The line goes through the damage. If all of that lay on the side of "before", a run would seem to do nothing.
  studio.watch(['running'], ({ running, following, source, view, gaps }) => {
    if (!running || !source || !surface.root.offsetParent) return;
    // Whoever mends stroke by stroke wants to see all of the result.
    if (following) {
      moveTo(0, MARGIN / 4);
      return;
    }
    const column = middleOfGaps(gaps.causes, planeOf(source, view));
    moveTo(column === null ? 0.5 : surface.boxAround({ row: 0, column }).left / surface.root.clientWidth, MARGIN);
  });
  moveTo(share);
}
