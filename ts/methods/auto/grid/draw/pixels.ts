// Which pixels of a picture or a clip are holes.
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import { CELL } from './sites.js';

/** `texture::State` of the core. An ignored pixel is neither copied nor filled. */
export const [KNOWN, HOLE, IGNORED] = [0, 1, 2];

export interface PixelMap {
  /** The two lengths of the plane. The first is that whose neighbours lie closer in the problem's values. */
  size: number[];
  frames: number;
  channels: number;
  /** In the problem's values: along the plane's two axes, the frames and the channels. */
  strides: number[];
  /** Of each pixel, column-major. */
  states: Uint8Array;
  /** The number of holes' pixels in each cell, likewise. */
  counts: Uint8Array;
}

/** A pixel that has some of its channels is known, and so is a frame that is lost: the expected fill is best for both. */
export async function mapPixels({ values, excluded }: Problem, layout: Layout, run: Run): Promise<PixelMap> {
  const axes = layout[0].stride < layout[1].stride ? layout : [layout[1], layout[0], layout[2], layout[3]];
  const [[rows, cols, frames, channels], strides] = [
    axes.map(({ length }) => length),
    axes.map(({ stride }) => stride),
  ];
  const [cellRows, cellCols] = [Math.ceil(rows / CELL), Math.ceil(cols / CELL)];
  const [states, counts] = [new Uint8Array(rows * cols * frames), new Uint8Array(cellRows * cellCols * frames)];
  const isSeen = new Uint8Array(frames);
  const mapLines = (start: number, end: number): void => {
    for (let line = start; line < end; line++) {
      const [frame, j] = [line % frames, Math.floor(line / frames)];
      const [first, firstCell] = [rows * (j + cols * frame), cellRows * (Math.floor(j / CELL) + cellCols * frame)];
      let missing = 0;
      for (let i = 0, at = j * strides[1] + frame * strides[2]; i < rows; i++, at += strides[0]) {
        let channel = 0;
        while (channel < channels && Number.isNaN(values[at + channel * strides[3]])) channel++;
        if (channel < channels) continue;
        missing++;
        states[first + i] = excluded?.[at] ? IGNORED : HOLE;
        if (!excluded?.[at]) counts[firstCell + Math.floor(i / CELL)]++;
      }
      if (missing < rows) isSeen[frame] = 1;
    }
  };
  await run.inSlices(cols * frames, mapLines, rows);
  for (let frame = isSeen.indexOf(0); frame >= 0; frame = isSeen.indexOf(0, frame + 1)) {
    states.fill(KNOWN, frame * rows * cols, (frame + 1) * rows * cols);
    counts.fill(0, frame * cellRows * cellCols, (frame + 1) * cellRows * cellCols);
  }
  return { size: [rows, cols], frames, channels, strides, states, counts };
}
