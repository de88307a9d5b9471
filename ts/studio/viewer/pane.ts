import type { Point } from '../data/brush.js';
import { element } from '../ui/dom.js';
import { cssGradient } from './colour-maps.js';
import type { Layer, LayerName } from './layers.js';
import { drawPicture } from './raster.js';

/** One picture, with its title, the cursor and a colour bar. */
export class Pane {
  readonly #title = element('span', { className: 'pane-title' });
  readonly #reading = element('span', { className: 'pane-reading' });
  readonly #canvas = element('canvas');
  readonly #bar = element('div', { className: 'colour-bar' });
  readonly #legend = element('div', { className: 'ticks' });
  /** Takes the pointer and the keys. */
  readonly surface = element(
    'div',
    { className: 'surface', tabIndex: 0, role: 'application' },
    this.#canvas,
    element('div', { className: 'cursor' }),
    element('div', { className: 'brush' }),
  );
  readonly root = element(
    'figure',
    { className: 'pane' },
    element('figcaption', {}, this.#title, this.#reading),
    this.surface,
    this.#bar,
    this.#legend,
  );

  constructor(readonly name: LayerName) {
    this.root.id = `pane-${name}`;
    this.surface.setAttribute('aria-describedby', 'viewer-help');
  }

  show(layer: Layer | undefined, cursor: Point): void {
    this.root.hidden = !layer;
    if (!layer) return;
    const { title, reading, picture, legend, notice = '' } = layer;
    const inColour = picture.channels.length > 1;
    this.#title.textContent = this.surface.ariaLabel = title;
    this.#reading.textContent = reading;
    this.surface.dataset.notice = notice;
    drawPicture(this.#canvas, picture);
    // Entries stay sharp squares when they are enlarged; a picture that is shrunk needs smoothing.
    const zoom = Math.max(
      this.surface.clientWidth / this.#canvas.width,
      this.surface.clientHeight / this.#canvas.height,
    );
    this.#canvas.classList.toggle('enlarged', zoom * devicePixelRatio >= 1.5);
    this.#bar.style.background = inColour ? '' : cssGradient(picture.map);
    this.#legend.classList.toggle('bands', inColour);
    this.#legend.replaceChildren(...legend.map((text) => element('span', {}, text)));
    this.surface.style.setProperty('--row', String((cursor.row + 0.5) / picture.plane.rows));
    this.surface.style.setProperty('--column', String((cursor.column + 0.5) / picture.plane.columns));
  }
}
