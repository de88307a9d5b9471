import { finishEdit, markArea, redo, undo } from '../actions/mark.js';
import { rectangle, stroke } from '../data/brush.js';
import type { Edit } from '../data/gaps.js';
import { cursorPoint, planeOf, type Point, selectPoint } from '../data/view.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { showSlice, sliceOf } from './frames.js';
import { place, type Surface } from './surface.js';

const ARROWS: Partial<Record<string, Point>> = {
  ArrowUp: { row: -1, column: 0 },
  ArrowDown: { row: 1, column: 0 },
  ArrowLeft: { row: 0, column: -1 },
  ArrowRight: { row: 0, column: 1 },
};
const PAGES: Partial<Record<string, number>> = { PageUp: -1, PageDown: 1 };
const ZOOMS: Partial<Record<string, number>> = { '+': 2, '=': 2, '-': 0.5, '0': 0 };
const LONG_STEP = 10;

/** All that the pointer can do to a picture, by keys. A rectangle takes two presses, one at each corner. */
export function listenToKeys(studio: Studio, surface: Surface): void {
  const outline = find('outline', HTMLElement);
  let corner: Point | undefined;
  const setCorner = (point?: Point): void => {
    corner = point;
    outline.hidden = !point;
  };
  const mark = (here: Point): void => {
    const { tool, brush } = studio.state;
    if (tool === 'move') return;
    if (tool === 'rectangle' && !corner) {
      setCorner(here);
      return;
    }
    const edit: Edit = [];
    markArea(studio, corner ? rectangle(corner, here) : stroke(here, here, brush.diameter), edit);
    finishEdit(studio, edit);
    setCorner();
  };
  studio.watch(['source', 'tool'], () => setCorner());

  surface.root.addEventListener('keydown', (event) => {
    const { source, view } = studio.state;
    if (!source || event.target !== surface.root || event.altKey || event.ctrlKey || event.metaKey) return;
    const plane = planeOf(source, view);
    const here = cursorPoint(plane, view);
    const [arrow, page, zoom] = [ARROWS[event.key], PAGES[event.key], ZOOMS[event.key]];
    const slice = sliceOf(studio.state);
    const step = event.shiftKey ? LONG_STEP : 1;
    if (arrow) {
      const next = { row: here.row + step * arrow.row, column: here.column + step * arrow.column };
      studio.update({ view: selectPoint(source, view, next) });
      surface.reveal(cursorPoint(plane, studio.state.view));
    } else if (page && slice) {
      showSlice(studio, slice.index + step * page);
    } else if (zoom !== undefined) surface.move(zoom);
    else if (event.key === ' ' || event.key === 'Enter') mark(here);
    else if (event.key === 'Escape') setCorner();
    else return;
    if (corner) place(outline, surface.boxAround(corner, cursorPoint(plane, studio.state.view)));
    event.preventDefault();
  });

  addEventListener('keydown', (event) => {
    const isTyping =
      event.target instanceof HTMLInputElement && ['text', 'number', 'search'].includes(event.target.type);
    const key = event.key.toLowerCase();
    if (isTyping || !(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key) || !surface.root.offsetParent)
      return;
    event.preventDefault();
    (key === 'y' || event.shiftKey ? redo : undo)(studio);
  });
}
