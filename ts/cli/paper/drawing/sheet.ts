// A figure as one SVG file, which needs no other file and runs no script.
import { oneLine } from '../../evaluation/formats.js';
import { html, type Markup } from '../../evaluation/html.js';
import type { Figure } from '../figure.js';
import { drawChart } from './chart.js';
import { drawImage } from './image.js';
import { label, widthOf, type Drawing } from './text.js';

/** In pixels. */
const GAP = 16;
const LINE = 18;
const TITLE_SIZE = 16;

export async function drawFigure({ title, notes, columns, panels }: Figure): Promise<string> {
  const drawings = await Promise.all(
    panels.map(async (panel) => ('plane' in panel ? drawImage(panel) : drawChart(panel))),
  );
  const parts: Markup[] = [
    label(title, GAP, GAP + TITLE_SIZE, { size: TITLE_SIZE, isBold: true }),
    ...notes.map((note, at) => label(note, GAP, GAP + TITLE_SIZE + LINE * (at + 1), { isFaint: true })),
  ];
  let width = 2 * GAP + Math.max(widthOf(title, TITLE_SIZE), ...notes.map((note) => widthOf(note)));
  let top = 2 * GAP + TITLE_SIZE + LINE * notes.length;
  for (let first = 0; first < drawings.length; first += columns) {
    const row: Drawing[] = drawings.slice(first, first + columns);
    let left = GAP;
    for (const drawing of row) {
      parts.push(html`<g transform="translate(${left},${top})">${drawing.markup}</g>`);
      left += drawing.width + GAP;
    }
    width = Math.max(width, left);
    top += Math.max(...row.map(({ height }) => height)) + GAP;
  }
  return html`<svg
    xmlns="http://www.w3.org/2000/svg"
    width="${width}"
    height="${top}"
    viewBox="0 0 ${width} ${top}"
    font-family="sans-serif"
    color="#222"
  >
    <title>${oneLine(title)}</title>
    <rect width="100%" height="100%" fill="white" />
    ${parts}
  </svg> `.source;
}
