import { scale } from '@observablehq/plot';
import { digitsFor, shortNumber } from '../../../display/numbers.js';
import type { Range } from '../../../display/range.js';
import { html, type Markup } from '../../evaluation/html.js';
import { aspectOf, paint, type Picture, type Plane } from '../../pictures/plane.js';
import { dataUrlOf } from '../../pictures/png.js';
import { crop, type Span } from '../data.js';
import type { Image } from '../figure.js';
import { HEAD, label, TEXT_SIZE, widthOf, type Drawing } from './text.js';

/** In pixels. */
const WIDTH = 240;
const GAP = 4;
const BAR = 8;
/** How many times the enlarged area fits into a side. */
const ZOOM = 4;
const ZOOM_COLOUR = '#d55e00';
const GAP_GREY = [200, 200, 200];

export async function drawImage(image: Image): Promise<Drawing> {
  const { title, detail = '', plane, range, isMapped, zoom } = image;
  const height = Math.round(WIDTH / aspectOf(plane));
  const colour = isMapped ? paintOnScale : paint;
  const width = Math.max(WIDTH, widthOf(`${title}  ${detail}`));
  const parts = [
    label(title, 0, TEXT_SIZE, { isBold: true }),
    label(detail, width, TEXT_SIZE, { isFaint: true, anchor: 'end' }),
    await embed(colour(plane, range), HEAD, height),
  ];
  let bottom = HEAD + height;
  if (zoom) {
    const [rows, cols] = zoom.map((middle, axis) => spanAround(middle, plane.shape[axis]));
    const [down, across] = [height / plane.shape[0], WIDTH / plane.shape[1]];
    parts.push(
      outline(cols[0] * across, HEAD + rows[0] * down, (cols[1] - cols[0]) * across, (rows[1] - rows[0]) * down),
      await embed(colour(crop(plane, [rows, cols]), range), bottom + GAP, height),
      outline(0, bottom + GAP, WIDTH, height),
    );
    bottom += GAP + height;
  }
  if (isMapped) {
    parts.push(await colourBar(range, bottom + GAP));
    bottom += 2 * GAP + BAR + TEXT_SIZE;
  }
  return { markup: html`${parts}`, width, height: bottom };
}

function spanAround(middle: number, length: number): Required<Span> {
  const extent = Math.ceil(length / ZOOM);
  const start = Math.min(Math.max(middle - (extent >> 1), 0), length - extent);
  return [start, start + extent];
}

function outline(x: number, y: number, width: number, height: number): Markup {
  return html`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="none" stroke="${ZOOM_COLOUR}" />`;
}

async function embed(picture: Picture, y: number, height: number): Promise<Markup> {
  return html`<image
    y="${y}"
    width="${WIDTH}"
    height="${height}"
    preserveAspectRatio="none"
    image-rendering="optimizeSpeed"
    style="image-rendering: pixelated"
    href="${await dataUrlOf(picture)}"
  />`;
}

async function colourBar(range: Range, y: number): Promise<Markup> {
  const steps = { data: Float64Array.from({ length: 256 }, (_, step) => step), shape: [1, 256, 1] };
  const [low, high] = range.map((end) => shortNumber(end, digitsFor(range)));
  const baseline = y + BAR + TEXT_SIZE;
  return html`${[
    await embed(paintOnScale(steps, [0, 255]), y, BAR),
    label(low, 0, baseline, { isFaint: true }),
    label(high, WIDTH, baseline, { isFaint: true, anchor: 'end' }),
  ]}`;
}

function paintOnScale({ data, shape: [height, width] }: Plane, range: Range): Picture {
  const viridis = scale({ color: { type: 'linear', scheme: 'viridis', domain: range, clamp: true } });
  const rgb = new Uint8Array(data.length * 3);
  data.forEach((value, at) => {
    rgb.set(Number.isNaN(value) ? GAP_GREY : Buffer.from((viridis.apply(value) as string).slice(1), 'hex'), 3 * at);
  });
  return { data: rgb, shape: [height, width, 3] };
}
