import { statSync } from 'node:fs';
import { formatOf, type FormatName } from 'dtnn/io';
import { kindOfPath } from 'dtnn/node';

/** A file that is not compressed, and has no more bytes than this, is read whole. */
const SMALL = 2 ** 23;

/** Whether an input may be worth reading by parts, from its name and its size: as an `array`, or as a `video`. */
export function kindOf(
  path: string,
  given: FormatName | undefined,
  atAnySize = false,
): 'array' | 'video' | 'other' | 'absent' {
  const [kind, format] = [kindOfPath(path), given ?? formatOf(path)];
  if (kind === 'absent' || kind === 'video') return kind;
  if (kind === 'pipe') return (format ?? 'y4m') === 'y4m' ? 'video' : 'other';
  if (kind !== 'file') return kind === 'store' && (given ?? 'zarr') === 'zarr' ? 'array' : 'other';
  const isLarge = atAnySize || statSync(path).size > SMALL;
  if (format === 'y4m' && isLarge) return 'video';
  return format === 'netcdf' || format === 'hdf5' || (format === 'npy' && isLarge) ? 'array' : 'other';
}

export function entriesIn(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}
