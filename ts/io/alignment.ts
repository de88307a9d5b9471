import { DtnnError } from '../base/errors.js';
import { entryCount } from '../base/tensor.js';
import type { Properties } from './format.js';
import { sameShape, transpose } from './support/layout.js';
import type { Mask } from './support/masks.js';

// A mask's file may store it turned or mirrored against the data. Both files then say how they lie.

type Affine = NonNullable<Properties['affine']>;

/** Axis i of the result is axis `order[i]`, run backwards if `flips[i]`. Further axes stay. */
interface Turn {
  order: readonly number[];
  flips: readonly boolean[];
}

/** The mask in the data's order, and what the user should know of how it got there. */
export interface Aligned {
  mask: Mask;
  note?: string;
}

function flip({ data, shape }: Mask, axis: number): Mask {
  const [length, run] = [shape[axis], entryCount(shape.slice(axis + 1))];
  const mirrored = (i: number): number => i + (length - 1 - 2 * (Math.floor(i / run) % length)) * run;
  return { data: data.map((_, i) => data[mirrored(i)]), shape };
}

function turn({ data, shape }: Mask, { order, flips }: Turn): Mask {
  const padded = [...shape, ...order.slice(shape.length).map(() => 1)];
  const moved = transpose(
    { data, shape: padded },
    padded.map((_, axis) => order.at(axis) ?? axis),
  );
  return flips.reduce((mask, isFlipped, axis) => (isFlipped ? flip(mask, axis) : mask), moved);
}

/** From stored to shown, for one of Exif's eight orientations. */
function exifTurn(code = 1): Turn {
  return { order: code > 4 ? [1, 0] : [0, 1], flips: [[3, 4, 7, 8].includes(code), [2, 3, 6, 7].includes(code)] };
}

function inverse({ order, flips }: Turn): Turn {
  const back = order.map((_, axis) => order.indexOf(axis));
  return { order: back, flips: back.map((axis) => flips[axis]) };
}

/** An image editor shows both pictures upright, so a mask that was painted there is matched as they are shown. */
export function alignPicture(mask: Mask, own: Properties, like: Properties, shape: readonly number[]): Aligned {
  const [from, to] = [own.appearance?.orientation, like.appearance?.orientation];
  if (from === to) return { mask };
  const turned = turn(turn(mask, exifTurn(from)), inverse(exifTurn(to)));
  return sameShape(turned.shape.slice(0, 2), shape.slice(0, 2))
    ? { mask: turned, note: 'The mask was matched to the picture as it is shown, by the Exif orientation.' }
    : { mask };
}

/** That of a volume, or of a map whose rows and columns come first. */
export function affineOf({ affine, raster }: Properties): Affine | undefined {
  if (affine || !raster?.transform || (raster.grid && !sameShape(raster.grid, [0, 1]))) return affine;
  const [x, a, b, y, c, d] = raster.transform;
  return [
    [b, a, 0, x + (a + b) / 2],
    [d, c, 0, y + (c + d) / 2],
    [0, 0, 1, 0],
  ];
}

const AXES = [0, 1, 2];

/** Two grids are one if their corners are within this share of a voxel. */
const TOLERANCE = 0.1;

function step(affine: Affine, axis: number): number[] {
  return affine.map((row) => row[axis]);
}

function cosine(first: readonly number[], second: readonly number[]): number {
  const product = first.reduce((sum, value, i) => sum + value * second[i], 0);
  return product / (Math.hypot(...first) * Math.hypot(...second));
}

/** For each axis of `to`, the axis of `from` that points most nearly along it. */
function nearestTurn(from: Affine, to: Affine): Turn {
  const cosines = AXES.map((axis) => AXES.map((other) => cosine(step(to, axis), step(from, other))));
  const order = cosines.map((row) => row.map(Math.abs).indexOf(Math.max(...row.map(Math.abs))));
  return { order, flips: order.map((other, axis) => cosines[axis][other] < 0) };
}

function coincide(from: Affine, shape: readonly number[], { order, flips }: Turn, to: Affine): boolean {
  if (!AXES.every((axis) => order.includes(axis))) return false;
  const last = order.map((axis) => (shape.at(axis) ?? 1) - 1);
  const place = (affine: Affine, index: readonly number[]): number[] =>
    affine.map((row) => index.reduce((sum, i, axis) => sum + i * row[axis], row[3]));
  const voxel = Math.min(...AXES.map((axis) => Math.hypot(...step(to, axis))));
  const corners = [[0, 0, 0], ...AXES.map((far) => AXES.map((axis) => (axis === far ? last[axis] : 0)))];
  return corners.every((corner) => {
    const index = corner.map((i, axis) => (flips[axis] ? last[axis] - i : i));
    const [here, there] = [
      place(to, corner),
      place(
        from,
        AXES.map((axis) => index[order.indexOf(axis)]),
      ),
    ];
    return Math.hypot(...here.map((value, i) => value - there[i])) <= TOLERANCE * voxel;
  });
}

/** What a program writes when it is given an array and no place: the axes as they are, from the origin. */
function isPlaceholder(affine: Affine): boolean {
  return affine.every((row, i) => row.every((value, j) => (i === j ? value > 0 : value === 0)));
}

/** The same grid in another order is turned. Another grid is applied by index, unless its axes point elsewhere. */
export function alignGrid(mask: Mask, from: Affine, to: Affine): Aligned {
  const nearest = nearestTurn(from, to);
  const isTurned = nearest.flips.includes(true) || !sameShape(nearest.order, AXES);
  if (coincide(from, mask.shape, nearest, to)) {
    if (!isTurned) return { mask };
    return { mask: turn(mask, nearest), note: 'The mask is stored in another orientation, and was turned to match.' };
  }
  if (!isTurned || nearest.order.includes(-1) || isPlaceholder(from) || isPlaceholder(to))
    return { mask, note: "The mask's file places it elsewhere than the data. It was applied entry by entry." };
  throw new DtnnError(
    'MASK_SHAPE',
    "The mask lies on another grid than the data, in another orientation. Resample it onto the data's grid.",
  );
}
