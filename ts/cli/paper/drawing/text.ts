import { oneLine } from '../../evaluation/formats.js';
import { html, type Markup } from '../../evaluation/html.js';

/** A panel, with its corner at the origin. Sizes are in pixels. */
export interface Drawing {
  markup: Markup;
  width: number;
  height: number;
}

interface Style {
  size?: number;
  isBold?: boolean;
  isFaint?: boolean;
  anchor?: 'start' | 'end';
}

export const TEXT_SIZE = 12;
/** The room for a panel's title. */
export const HEAD = 20;

/** XML cannot hold control characters, even escaped. */
export function label(text: string, x: number, y: number, style: Style = {}): Markup {
  const { size = TEXT_SIZE, anchor = 'start' } = style;
  const [weight, colour] = [style.isBold ? 'bold' : 'normal', style.isFaint ? '#555' : '#222'];
  // prettier-ignore
  return html`<text x="${x}" y="${y}" font-size="${size}" font-weight="${weight}" fill="${colour}" text-anchor="${anchor}">${oneLine(text)}</text>`;
}

/** A generous guess, since the viewer picks the font. */
export function widthOf(text: string, size = TEXT_SIZE): number {
  return Math.ceil(0.6 * size * text.length);
}
