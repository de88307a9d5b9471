// Firefox converts RGB by BT.601 and labels all H.264 as BT.709, which shifts colours by up to 25 levels. So that codec gets BT.709.
import type { FrameSize } from './footage.js';

/** The colours of a canvas, in the range that video most often has. */
export const BT709: VideoColorSpaceInit = {
  primaries: 'bt709',
  transfer: 'iec61966-2-1',
  matrix: 'bt709',
  fullRange: false,
};

/** Their shares in luma. */
const [RED, BLUE] = [0.2126, 0.0722];
const GREEN = 1 - RED - BLUE;
const [LUMA_SCALE, CHROMA_SCALE] = [219 / 255, 224 / 255];

/** Planes of Y, Cb and Cr, the last two with a sample for 2 x 2 pixels. */
export function toI420(rgba: Uint8ClampedArray, { height, width }: FrameSize): Uint8Array {
  const chroma = Math.ceil(height / 2) * Math.ceil(width / 2);
  const planes = new Uint8Array(height * width + 2 * chroma);
  for (let top = 0, sample = height * width; top < height; top += 2) {
    for (let left = 0; left < width; left += 2, sample++) {
      let blue = 0;
      let red = 0;
      for (let corner = 0; corner < 4; corner++) {
        const pixel = Math.min(top + (corner >> 1), height - 1) * width + Math.min(left + (corner & 1), width - 1);
        const luma = RED * rgba[4 * pixel] + GREEN * rgba[4 * pixel + 1] + BLUE * rgba[4 * pixel + 2];
        planes[pixel] = 16.5 + LUMA_SCALE * luma;
        red += rgba[4 * pixel] - luma;
        blue += rgba[4 * pixel + 2] - luma;
      }
      planes[sample] = 128.5 + (CHROMA_SCALE / (8 * (1 - BLUE))) * blue;
      planes[sample + chroma] = 128.5 + (CHROMA_SCALE / (8 * (1 - RED))) * red;
    }
  }
  return planes;
}
