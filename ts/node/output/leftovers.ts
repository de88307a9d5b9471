import { existsSync, lstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { companions } from '../../io/index.js';
import { indexByStem, isPicture, neighboursOf } from '../input/folder.js';

/** An old file that programs would read together with a new output, though it belongs to what was there before. */
export interface Leftover {
  path: string;
  /** The output that it would be read with. */
  beside: string;
  /** The name under which it does no harm. Without one it may be another file's, and stays. */
  newPath?: string;
}

const isHeader = (name: string): boolean => /\.hdr$/i.test(name);

/** GDAL's statistics, masks and overviews, and ENVI's statistics, which go by the whole name of their raster. */
const DERIVED = ['.aux.xml', '.msk', '.ovr', '.msk.ovr', '.sta'];

function unusedName(path: string): string {
  let name = `${path}.old`;
  for (let count = 2; existsSync(name) || existsSync(`${name}.hdr`); count++) name = `${path}.old${count}`;
  return name;
}

/** A header that is replaced goes with its old data, so that the two still open. */
function oldPair(header: string, data: readonly string[]): Leftover[] {
  const moved = data.map((path) => ({ path, beside: header, newPath: unusedName(path) }));
  const isLink = lstatSync(header).isSymbolicLink();
  return moved.length === 1 && !isLink
    ? [...moved, { path: header, beside: header, newPath: `${moved[0].newPath}.hdr` }]
    : moved;
}

/** For the files of one output, which share a folder. */
export function findLeftovers(outputs: readonly string[]): Leftover[] {
  const folder = dirname(outputs[0]);
  const isPair = outputs.some(isHeader);
  const rasters = outputs.filter((path) => isPair || isPicture(path));
  if (!rasters.length) return [];
  const ours = new Set(outputs.map((path) => basename(path)));
  const others = neighboursOf(outputs[0]).filter((name) => !ours.has(name));
  const [present, sameStem] = [new Set(others), indexByStem(others)];
  const isDerived = (name: string): boolean => DERIVED.some((suffix) => name.toLowerCase().endsWith(suffix));

  return rasters.flatMap((beside) => {
    const name = basename(beside);
    const related = companions(name, sameStem(name)).filter((other) => !isDerived(other) && !/\.prj$/i.test(other));
    const paths = related.map((other) => join(folder, other));
    if (isHeader(name)) {
      // Where the data file is replaced too, the old header was its own.
      const hasNewData = existsSync(beside) && outputs.some((path) => !existsSync(path));
      return hasNewData
        ? oldPair(
            beside,
            paths.filter((path) => !existsSync(`${path}.hdr`)),
          )
        : [];
    }
    const derived = DERIVED.filter((suffix) => present.has(name + suffix)).map((suffix) => beside + suffix);
    // A world file may have been put there for an output that is yet to be made, and a .wld file may be any picture's.
    const isOwn = (path: string): boolean =>
      isHeader(path) ? basename(path).length > name.length : existsSync(beside) && !/\.wld$/i.test(path);
    return [
      ...derived.map((path) => ({ path, beside, newPath: unusedName(path) })),
      ...paths.map((path) => ({ path, beside, newPath: isOwn(path) ? unusedName(path) : undefined })),
    ];
  });
}
