import { abandonEdit, finishEdit, markArea } from '../actions/mark.js';
import { rectangle, stroke } from '../data/brush.js';
import type { Edit } from '../data/gaps.js';
import { selectPoint } from '../data/view.js';
import { canMark, type Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { place, type Surface } from './surface.js';

/** What one pointer does, from the moment that it goes down. */
interface Drag {
  move: (to: number[]) => void;
  end: (isCancelled: boolean) => void;
}

/** In CSS pixels. A shorter drag is a click. */
const CLICK_SLACK = 4;
const WHEEL_PIXELS_TO_DOUBLE = 300;
const PIXELS_PER_LINE = 30;

const distance = (a: readonly number[], b: readonly number[]): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const middle = (a: readonly number[], b: readonly number[]): number[] => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

function panning(studio: Studio, surface: Surface, start: number[]): Drag {
  let [last, hasMoved] = [start, false];
  return {
    move(to) {
      hasMoved ||= distance(start, to) > CLICK_SLACK;
      surface.move(1, last, to);
      last = to;
    },
    end(isCancelled) {
      const { source, view } = studio.state;
      if (source && !hasMoved && !isCancelled)
        studio.update({ view: selectPoint(source, view, surface.pointAt(start)) });
    },
  };
}

function marking(studio: Studio, surface: Surface, start: number[]): Drag {
  const outline = find('outline', HTMLElement);
  const isRectangle = studio.state.tool === 'rectangle';
  const first = surface.pointAt(start);
  const edit: Edit = [];
  let last = first;
  const move = (to: number[]): void => {
    const point = surface.pointAt(to);
    if (isRectangle) place(outline, surface.boxAround(first, point));
    else markArea(studio, stroke(last, point, studio.state.brush.diameter), edit);
    last = point;
  };
  studio.update({ painting: true, layer: 'result' });
  outline.hidden = !isRectangle;
  move(start);
  return {
    move,
    end(isCancelled) {
      outline.hidden = true;
      if (isRectangle && !isCancelled) markArea(studio, rectangle(first, last), edit);
      (isCancelled ? abandonEdit : finishEdit)(studio, edit);
      studio.update({ painting: false });
    },
  };
}

/** One pointer uses the tool in hand. Two fingers, the wheel and the other buttons move the picture, whatever the tool. */
export function listenToPointers(studio: Studio, surface: Surface): void {
  const { root } = surface;
  const pointers = new Map<number, number[]>();
  let drag: Drag | undefined;

  root.addEventListener('pointerdown', (event) => {
    const start = surface.placeOf(event);
    root.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, start);
    // The first of two fingers lands a moment early, and must leave no mark.
    drag?.end(true);
    const pans = event.button !== 0 || studio.state.tool === 'move' || !canMark(studio.state);
    drag = pointers.size > 1 ? undefined : (pans ? panning : marking)(studio, surface, start);
  });
  root.addEventListener('pointermove', (event) => {
    const [from, to] = [pointers.get(event.pointerId), surface.placeOf(event)];
    root.style.setProperty('--pointer-x', `${to[0]}px`);
    root.style.setProperty('--pointer-y', `${to[1]}px`);
    if (!from) return;
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((pointer) => pointer !== to);
    if (other) surface.move(distance(to, other) / (distance(from, other) || 1), middle(from, other), middle(to, other));
    else drag?.move(to);
  });
  for (const type of ['pointerup', 'pointercancel'] as const) {
    root.addEventListener(type, ({ pointerId }) => {
      if (!pointers.delete(pointerId)) return;
      drag?.end(type === 'pointercancel');
      drag = undefined;
    });
  }
  root.addEventListener('contextmenu', (event) => event.preventDefault());
  root.addEventListener(
    'wheel',
    (event) => {
      // With the whole picture in sight there is nothing to zoom out to, and the page scrolls.
      if (event.deltaY >= 0 && studio.state.camera.zoom === 1 && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
      surface.move(2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), surface.placeOf(event));
    },
    { passive: false },
  );
}
