import { whole, type Region } from '../../../base/regions.js';
import type { Variable } from '../../dataset.js';
import type { Contents } from '../../format.js';
import { checkDeclared } from '../../support/refusals.js';
import { numbersOf, type NumberArray } from '../../support/values.js';
import { chooseVariable } from '../../support/variables.js';
import { textIn } from './attributes.js';
import { describeDimension, dimensionsOf } from './cf/dimensions.js';
import { marksGaps, packingOf, reinterpret, type Packing } from './cf/packing.js';
import { rasterOf } from './cf/place.js';
import { isSameArray, leafOf, lookUp, type Grid, type GridArray } from './container.js';

/** The attributes by which CF lets one variable name those that describe it. */
const REFERENCES = ['coordinates', 'bounds', 'climatology', 'grid_mapping', 'ancillary_variables', 'cell_measures'];

export function variablesOf({ arrays }: Grid): Variable[] {
  return arrays.map(({ name, shape, type }) => ({ name, shape, type }));
}

/** The names of the arrays that only describe others: coordinates, their bounds, errors and flags; and links. */
function auxiliaries(grid: Grid): Set<string> {
  const names = new Set<string>();
  for (const array of grid.arrays) {
    const { name, dimensions, attributes } = array;
    const isCoordinate = dimensions?.length === 1 && dimensions[0] === leafOf(name);
    const isAlias = grid.arrays.find((other) => isSameArray(other, array)) !== array;
    if (isCoordinate || isAlias || attributes.has('flag_meanings')) names.add(name);
    const words = REFERENCES.flatMap((key) => textIn(attributes, key)?.match(/[^\s:]+/g) ?? []);
    for (const word of words) names.add(lookUp(grid, array, word)?.name ?? '');
  }
  return names;
}

/** A path may start with a slash, and a name that only one group has needs no path. */
function fullName({ arrays }: Grid, wanted: string): string {
  const path = wanted.replace(/^\//, '');
  const matches = arrays.filter(({ name }) => leafOf(name) === wanted);
  return matches.length === 1 && !arrays.some(({ name }) => name === path) ? matches[0].name : path;
}

/** The mask is left out where nothing is marked. NaN needs none. */
function findGaps(
  stored: NumberArray,
  { markers, valid: [min, max] }: Packing,
): { mask?: Uint8Array; invalid: number } {
  let [mask, invalid]: [Uint8Array | undefined, number] = [undefined, 0];
  for (let i = 0; i < stored.length; i++) {
    const value = stored[i];
    let isMarked = false;
    for (let k = 0; k < markers.length; k++) isMarked ||= value === markers[k];
    if (!isMarked && !(value < min || value > max)) continue;
    if (!isMarked) invalid++;
    (mask ??= new Uint8Array(stored.length).fill(1))[i] = 0;
  }
  return { mask, invalid };
}

async function descriptionOf(grid: Grid, array: GridArray): Promise<Pick<Contents, 'axes' | 'hints' | 'raster'>> {
  const dimensions = await dimensionsOf(grid, array);
  const classes = array.attributes.has('flag_values') && !array.attributes.has('flag_masks');
  const kind = classes ? ({ kind: 'class' } as const) : undefined;
  if (!dimensions) return kind ? { hints: kind } : {};
  const described = dimensions.map(describeDimension);
  const axes = described.map(({ axis }) => axis);
  const labels = axes.map((axis) => axis.labels);
  return {
    axes,
    hints: { axes: described.map(({ hint }) => hint), ...kind },
    raster: rasterOf(grid, array, dimensions, labels),
  };
}

/** The array that is wanted, or the only one that could be the data, with all that is known of it but its entries. */
export async function chooseArray(
  grid: Grid,
  wanted: string | undefined,
): Promise<{ array: GridArray; known: Omit<Contents<never>, 'data'> & { variable: string; notes: string[] } }> {
  const name = wanted === undefined ? undefined : fullName(grid, wanted);
  const { index, choice } = chooseVariable(variablesOf(grid), name, auxiliaries(grid));
  const array = grid.arrays[index];
  checkDeclared(array.name, array.shape, 'entries');
  const { dtype, scaling, gap } = packingOf(array);
  const shape = array.shape.length ? array.shape : [1];
  const nodata = gap === undefined ? {} : { nodata: Number(gap) };
  const unit = textIn(array.attributes, 'units');
  const described = { ...(unit && { unit }), ...(await descriptionOf(grid, array)) };
  return { array, known: { shape, dtype, scaling, ...nodata, ...choice, ...described } };
}

/** The stored entries of a region, with a mask of its gaps, of which `invalid` lie outside the valid range. */
export async function readEntries(
  array: GridArray,
  region: Region,
): Promise<Pick<Contents, 'data' | 'mask'> & { invalid: number }> {
  const packing = packingOf(array);
  const data = reinterpret(await array.read(region), array.type, packing.dtype);
  const { mask, invalid } = marksGaps(packing) ? findGaps(numbersOf(data), packing) : { invalid: 0 };
  return { data, mask: mask && { data: mask, shape: region.shape.length ? [...region.shape] : [1] }, invalid };
}

/** Reads the whole of one array. */
export async function readGrid(
  grid: Grid,
  wanted: string | undefined,
): Promise<Contents<never> & { variable: string }> {
  const { array, known } = await chooseArray(grid, wanted);
  const { invalid, ...entries } = await readEntries(array, whole(array.shape));
  if (invalid) known.notes.push(`${invalid} entries lie outside the valid range of ${array.name}, and so are gaps.`);
  return { ...entries, ...known };
}
