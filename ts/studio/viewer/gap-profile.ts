import { drawingContext, find } from '../ui/dom.js';
import { themeColour } from '../ui/theme.js';

/** Draws the share of each slice that is missing as bars over the slider. Where slices share a bar, the worst shows. */
export function drawGapProfile(shares: Float32Array): void {
  const canvas = find('gap-profile', HTMLCanvasElement);
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const context = drawingContext(canvas);
  context.fillStyle = themeColour('gap');
  // Each bar is centred on the place where the slider's thumb stands for its slice.
  const step = width / Math.max(1, shares.length - 1);
  const spacing = step >= 4 ? 1 : 0;
  shares.forEach((share, slice) => {
    const left = Math.round((slice - 0.5) * step);
    const bar = Math.ceil(share * height);
    context.fillRect(left, height - bar, Math.max(1, Math.round((slice + 0.5) * step) - left - spacing), bar);
  });
}
