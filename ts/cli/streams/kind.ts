import { existsSync, statSync } from 'node:fs';
import { formatOf, type FormatName } from 'dtnn/io';
import { STANDARD_STREAM } from '../files/source.js';
import { isStore } from '../files/store.js';
import { containerOf } from '../files/video/containers.js';

/** A file that is not compressed, and has no more bytes than this, is read whole. */
const SMALL = 2 ** 23;

/** Whether an input may be worth reading by parts, from its name and its size: as an `array`, a `video`, or a `pipe` that may hold one. */
export function kindOf(
  path: string,
  given: FormatName | undefined,
  atAnySize = false,
): 'array' | 'video' | 'pipe' | 'other' | 'absent' {
  const format = given ?? formatOf(path);
  const stats = path !== STANDARD_STREAM && existsSync(path) ? statSync(path) : undefined;
  if (path === STANDARD_STREAM || stats?.isFIFO())
    return (format ?? 'y4m') === 'y4m' && !containerOf(path) ? 'pipe' : 'other';
  if (!stats) return 'absent';
  if (!stats.isFile()) return isStore(path) && (given ?? 'zarr') === 'zarr' ? 'array' : 'other';
  const isLarge = atAnySize || stats.size > SMALL;
  if (containerOf(path) || (format === 'y4m' && isLarge)) return 'video';
  return format === 'netcdf' || format === 'hdf5' || (format === 'npy' && isLarge) ? 'array' : 'other';
}

export function entriesIn(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}
