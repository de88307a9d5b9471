import { isMended } from '../data/kind.js';
import { cursorPoint, dimensionOf, isScan, type Plane, planeOf } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { State, Studio } from '../state.js';
import { describeIndex } from '../ui/axes.js';
import { element, find, oncePerFrame } from '../ui/dom.js';
import { visiblePart } from './camera.js';
import { cssGradient } from './colour-maps.js';
import { mountDivider } from './divider.js';
import { onShow } from './frames.js';
import { listenToKeys } from './keys.js';
import { type Layer, layerOf, marksOf } from './layers.js';
import { listenToPointers } from './pointer.js';
import { drawMarks, drawPicture } from './raster.js';
import { place, Surface } from './surface.js';

/** Finer screens would cost more to draw for than they show. */
const MOST_DENSITY = 1.5;
/** From this many CSS pixels on, a pixel is a sharp square. A photo or a clip stays smooth for longer. */
const SHARP_FROM = { picture: 8, array: 1.5 };
/** The letters at the low and the high end of each of a body's dimensions. */
const BODY_ENDS = ['LR', 'PA', 'IS'];

/** The large picture, with its marks, its zoom and its key. */
export function mountViewer(studio: Studio): void {
  const surface = new Surface(studio);
  const { root } = surface;
  const [before, after, marks] = ['before', 'after', 'marks'].map((id) => find(id, HTMLCanvasElement));
  listenToPointers(studio, surface);
  listenToKeys(studio, surface);
  mountDivider(studio, surface);
  for (const [id, factor] of Object.entries({ 'zoom-in': 2, 'zoom-out': 0.5, 'zoom-fit': 0 }))
    find(id, HTMLButtonElement).addEventListener('click', () => surface.move(factor));

  let arePicturesStale = true;
  const draw = oncePerFrame(() => {
    const state = onShow(studio.state);
    const { source, view, brush } = state;
    if (!source || !root.offsetParent) return;
    root.parentElement?.style.setProperty('--aspect', String(surface.aspect ?? 1));
    const [plane, { box, fit }] = [planeOf(source, view), surface];
    const visible = visiblePart(plane, box, fit.viewer, Math.min(devicePixelRatio, MOST_DENSITY));
    const layer = layerOf(state, source);
    if (arePicturesStale)
      layer.sides.forEach(({ picture }, side) => drawPicture([before, after][side], visible.part, picture));
    arePicturesStale = false;
    const isMarked = marksOf(state, source);
    marks.hidden = !isMarked;
    if (isMarked) drawMarks(marks, visible.part, isMarked);
    for (const canvas of [before, after, marks]) place(canvas, visible.place);

    const cursor = surface.boxAround(cursorPoint(plane, view));
    const isPicture = isMended(source);
    place(find('cursor', HTMLElement), cursor);
    root.classList.toggle(
      'sharp',
      Math.max(cursor.width, cursor.height) >= SHARP_FROM[isPicture ? 'picture' : 'array'],
    );
    root.classList.toggle('compares', layer.sides.length > 1);
    root.classList.toggle('probes', !isPicture);
    root.dataset.tool = state.tool;
    root.style.setProperty('--brush-width', `${brush.diameter * cursor.width}px`);
    root.style.setProperty('--brush-height', `${brush.diameter * cursor.height}px`);
    showKey(state, source, plane, layer);
  });
  const drawAll = (): void => {
    arePicturesStale = true;
    draw();
  };
  // A stroke over damage changes only the marks, which are quick to draw.
  studio.watch(['gaps'], ({ painting, task }) => (painting && task === 'fill' ? draw() : drawAll()));
  studio.watch(['tool', 'brush', 'settings'], draw);
  studio.watch(
    [
      'source',
      'still',
      'view',
      'camera',
      'layer',
      'colourMap',
      'tone',
      'painting',
      'running',
      'preview',
      'run',
      'dark',
    ],
    drawAll,
  );
  new ResizeObserver(drawAll).observe(root);
}

function showKey({ view, camera, gaps }: State, source: Source, plane: Plane, { sides, legend, reading }: Layer): void {
  const [{ picture }] = sides;
  const isInColour = picture.channels.length > 1;
  find('before-title', HTMLElement).textContent = sides[0].title;
  find('after-title', HTMLElement).textContent = sides.at(1)?.title ?? '';
  find('zoom-fit', HTMLElement).textContent = camera.zoom > 1 ? `${camera.zoom.toFixed(1)}×` : 'Fit';
  find('scale', HTMLElement).hidden = legend.length === 0;
  find('scale-bar', HTMLElement).style.background = isInColour ? '' : cssGradient(picture.map);
  find('scale-ticks', HTMLElement).classList.toggle('bands', isInColour);
  find('scale-ticks', HTMLElement).replaceChildren(...legend.map((text) => element('span', {}, text)));
  find('gap-key', HTMLElement).hidden = gaps.inFile + gaps.hidden === 0;
  find('gap-swatch', HTMLElement).style.background = `rgb(${picture.map.gap.join(' ')})`;

  const [across, up] = [plane.columnAxis, plane.rowAxis].map((axis) => dimensionOf(source, axis));
  const letters = isScan(source) && across !== null && up !== null ? BODY_ENDS[across] + BODY_ENDS[up] : '';
  find('bearings', HTMLElement).replaceChildren(...Array.from(letters, (letter) => element('span', {}, letter)));

  // A screen reader announces every write, even of the same text.
  const write = (id: string, text: string): void => {
    if (find(id, HTMLElement).textContent !== text) find(id, HTMLElement).textContent = text;
  };
  write('cursor-place', describeIndex(source, view.cursor, [plane.rowAxis, plane.columnAxis]));
  write('reading', reading);
}
