import { firstColumnOfGaps } from '../data/statistics.js';
import { planeOf } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import type { Surface } from './surface.js';

const KEYS: Partial<Record<string, number>> = { ArrowLeft: -0.05, ArrowRight: 0.05, Home: -1, End: 1 };
/** The handle starts this far, as a share of the viewer, from its sides and from the first gap. */
const MARGIN = 0.025;
/** With less of the viewer, the left side has no room for its title. */
const ROOM_FOR_TITLE = 0.15;

/** The line between before and after. */
export function mountDivider(studio: Studio, surface: Surface): void {
  const handle = find('divider', HTMLElement);
  let share = 0;
  let shown: Source | null = null;
  const moveTo = (wanted: number, margin = 0): void => {
    share = Math.min(Math.max(wanted, margin), 1 - margin);
    surface.root.style.setProperty('--split', String(share));
    surface.root.classList.toggle('hides-before', share < ROOM_FOR_TITLE);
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

  // The truth is there to be compared.
  studio.watch(['layer'], ({ layer }) => layer === 'truth' && share < ROOM_FOR_TITLE && moveTo(0.5));
  // The line starts to the left of the gaps, so that all of the result is in sight, with whatever is left of the damage.
  studio.watch(['running', 'source'], ({ running, following, source, view, gaps }) => {
    // The next stroke may lie anywhere.
    const isPlaced = running && !following && source && surface.root.offsetParent;
    const column = isPlaced ? firstColumnOfGaps(gaps.causes, planeOf(source, view)) : null;
    const start = column === null ? 0 : surface.boxAround({ row: 0, column }).left / surface.root.clientWidth;
    if (running || source !== shown) moveTo(start - MARGIN, MARGIN);
    shown = source;
  });
}
