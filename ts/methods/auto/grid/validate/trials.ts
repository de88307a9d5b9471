// A trial is a small copy of a part of the grid, with some of its observations hidden.
import { seededRandom } from '../../../../base/random.js';
import { clamp, sum } from '../../../../base/statistics.js';
import { columnMajorStrides, entryCount } from '../../../../base/tensor.js';
import type { Run } from '../../../../pipeline/run.js';
import { tileSeed } from '../../../../pipeline/tiles/jobs.js';
import { MAX_CHANNELS } from '../../route/geometry.js';
import { isPicture, mayBeClip, mayBeLongSpectrum, missingShare, workOf, type Scene } from '../describe/scene.js';
import { byEffort } from '../estimators/estimator.js';
import { openEndsAt } from '../describe/gaps.js';
import { crop, HOLE, indexAt, OBSERVED, type Box, type Grid } from '../grid.js';
import { fillTrivially } from '../solve/plan.js';
import { hiddenWithin, hideHoles, hideScattered, holePattern, thinned, type Hidden, type Pattern } from './hide.js';

/** Hiding more would tell the weights better, but would make the errors seem larger than they are. */
const HIDDEN_SHARE = 0.08;
/** A trial has at least this many entries, and observations. That of a picture's slight damage may have fewer. */
const LEAST = { entries: 40_000, observations: 4000, aroundScratch: 16_000 };
const MAX_ENTRIES = 160_000;
const MAX_HOLE_ENTRIES = 400_000;
/** A trial of a hole that lasts through a clip has so many frames, and is at least so wide. */
const LASTING = { frames: 16, side: 50 };
const MAX_SCORED = 4000;
/** The width of the border that is not scored where a trial was cut out, since it lacks its neighbours. */
const RIM = 3;
/** Places are taken at these shares of the expected error, from calm to busy, so that any first few span the range. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const FIRST_RANK = 0.85;
const PLACES = 64;
const MOST_CUT = 0.45;

export interface Trial extends Hidden {
  grid: Grid;
  /** The kind of gap that its hidden entries stand for. */
  kind: number;
}

/** An endless sequence of trials for one kind of gap, each at a place that has a chance in proportion to its error. */
export class Trials {
  readonly kind: number;
  readonly #grid: Grid;
  readonly #scene: Scene;
  /** The holes to copy, for trials of that kind. */
  readonly #pattern: Pattern | undefined;
  /** Positions of gaps, from calm to busy, with how much the data changes around each. */
  readonly #places: { position: number; change: number }[];
  readonly #size: number[];
  #taken = 0;

  constructor(grid: Grid, kind: number, scene: Scene) {
    this.kind = kind;
    this.#grid = grid;
    this.#scene = scene;
    const sample = scene.sample.filter((position) => grid.gaps[position] === kind);
    if (kind === HOLE) this.#pattern = holePattern(grid, sample, scene.tied, scene.counts[HOLE] / sum(scene.counts));
    const seeds = this.#pattern?.seeds ?? sample;
    this.#size = kind === HOLE ? sizeForHoles(scene) : sizeForScattered(scene);
    const step = Math.ceil(seeds.length / clamp(Math.round((4 * grid.gaps.length) / this.entries), 8, PLACES));
    const places = seeds
      .filter((_, n) => n % step === 0)
      .map((position) => ({ position, ...survey(grid, this.#boxAround(position, this.#size)) }));
    // A place with next to no observations has nothing to hide.
    const enough = Math.max(...places.map(({ observed }) => observed)) / 4;
    this.#places = places.filter(({ observed }) => observed >= enough).sort((a, b) => a.change - b.change);
  }

  /** Of each trial. */
  get entries(): number {
    return entryCount(this.#size);
  }

  get isSmall(): boolean {
    return this.entries <= 2 * LEAST.entries;
  }

  /** How many to weigh estimators on. The entries of one hole err together, so holes need more, if time allows. */
  get batch(): number {
    const { entries, isSmall: small } = this;
    // Most of a trial of a lasting hole is hole, so it takes about as long as the fill of a large one does.
    const most = lastsInClip(this.#scene) ? 2 : 4;
    const forHoles = small ? most : clamp(Math.round(workOf(this.kind, this.#scene) / entries / 3), 2, most);
    return byEffort(this.#scene, 2, this.kind === HOLE ? forHoles : 2, small ? 6 : 3);
  }

  /** With `zoom`, they are that many times as wide. */
  async take(count: number, run: Run, zoom = 1): Promise<Trial[]> {
    const size = this.#size.map((length, axis) => (axis < 2 ? Math.round(length * zoom) : length));
    // Where holes are most of the grid they are large, and a small share would be one or two of them.
    const share = this.#pattern ? clamp(missingShare(this.#scene) / 2, HIDDEN_SHARE, 3 * HIDDEN_SHARE) : HIDDEN_SHARE;
    const boxes = Array.from({ length: this.#places.length > 0 ? count : 0 }, (_, n) => {
      const turn = ((this.#taken + n) * GOLDEN) % 1;
      const place = this.#placeAt((FIRST_RANK + turn) % 1);
      const box = this.#boxAround(place, size);
      if (this.#pattern) return withOtherEnds(box, openEndsAt(this.#grid, place), turn);
      return zoom > 1 ? atBorder(box, this.#grid.shape) : box;
    });
    return this.#makeAll(boxes, share, run);
  }

  /** Copies of the whole grid, with half as much hidden. */
  takeWhole(count: number, run: Run): Promise<Trial[]> {
    const box = { from: [0, 0, 0, 0], size: this.#grid.shape };
    return this.#makeAll(new Array<Box>(count).fill(box), HIDDEN_SHARE / 2, run);
  }

  /** The place up to which this share of the change lies. Trials thus go where the error is, however little of the grid. */
  #placeAt(rank: number): number {
    let left = rank * sum(this.#places.map(({ change }) => change + 1));
    return (this.#places.find(({ change }) => (left -= change + 1) <= 0) ?? this.#places[0]).position;
  }

  async #makeAll(boxes: readonly Box[], share: number, run: Run): Promise<Trial[]> {
    const trials = await Promise.all(boxes.map((box) => this.#make(box, this.#taken++, share, run)));
    return trials.filter(({ positions }) => positions.length > 0);
  }

  async #make(box: Box, nth: number, share: number, run: Run): Promise<Trial> {
    const [scene, { shape }] = [this.#scene, this.#grid];
    const grid = await crop(this.#grid, box, run);
    let observed = 0;
    await run.inSlices(grid.gaps.length, (start, end) => {
      for (let i = start; i < end; i++) {
        const known = +(grid.gaps[i] === OBSERVED);
        observed += known;
        grid.values[i] *= known;
      }
    });
    const [seed, count] = [tileSeed(scene.seed, 2 * nth + this.kind), observed * share];
    const inside = insideRim(box, shape);
    const hidden = this.#pattern
      ? thinned(await hideHoles(grid, this.#pattern, { box, inside, shape, count, seed }, run), MAX_SCORED)
      : hiddenWithin(
          thinned(hideScattered(grid, scene.tied, count, seededRandom(seed)), MAX_SCORED),
          grid.shape,
          inside,
        );
    if (scene.counts[HOLE] > 0) await fillTrivially(grid, scene, run);
    return { grid, kind: this.kind, ...hidden };
  }

  /** It stays within the position's shot. */
  #boxAround(position: number, wanted: readonly number[]): Box {
    const { shape, shots } = this.#scene;
    const index = indexAt(position, shape);
    const first = [0, 0, Math.max(...shots.filter((frame) => frame <= index[2])), 0];
    const end = [shape[0], shape[1], shots.find((frame) => frame > index[2]) ?? shape[2], shape[3]];
    const size = wanted.map((length, axis) => Math.min(length, end[axis] - first[axis]));
    const from = index.map((i, axis) => clamp(i - (size[axis] >> 1), first[axis], end[axis] - size[axis]));
    return { from, size };
  }
}

/** The lengths of a box of about this many entries and this depth, as square as the grid lets it be. */
function boxOf(entries: number, wantedDepth: number, shape: readonly number[], mostChannels = 2): number[] {
  const channels = shape[3] <= MAX_CHANNELS ? shape[3] : Math.min(shape[3], mostChannels);
  const pixels = entries / channels / Math.min(shape[2], wantedDepth);
  const cols = clamp(Math.round(Math.sqrt(pixels)), 1, shape[1]);
  const rows = clamp(4 * Math.round(pixels / cols / 4), 1, shape[0]);
  const depth = clamp(Math.round(entries / channels / rows / cols), 1, shape[2]);
  return [rows, cols, depth, channels];
}

function sizeForScattered(scene: Scene): number[] {
  const entries = clamp(LEAST.observations / (1 - missingShare(scene)), LEAST.entries, MAX_ENTRIES);
  // A long spectrum is modelled better than a short piece of it shows, so where time allows it is tried at length.
  if (scene.effort === 'best' && mayBeLongSpectrum(scene)) return boxOf(MAX_ENTRIES, 100, scene.shape);
  return boxOf(entries, entries / 40 ** 2, scene.shape);
}

function lastsInClip(scene: Scene): boolean {
  return scene.tied[2] && mayBeClip(scene) && scene.shape[2] >= 24;
}

/** Room for a typical hole, a copy of it, and the surroundings of both. */
function sizeForHoles(scene: Scene): number[] {
  const { shape, holeWidth, holeDepth, tied, change } = scene;
  // In a trial's few frames, motion uncovers a small piece of a lasting hole as the clip does the whole.
  if (lastsInClip(scene)) {
    const wanted = Math.max(2 * holeWidth, LASTING.side) ** 2 * LASTING.frames * shape[3];
    return boxOf(clamp(wanted, MAX_ENTRIES / 2, MAX_ENTRIES), LASTING.frames, shape);
  }
  const side = clamp(4 * holeWidth, 64, 640);
  const depth = Math.min(clamp(Math.max(4 * holeDepth, 80_000 / shape[0] / shape[1]), 16, 256), shape[2]);
  const entries = clamp(
    Math.min(side, shape[0]) * Math.min(side, shape[1]) * depth * Math.min(shape[3], MAX_CHANNELS),
    isPicture(scene) ? clamp(4 * workOf(HOLE, scene), LEAST.aroundScratch, LEAST.entries) : LEAST.entries,
    MAX_HOLE_ENTRIES,
  );
  // Only the trivial fill looks far along a long fourth axis. Where that is the calmest, it needs room to show it.
  const isCalmest = !tied[3] && change[3] === Math.min(...change);
  return boxOf(entries, depth, shape, isCalmest ? 2 * MAX_CHANNELS : 2);
}

/** Moves a box to the borders of the plane that it is near. Errors are large there, and boxes would seldom reach them. */
function atBorder({ from, size }: Box, shape: readonly number[]): Box {
  const moved = from.map((first, axis) => {
    const last = shape[axis] - size[axis];
    const nearer = first < last / 2 ? 0 : last;
    return axis < 2 && Math.abs(nearer - first) < size[axis] / 2 ? nearer : first;
  });
  return { from: moved, size };
}

/**
 * The copy of an open end goes to the far end of the trial. Each trial gives up another share of its length there, so
 * that they do not all try the same readings.
 */
function withOtherEnds({ from, size }: Box, open: readonly number[], share: number): Box {
  const cuts = size.map((length, axis) => (open[axis] === 0 ? 0 : Math.floor(MOST_CUT * share * length)));
  return {
    from: from.map((first, axis) => first + (open[axis] > 0 ? cuts[axis] : 0)),
    size: size.map((length, axis) => length - cuts[axis]),
  };
}

function insideRim({ from, size }: Box, shape: readonly number[]): Box {
  const rim = (axis: number, isCut: boolean): number => (isCut ? Math.min(RIM, size[axis] >> 3) : 0);
  const before = from.map((first, axis) => rim(axis, first > 0));
  const after = from.map((first, axis) => rim(axis, first + size[axis] < shape[axis]));
  return { from: before, size: size.map((length, axis) => length - before[axis] - after[axis]) };
}

/**
 * From a sample of a box: how many entries are observed, and the root mean square step between successive observations.
 * That is taken along the calmest axis, from which the gaps will be filled.
 */
function survey({ shape, values, gaps }: Grid, { from, size }: Box): { observed: number; change: number } {
  const LOOKS = 180;
  const strides = columnMajorStrides(shape);
  const random = seededRandom(0);
  const [squares, pairs] = [new Float64Array(3), new Float64Array(3)];
  let observed = 0;
  for (let n = 0; n < LOOKS; n++) {
    const axis = n % 3;
    if (shape[axis] === 1) continue;
    let [position, left] = [0, 0];
    for (let each = 0; each < 4; each++) {
      const index = from[each] + Math.floor(random() * size[each]);
      position += index * strides[each];
      if (each === axis) left = Math.min(24, shape[axis] - index);
    }
    let first = NaN;
    for (; left > 0; left--, position += strides[axis]) {
      if (gaps[position]) continue;
      if (Number.isNaN(first)) first = values[position];
      else {
        squares[axis] += (values[position] - first) ** 2;
        pairs[axis]++;
        break;
      }
    }
    observed += +!Number.isNaN(first);
  }
  const calmest = Math.min(1, ...squares.map((total, axis) => (pairs[axis] > 0 ? total / pairs[axis] : 1)));
  // Rounded, so that a change of units cannot reorder places that tie.
  return { observed, change: Math.round(1e3 * Math.sqrt(calmest)) };
}
