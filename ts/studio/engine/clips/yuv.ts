// An encoder takes RGB too, but Firefox then converts it by BT.601 and labels it BT.709, which shifts colours by up to 25 levels.
import type { FrameSize } from './footage.js';

/** The shares of red and of blue in luma. SMPTE 170M has those of BT.601. */
const MATRICES = { bt709: [0.2126, 0.0722], smpte170m: [0.299, 0.114] } as const;

export interface ColourSpace extends VideoColorSpaceInit {
  matrix: keyof typeof MATRICES;
}

/**
 * The colours of a canvas, in the matrix that a player takes whether or not the encoder passes the label on. Firefox labels all
 * H.264 as BT.709, and leaves other streams without a label, which means BT.601.
 */
export function colourSpaceFor(codec: string): ColourSpace {
  const matrix = codec === 'avc' ? 'bt709' : 'smpte170m';
  return { primaries: 'bt709', transfer: 'iec61966-2-1', matrix, fullRange: false };
}

const [LUMA_SCALE, CHROMA_SCALE] = [219 / 255, 224 / 255];

/** Planes of Y, Cb and Cr, the last two with a sample for 2 x 2 pixels. */
export function toI420(rgba: Uint8ClampedArray, { height, width }: FrameSize, { matrix }: ColourSpace): Uint8Array {
  const [ofRed, ofBlue] = MATRICES[matrix];
  const ofGreen = 1 - ofRed - ofBlue;
  const chroma = Math.ceil(height / 2) * Math.ceil(width / 2);
  const planes = new Uint8Array(height * width + 2 * chroma);
  for (let top = 0, sample = height * width; top < height; top += 2) {
    for (let left = 0; left < width; left += 2, sample++) {
      let blue = 0;
      let red = 0;
      for (let corner = 0; corner < 4; corner++) {
        const pixel = Math.min(top + (corner >> 1), height - 1) * width + Math.min(left + (corner & 1), width - 1);
        const luma = ofRed * rgba[4 * pixel] + ofGreen * rgba[4 * pixel + 1] + ofBlue * rgba[4 * pixel + 2];
        planes[pixel] = 16.5 + LUMA_SCALE * luma;
        red += rgba[4 * pixel] - luma;
        blue += rgba[4 * pixel + 2] - luma;
      }
      planes[sample] = 128.5 + (CHROMA_SCALE / (8 * (1 - ofBlue))) * blue;
      planes[sample + chroma] = 128.5 + (CHROMA_SCALE / (8 * (1 - ofRed))) * red;
    }
  }
  return planes;
}
