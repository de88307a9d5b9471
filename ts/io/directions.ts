// Which way the axes of a picture, a map or a scan point, so that a viewer can show it the right way round.
import type { Axis, Direction } from './dataset.js';
import type { Properties } from './format.js';
import type { Raster } from './support/raster.js';

type Towards = Direction['towards'];
type Directed = Map<number, Direction>;

/** The two ends of each of NIfTI's world axes, the negative one first. */
const ANATOMY = [
  ['left', 'right'],
  ['posterior', 'anterior'],
  ['inferior', 'superior'],
] as const;

/** Where the stored rows and columns advance to on the screen, for Exif's codes 1 to 8. */
const EXIF: readonly (readonly [Towards, Towards])[] = [
  ['down', 'right'],
  ['down', 'left'],
  ['up', 'left'],
  ['up', 'right'],
  ['right', 'down'],
  ['left', 'down'],
  ['left', 'up'],
  ['right', 'up'],
];

/** An oblique scan gets the nearest directions: the best aligned pair of a voxel axis and a world axis goes first. */
function ofScan(affine: NonNullable<Properties['affine']>): Directed {
  const pairs = [0, 1, 2].flatMap((axis) => {
    const step = Math.hypot(...affine.map((row) => row[axis]));
    return affine.map((row, world) => ({ axis, world, step, cosine: row[axis] / step }));
  });
  const [found, taken]: [Directed, Set<number>] = [new Map<number, Direction>(), new Set()];
  if (pairs.some(({ cosine }) => !Number.isFinite(cosine))) return found;
  for (const { axis, world, step, cosine } of pairs.sort((a, b) => Math.abs(b.cosine) - Math.abs(a.cosine))) {
    if (found.has(axis) || taken.has(world)) continue;
    found.set(axis, { towards: ANATOMY[world][Number(cosine > 0)], step });
    taken.add(world);
  }
  return found;
}

/** Unevenly spaced coordinates have no transform, and give their mean step. A rotated map has no directions. */
function ofMap({ grid, transform }: Raster, axes: readonly Axis[] = []): Directed {
  const [rows, columns] = grid ?? [0, 1];
  const meanStep = (axis: number): number => {
    const labels = axes.at(axis)?.labels ?? [];
    return (Number(labels.at(-1)) - Number(labels[0])) / (labels.length - 1);
  };
  const [across, down] = transform ? [transform[1], transform[5]] : [meanStep(columns), meanStep(rows)];
  if (!across || !down || transform?.[2] || transform?.[4]) return new Map();
  return new Map([
    [rows, { towards: down > 0 ? 'north' : 'south', step: Math.abs(down) }],
    [columns, { towards: across > 0 ? 'east' : 'west', step: Math.abs(across) }],
  ]);
}

function directedAxes({ affine, raster, appearance }: Properties, axes?: readonly Axis[]): Directed {
  if (affine) return ofScan(affine);
  if (appearance?.orientation)
    return new Map(EXIF[appearance.orientation - 1].map((towards, axis) => [axis, { towards, step: 1 }]));
  return raster ? ofMap(raster, axes) : new Map<number, Direction>();
}

/** One for each axis; nothing where the file gives none. */
export function directionsOf(
  properties: Properties,
  { shape, axes }: { shape: readonly number[]; axes?: readonly Axis[] },
): (Direction | null)[] | undefined {
  const found = directedAxes(properties, axes);
  return found.size > 0 ? shape.map((_, axis) => found.get(axis) ?? null) : undefined;
}
