// The cuts between a clip's scenes. Each shot is solved by itself, so that none leaks into another.
import type { Run } from '../../../../pipeline/run.js';
import type { Grid } from '../grid.js';

/** A frame is compared by the means of this many cells along each side, each from a few of its entries. */
const CELLS = 12;
const LOOKS = 8;
/** The frames on either side of a cut that must show one scene. */
const STEADY = 2;
/** Across a cut, frames are at least this unlike, and this many times as unlike as those beside it. */
const CUT = { unlikeness: 0.35, jump: 3 };

/** The first frame of each shot. */
export async function findShots(grid: Grid, run: Run): Promise<number[]> {
  const [rows, cols, depth] = grid.shape;
  if (Math.min(rows, cols) < 2 * CELLS) return [0];
  const frames: { index: number; cells: Float64Array }[] = [];
  const look = (start: number, end: number): void => {
    for (let index = start; index < end; index++) {
      const cells = cellMeans(grid, index);
      if (cells.filter(Number.isFinite).length > cells.length / 3) frames.push({ index, cells });
    }
  };
  await run.inSlices(depth, look, (CELLS * LOOKS) ** 2);

  const steps = frames.slice(1).map(({ cells }, n) => unlikeness(frames[n].cells, cells));
  // At uneven times, a longer step explains a greater change.
  const moments = grid.time?.axis === 2 ? grid.time.moments : undefined;
  const lengthOf = (n: number): number => (moments ? moments[frames[n + 1].index] - moments[frames[n].index] : 1);
  const isCut = (step: number, n: number): boolean => {
    const near = Array.from({ length: 2 * STEADY + 1 }, (_, k) => n - STEADY + k);
    const beside = near
      .filter((k) => k !== n && k in steps)
      .map((k) => steps[k] * Math.max(lengthOf(n) / lengthOf(k), 1));
    return step > CUT.unlikeness && beside.length >= STEADY && beside.every((other) => step > CUT.jump * other);
  };
  // Frames that are lost at a cut are shared between the two shots.
  const cuts = steps.flatMap((step, n) => (isCut(step, n) ? [(frames[n].index + frames[n + 1].index + 1) >> 1] : []));
  return [0, ...cuts];
}

/** NaN for a cell in which no observation was met. */
function cellMeans({ shape: [rows, cols], values, gaps }: Grid, frame: number): Float64Array {
  const side = CELLS * LOOKS;
  const offsets = new Int32Array(side).map((_, i) => (i * rows) / side);
  const [sums, counts] = [new Float64Array(CELLS ** 2), new Float64Array(CELLS ** 2)];
  for (let j = 0; j < side; j++) {
    const column = rows * (Math.floor((j * cols) / side) + cols * frame);
    for (let i = 0, cell = CELLS * Math.floor(j / LOOKS); i < side; cell++) {
      let total = 0;
      let count = 0;
      for (const end = i + LOOKS; i < end; i++) {
        const known = +(gaps[column + offsets[i]] === 0);
        total += known * values[column + offsets[i]];
        count += known;
      }
      sums[cell] += total;
      counts[cell] += count;
    }
  }
  return sums.map((total, cell) => total / counts[cell]);
}

/** 1 less the size of the correlation, so that a flash or a change of band is no cut. NaN if it cannot be told. */
function unlikeness(first: Float64Array, second: Float64Array): number {
  let [count, a, b, aa, bb, ab] = [0, 0, 0, 0, 0, 0];
  for (let cell = 0; cell < first.length; cell++) {
    const x = first[cell];
    const y = second[cell];
    if (Number.isNaN(x + y)) continue;
    count++;
    a += x;
    b += y;
    aa += x * x;
    bb += y * y;
    ab += x * y;
  }
  // What rounding leaves of a flat frame's variance is no pattern.
  const [ofFirst, ofSecond] = [count * aa - a * a, count * bb - b * b].map((spread) => (spread > 1e-9 ? spread : NaN));
  return 1 - Math.abs(count * ab - a * b) / Math.sqrt(ofFirst * ofSecond);
}
