import { isMended } from '../data/kind.js';
import { planeOf, type Point } from '../data/view.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { type Box, boxOf, type Fit, fitOf, moved } from './camera.js';

/** Beyond these widths over heights, an array is no picture, and is stretched to fill the viewer. */
const ASPECTS = [0.3, 4];
/** In CSS pixels, for one pixel of the picture. */
const LARGEST_PIXEL = 64;
const LEAST_TOP_ZOOM = 4;

/** The area in which the picture is shown: it turns places on the screen into pixels, and moves the camera. */
export class Surface {
  readonly root = find('surface', HTMLElement);
  readonly #studio: Studio;

  constructor(studio: Studio) {
    this.#studio = studio;
  }

  get #pixels(): { rows: number; columns: number; pixelAspect: number } {
    const { source, view } = this.#studio.state;
    return source ? planeOf(source, view) : { rows: 1, columns: 1, pixelAspect: 1 };
  }

  /** Width over height; null for what is stretched. */
  get aspect(): number | null {
    const { rows, columns, pixelAspect } = this.#pixels;
    const { source } = this.#studio.state;
    const aspect = (columns * pixelAspect) / rows;
    const isPicture = source !== null && (isMended(source) || source.directions !== undefined);
    return isPicture || (aspect >= ASPECTS[0] && aspect <= ASPECTS[1]) ? aspect : null;
  }

  get fit(): Fit {
    return fitOf({ width: this.root.clientWidth, height: this.root.clientHeight }, this.aspect);
  }

  get box(): Box {
    return boxOf(this.fit, this.#studio.state.camera);
  }

  /** From the surface's top left corner. */
  placeOf({ clientX, clientY }: MouseEvent): number[] {
    const { left, top } = this.root.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** It may lie outside the picture. */
  pointAt([x, y]: readonly number[]): Point {
    const [{ left, top, width, height }, { rows, columns }] = [this.box, this.#pixels];
    return { row: Math.floor(((y - top) / height) * rows), column: Math.floor(((x - left) / width) * columns) };
  }

  /** What some pixels cover, from one corner to another. */
  boxAround(from: Point, to = from): Box {
    const [{ left, top, width, height }, { rows, columns }] = [this.box, this.#pixels];
    return {
      left: left + (Math.min(from.column, to.column) * width) / columns,
      top: top + (Math.min(from.row, to.row) * height) / rows,
      width: ((Math.abs(to.column - from.column) + 1) * width) / columns,
      height: ((Math.abs(to.row - from.row) + 1) * height) / rows,
    };
  }

  /** Zooms by a factor, and takes the point at `from` to `to`. By default the middle stays. */
  move(factor: number, from?: readonly number[], to = from): void {
    const [{ camera }, { fit }, { rows, columns }] = [this.#studio.state, this, this.#pixels];
    const most = Math.max(
      LEAST_TOP_ZOOM,
      LARGEST_PIXEL * Math.max(columns / fit.picture.width, rows / fit.picture.height),
    );
    const zoom = Math.min(Math.max(camera.zoom * factor, 1), most);
    this.#studio.update({
      camera: moved(fit, camera, zoom, from ?? [fit.viewer.width / 2, fit.viewer.height / 2], to),
    });
  }

  /** Moves the camera just enough to bring a pixel into sight. */
  reveal(point: Point): void {
    const [{ left, top, width, height }, { viewer }] = [this.boxAround(point), this.fit];
    const to = [Math.max(0, Math.min(left, viewer.width - width)), Math.max(0, Math.min(top, viewer.height - height))];
    this.move(1, [left, top], to);
  }
}

export function place({ style }: HTMLElement, { left, top, width, height }: Box): void {
  Object.assign(style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
}
