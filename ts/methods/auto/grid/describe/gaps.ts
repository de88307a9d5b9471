// The shape of the gaps: which axes they run right through, and which of them are holes.
import { seededRandom } from '../../../../base/random.js';
import { quantile } from '../../../../base/statistics.js';
import { columnMajorStrides } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { lineStart } from '../../../../pipeline/tiles/layout.js';
import { EXCLUDED, HOLE, indexAt, OBSERVED, SCATTERED, WANTED, type Grid } from '../grid.js';

const SAMPLE_SIZE = 1024;
/** Gaps are counted in blocks of this many entries, by which the nth is quickly found. */
const BLOCK = 256;
/** A kind of gap that is rarer than this is treated as the other. */
const TRIFLE = 0.004;
/** A hole is a run of gaps that would start by chance at fewer entries than this; or a whole line, as lines can be short. */
const CHANCE = { run: 1e-6, line: 1e-3 };
/** Gaps with this little between them touch, whatever the statistics say. */
const LEAST_RATE = 0.03;
/** The edges of holes alone can make a gap follow an observation this often. */
const EDGE_RATE = 0.08;

export interface GapProfile {
  /** The number of gaps of each kind, and at `OBSERVED` that of the observations. The kinds' shares are a sample's. */
  counts: number[];
  /** For each axis, whether a gap takes its whole line, as a dead pixel does in time and a lost pixel in colour. */
  tied: boolean[];
  /** The positions of an even sample of the gaps. */
  sample: number[];
  /** How wide a typical hole is in the plane, and how deep; 0 where holes run right through, or there are none. */
  holeWidth: number;
  holeDepth: number;
}

/** Also sets the kind of each gap of the grid. */
export async function profileGaps(grid: Grid, run: Run): Promise<GapProfile> {
  const { shape, gaps } = grid;
  const { observed, count, sample } = await sampleGaps(gaps, run);
  const rates = shape.map((_, axis) => chanceOfGap(grid, axis));
  const tied = shape.map((length, axis) => {
    const few = sample.filter((_, n) => n % 8 === 0);
    const isWhole = (position: number): boolean => runLength(grid, position, axis, length) === length;
    return length > 1 && rates[axis] < 1e-3 && few.filter(isWhole).length >= 0.98 * few.length;
  });
  const shortest = shape.map((length, axis) =>
    tied[axis] || axis === 3 ? Infinity : shortestHole(length, rates[axis]),
  );

  // Gaps that run through two axes are lost slices, whatever their spacing; and so are a picture's few lost lines.
  const isFree = [0, 1, 2].map((axis) => shape[axis] > 1 && !tied[axis]);
  const areLines = shape[2] === 1 && isFree[0] !== isFree[1] && rates[+isFree[1]] < EDGE_RATE;
  const slices = areLines || tied.slice(0, 3).filter(Boolean).length > 1;
  const inHole = (position: number): boolean =>
    slices || shortest.some((least, axis) => least < Infinity && runLength(grid, position, axis, least) >= least);
  let share = sample.filter(inHole).length / Math.max(sample.length, 1);
  if (share < TRIFLE) share = 0;
  // Where gaps do not fall at random, the short runs are only the edges of holes, and small holes.
  else if (share > 1 - 10 * TRIFLE || (share > 0.5 && Math.min(rates[0], shape[1] > 1 ? rates[1] : 1) < EDGE_RATE))
    share = 1;

  await run.inSlices(gaps.length, (start, end) => setKind(gaps, start, end, share === 1 ? HOLE : SCATTERED));
  if (share > 0 && share < 1) for (const axis of [0, 1, 2]) await markHoles(grid, axis, shortest[axis], run);
  const holes = sample.filter((position) => gaps[position] === HOLE);
  const [holeWidth, holeDepth] = [typicalRun(grid, holes, [0, 1]), typicalRun(grid, holes, [2])];
  return { counts: [observed, count * (1 - share), count * share], tied, sample, holeWidth, holeDepth };
}

function setKind(gaps: Uint8Array, start: number, end: number, kind: number): void {
  for (let i = start; i < end; i++) gaps[i] = (gaps[i] & EXCLUDED) | (kind * +((gaps[i] & WANTED) > 0));
}

/** The shortest run along these axes through each position, at the 70th percentile. */
function typicalRun(grid: Grid, positions: readonly number[], axes: readonly number[]): number {
  const shortest = (position: number): number =>
    Math.min(...axes.map((axis) => runLength(grid, position, axis, 4096)).filter((n, i) => n < grid.shape[axes[i]]));
  const typical = quantile(positions.filter((_, n) => n % Math.ceil(positions.length / 100) === 0).map(shortest), 0.7);
  return Number.isFinite(typical) ? typical : 0;
}

/** The length of the run of gaps through a position, up to `most`. */
function runLength({ shape, gaps }: Grid, position: number, axis: number, most: number): number {
  let stride = 1;
  for (let inner = 0; inner < axis; inner++) stride *= shape[inner];
  const index = Math.floor(position / stride) % shape[axis];
  let length = 1;
  for (let i = 1; i <= index && length < most && gaps[position - i * stride] & WANTED; i++) length++;
  for (let i = 1; index + i < shape[axis] && length < most && gaps[position + i * stride] & WANTED; i++) length++;
  return length;
}

async function sampleGaps(gaps: Uint8Array, run: Run): Promise<{ observed: number; count: number; sample: number[] }> {
  const counts = new Uint16Array(Math.ceil(gaps.length / BLOCK));
  let observed = 0;
  await run.inSlices(counts.length, (start, end) => (observed += countBlocks(gaps, counts, start, end)), BLOCK);
  const count = counts.reduce((total, inBlock) => total + inBlock, 0);
  return { observed, count, sample: evenSample(gaps, counts, count) };
}

/** Counts the gaps to fill in each of these blocks, and returns the number of their observations. */
function countBlocks(gaps: Uint8Array, counts: Uint16Array, start: number, end: number): number {
  let observed = 0;
  for (let block = start; block < end; block++) {
    let count = 0;
    for (let i = block * BLOCK, last = Math.min(i + BLOCK, gaps.length); i < last; i++) {
      count += +((gaps[i] & WANTED) > 0);
      observed += +(gaps[i] === OBSERVED);
    }
    counts[block] = count;
  }
  return observed;
}

function evenSample(gaps: Uint8Array, counts: Uint16Array, count: number): number[] {
  const size = Math.min(count, SAMPLE_SIZE);
  const random = seededRandom(0);
  const sample: number[] = [];
  for (let n = 0, block = 0, before = 0; n < size; n++) {
    const rank = Math.floor(((n + random()) * count) / size);
    while (before + counts[block] <= rank) before += counts[block++];
    let position = block * BLOCK - 1;
    for (let seen = before; seen <= rank;) seen += +((gaps[++position] & WANTED) > 0);
    sample.push(position);
  }
  return sample;
}

/** How often a gap follows an observation along an axis. Holes hardly add to it, so it is the rate of scattered gaps. */
function chanceOfGap({ shape, gaps }: Grid, axis: number): number {
  const stride = columnMajorStrides(shape)[axis];
  const random = seededRandom(axis);
  let [pairs, followed] = [0, 0];
  for (let tries = 0; tries < 100_000 && pairs < 2000 && shape[axis] > 1; tries++) {
    const position = Math.floor(random() * gaps.length);
    if (gaps[position] || Math.floor(position / stride) % shape[axis] === shape[axis] - 1) continue;
    pairs++;
    followed += +((gaps[position + stride] & WANTED) > 0);
  }
  return followed / (pairs + 1);
}

function shortestHole(length: number, rate: number): number {
  const lengthAt = (chance: number): number => Math.ceil(Math.log(chance) / Math.log(Math.max(rate, LEAST_RATE)));
  if (lengthAt(CHANCE.run) <= length) return lengthAt(CHANCE.run);
  return length > 4 && lengthAt(CHANCE.line) <= length ? length : Infinity;
}

function markHoles({ shape, gaps }: Grid, axis: number, least: number, run: Run): Promise<void> {
  const [length, stride] = [shape[axis], columnMajorStrides(shape)[axis]];
  const markLines = (start: number, end: number): void => {
    for (let line = start; line < end; line++) {
      const first = lineStart(line, length, stride);
      // Any run of that length covers one of the indices that are looked at.
      for (let i = least - 1; i < length; i += least) {
        if (!(gaps[first + i * stride] & WANTED)) continue;
        let from = i;
        while (from > 0 && gaps[first + (from - 1) * stride] & WANTED) from--;
        while (i < length && gaps[first + i * stride] & WANTED) i++;
        if (i - from >= least) for (; from < i; from++) gaps[first + from * stride] = HOLE;
      }
    }
  };
  return run.inSlices(least <= length ? gaps.length / length : 0, markLines, length);
}

/** For each axis, -1 if the hole at a position runs out at its start and not at its end, 1 for the reverse, else 0. */
export function openEndsAt({ shape, gaps }: Grid, position: number): number[] {
  const index = indexAt(position, shape);
  return columnMajorStrides(shape).map((stride, axis) => {
    const runsOut = (way: number, steps: number): number => {
      for (let n = 1; n <= steps; n++) if (gaps[position + way * n * stride] !== HOLE) return 0;
      return way;
    };
    return runsOut(-1, index[axis]) + runsOut(1, shape[axis] - 1 - index[axis]);
  });
}
