import { type Point, stroke } from '../data/brush.js';
import { BY_PATTERN, editGaps, PAINTED } from '../data/gaps.js';
import { moveCursor, type Plane, planeOf } from '../data/view.js';
import { isLocked, NO_RESULTS, type Studio } from '../state.js';

const ARROWS: Partial<Record<string, Point>> = {
  ArrowUp: { row: -1, column: 0 },
  ArrowDown: { row: 1, column: 0 },
  ArrowLeft: { row: 0, column: -1 },
  ArrowRight: { row: 0, column: 1 },
};
const PAGES: Partial<Record<string, number>> = { PageUp: -1, PageDown: 1 };
const LONG_STEP = 10;

/** Lets the pointer and the keys move the cursor over a picture, and paint on it. */
export function listenToPane(studio: Studio, surface: HTMLElement): void {
  const shape = (): readonly number[] => studio.state.source?.shape ?? [];
  const plane = (): Plane => planeOf(shape(), studio.state.view);

  const select = ({ row, column }: Point): void => {
    const { rowAxis, columnAxis } = plane();
    const view = moveCursor(studio.state.view, shape(), rowAxis, row);
    studio.update({ view: moveCursor(view, shape(), columnAxis, column) });
  };

  const paint = (from: Point, to: Point): void => {
    const { tool, gaps, view, brush } = studio.state;
    if (tool === 'inspect' || isLocked(studio.state)) return;
    const [set, clear] = tool === 'paint' ? [PAINTED, 0] : [0, PAINTED | BY_PATTERN];
    const edited = editGaps(gaps, (mark) => stroke(shape(), view, brush, [from, to], (at) => mark(at, set, clear)));
    if (edited.removed !== gaps.removed) studio.update({ gaps: edited, ...NO_RESULTS });
  };

  let dragged: Point | null = null;
  const follow = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, top, width, height } = surface.getBoundingClientRect();
    const [down, across] = [(clientY - top) / height, (clientX - left) / width];
    surface.style.setProperty('--pointer-row', String(down));
    surface.style.setProperty('--pointer-column', String(across));
    const { rows, columns } = plane();
    return { row: Math.floor(down * rows), column: Math.floor(across * columns) };
  };
  const dragTo = (point: Point): void => {
    paint(dragged ?? point, point);
    select(point);
    dragged = point;
  };
  surface.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    studio.update({ painting: studio.state.tool !== 'inspect' });
    dragTo(follow(event));
  });
  surface.addEventListener('pointermove', (event) => {
    const point = follow(event);
    if (dragged) dragTo(point);
  });
  surface.addEventListener('lostpointercapture', () => {
    dragged = null;
    studio.update({ painting: false });
  });

  surface.addEventListener('keydown', (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { view } = studio.state;
    const here = { row: view.cursor[plane().rowAxis], column: view.cursor[plane().columnAxis] };
    const [arrow, page, step] = [ARROWS[event.key], PAGES[event.key], event.shiftKey ? LONG_STEP : 1];
    if (arrow) {
      select({ row: here.row + step * arrow.row, column: here.column + step * arrow.column });
    } else if (page && view.sliceAxis !== null) {
      studio.update({ view: moveCursor(view, shape(), view.sliceAxis, view.cursor[view.sliceAxis] + step * page) });
    } else if (event.key === ' ' || event.key === 'Enter') {
      paint(here, here);
    } else {
      return;
    }
    event.preventDefault();
  });
}
