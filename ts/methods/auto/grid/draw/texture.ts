// Texture for the holes of a picture or a clip: one job for each site, and each run of frames.
import { clamp } from '../../../../base/statistics.js';
import type { FloatArray } from '../../../../base/tensor.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import { inOrder, tileSeed } from '../../../../pipeline/tiles/jobs.js';
import type { Texturing } from '../../route/texture.js';
import { findShots } from '../describe/shots.js';
import { emptyGrid, type Grid } from '../grid.js';
import { HOLE, IGNORED, KNOWN, type PixelMap } from './pixels.js';
import { lengthsOf, overlap, type Rectangle, type Site } from './sites.js';

/** The most frames of one job. The next starts with its last, and carries that one's texture on. */
const WINDOW = 64;

/** One version of the data, as far as it is drawn. */
interface Canvas extends PixelMap {
  problem: Problem;
  values: FloatArray;
  /** Whether the expected fill has taken what other frames show. If not, that is copied too. */
  followsMotion: boolean;
}

/** A site's crop over a run of frames. */
interface Block extends Grid {
  first: number;
  states: Uint8Array;
}

/** Draws over the holes of `values`, which are laid out as the problem's. */
export async function drawTexture(
  problem: Problem,
  values: FloatArray,
  { pixels, sites, followsMotion = false }: Texturing & Partial<Pick<Canvas, 'followsMotion'>>,
  seed: number,
  onProgress: (share: number) => void,
  run: Run,
): Promise<void> {
  const canvas = {
    ...pixels,
    states: problem.draws > 1 ? pixels.states.slice() : pixels.states,
    problem,
    values,
    followsMotion,
  };
  const started: Promise<void>[] = [];
  // A site waits for those before it that it can see or be seen by, so the bits do not depend on the workers.
  const start = (n: number): Promise<void> => {
    const { core, crop } = sites[n];
    // By its place, so that marking one more hole leaves the others as they were.
    const own = tileSeed(seed, core.from[0] + pixels.size[0] * core.from[1]);
    const before = started.filter((_, m) => overlap(sites[m].core, crop) || overlap(sites[m].crop, core));
    return (started[n] = Promise.all(before).then(() => drawSite(canvas, sites[n], own, run)));
  };
  await inOrder(sites.length, run, start, (_, n) => onProgress((n + 1) / sites.length));
}

async function drawSite(canvas: Canvas, site: Site, seed: number, run: Run): Promise<void> {
  const { frames, channels, states, followsMotion } = canvas;
  let goesOn = await takeEarlierDraw(canvas, site.core, run);
  for (let first = 0; first < frames;) {
    let block = await gather(canvas, site, first, Math.min(WINDOW, frames - first), run);
    const cut = frames > 1 ? (await findShots(block, run)).at(1) : undefined;
    if (cut) block = await gather(canvas, site, first, cut, run);
    const [rows, cols, count] = block.shape;
    if (block.states.includes(HOLE)) {
      const shape = [rows, cols, count * channels];
      const inputs = { shape, channels, estimate: block.values, states: block.states, goesOn, followsMotion, seed };
      const { estimate } = await run.lane.run({ task: 'drawTexture', inputs });
      await scatter(canvas, site, block, estimate, run);
    }
    goesOn = !cut && first + count < frames;
    first += count - +goesOn;
  }
  await forEachPixel(canvas, site.core, 0, frames, run, (_, pixel) => {
    if (states[pixel] === HOLE) states[pixel] = KNOWN;
  });
}

/** Calls `visit` with each pixel's number in the rectangle and in the canvas, and its position in the values. */
function forEachPixel(
  { size, strides }: Canvas,
  rectangle: Rectangle,
  first: number,
  frames: number,
  run: Run,
  visit: (own: number, pixel: number, position: number) => void,
): Promise<void> {
  const [[rows, cols], [top, left]] = [lengthsOf(rectangle), rectangle.from];
  const visitLines = (start: number, end: number): void => {
    for (let line = start; line < end; line++) {
      const [j, frame] = [left + (line % cols), first + Math.floor(line / cols)];
      const [pixel, position] = [
        top + size[0] * (j + size[1] * frame),
        top * strides[0] + j * strides[1] + frame * strides[2],
      ];
      for (let i = 0; i < rows; i++) visit(line * rows + i, pixel + i, position + i * strides[0]);
    }
  };
  return run.inSlices(cols * frames, visitLines, 4 * rows);
}

/** Another site's holes are ignored until they are drawn. */
async function gather(canvas: Canvas, { core, crop }: Site, first: number, frames: number, run: Run): Promise<Block> {
  const { values, channels, strides, problem } = canvas;
  const [[rows, cols], { offset, span }] = [lengthsOf(crop), problem.scale];
  const [grid, states] = [emptyGrid([rows, cols, frames, channels]), new Uint8Array(rows * cols * frames)];
  await forEachPixel(canvas, crop, first, frames, run, (own, pixel, position) => {
    const state = canvas.states[pixel];
    const [i, j] = [crop.from[0] + (own % rows), crop.from[1] + (Math.floor(own / rows) % cols)];
    const isOwn = state === HOLE && i >= core.from[0] && i < core.to[0] && j >= core.from[1] && j < core.to[1];
    grid.gaps[own] = states[own] = state === KNOWN || isOwn ? state : IGNORED;
    for (let c = 0; c < channels; c++)
      grid.values[own + c * states.length] = (values[position + c * strides[3]] - offset) / span || 0;
  });
  return { ...grid, first, states };
}

/** Copied colours may be made lighter or darker, but not beyond those that the picture has. */
function scatter(canvas: Canvas, { crop }: Site, block: Block, estimate: FloatArray, run: Run): Promise<void> {
  const { values, channels, strides, problem } = canvas;
  const { offset, span } = problem.scale;
  const [low, high] = [problem.lowest, problem.highest].map((end) => clamp(end, ...problem.limits));
  const { first, shape, states } = block;
  return forEachPixel(canvas, crop, first, shape[2], run, (own, _, position) => {
    for (let c = 0; c < channels && states[own] === HOLE; c++)
      values[position + c * strides[3]] = clamp(offset + span * estimate[own + c * states.length], low, high);
  });
}

/** In a stream, the window before has drawn this one's first frame. Tells whether it has drawn all of these holes. */
async function takeEarlierDraw(canvas: Canvas, core: Rectangle, run: Run): Promise<boolean> {
  const { values, states, channels, strides, problem } = canvas;
  const { earlier } = problem;
  if (!earlier) return false;
  let isWhole = true;
  await forEachPixel(canvas, core, 0, 1, run, (_, pixel, position) => {
    for (let c = 0, at = position; c < channels && states[pixel] === HOLE; c++, at += strides[3]) {
      if (Number.isNaN(earlier[at])) isWhole = false;
      else values[at] = earlier[at];
    }
  });
  return isWhole;
}
