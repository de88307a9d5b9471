// The grids that new files are made from, where they copy another.
import { cut, slabsOf, whole } from '../../../base/regions.js';
import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import type { Target } from '../../format.js';
import { isDataType } from '../../support/dtypes.js';
import { checkDeclared } from '../../support/refusals.js';
import { historyWith, textIn, typed, type Attributes } from './attributes.js';
import { impliedFill } from './cf/packing.js';
import { ancestorsOf, isSameArray, leafOf, lookUp, type Grid, type GridArray, type Replacement } from './container.js';

const SEARCHED_AT_ONCE = 2 ** 22;

export function inMemory(
  name: string,
  { data, shape }: Tensor<NumericArray>,
  type: DataType,
  dimensions: readonly string[] | undefined,
  attributes: Attributes,
): GridArray {
  return { name, shape, type, dimensions, attributes, read: (region) => cut({ ...whole(shape), data }, region) };
}

/** With the groups that the arrays' paths need. Dimensions get names where the format must have them. */
export function toGrid(known: Grid['groups'], arrays: readonly GridArray[], { format }: Pick<Target, 'format'>): Grid {
  const groups = new Map(known);
  for (const path of arrays.flatMap(({ name }) => ancestorsOf(name).reverse())) {
    groups.set(path, groups.get(path) ?? new Map());
  }
  const named = (array: GridArray): GridArray => ({
    ...array,
    dimensions: array.dimensions ?? array.shape.map((_, axis) => `${leafOf(array.name)}_dim_${axis}`),
  });
  return { groups, arrays: format === 'hdf5' ? arrays : arrays.map(named) };
}

/** A grid mapping is only a holder of attributes, and GDAL's is a character. Here each is a number. */
function withNumericMappings(grid: Grid): GridArray[] {
  const mappings = grid.arrays.flatMap((array) =>
    (textIn(array.attributes, 'grid_mapping')?.match(/[^\s:]+/g) ?? []).map((name) => lookUp(grid, array, name)),
  );
  return grid.arrays.map((array) => {
    if (isDataType(array.type) || !mappings.includes(array)) return array;
    const attributes = new Map([...array.attributes].filter(([name]) => name !== '_FillValue'));
    return inMemory(array.name, { data: Int32Array.of(0), shape: [] }, 'int32', [], attributes);
  });
}

/** A grid without the arrays that cannot be copied into a new file. */
export function gridToCopy(grid: Grid, target: Pick<Target, 'format' | 'note' | 'history'>): Grid {
  const arrays = withNumericMappings(grid);
  const isCopied = ({ type, shape }: GridArray): boolean => isDataType(type) && !shape.includes(0);
  const lost = arrays.filter((array) => !isCopied(array)).map(({ name }) => name);
  if (lost.length) target.note(`The variables that hold no plain numbers are left out: ${lost.join(', ')}.`);
  for (const { name, shape } of arrays.filter(isCopied)) checkDeclared(name, shape, 'entries');
  const [groups, root] = [new Map(grid.groups), grid.groups.get('')];
  if (target.history !== undefined) groups.set('', new Map(root).set('history', historyWith(root, target.history)));
  return toGrid(groups, arrays.filter(isCopied), target);
}

/** The same, with one array replaced under each of its names. */
export function gridWith(source: Grid, old: GridArray, replacement: Replacement, target: Target): Grid {
  const { entries: data, dtype, attributes } = replacement;
  const replaced = (name: string): GridArray => ({
    ...inMemory(name, { data, shape: old.shape }, dtype, old.dimensions, attributes),
    hasDefaultFill: old.hasDefaultFill && !target.isNewType,
  });
  const arrays = source.arrays.map((array) =>
    isSameArray(array, old) ? replaced((array === old ? target.variable : undefined) ?? array.name) : array,
  );
  return gridToCopy({ ...source, arrays }, target);
}

async function holds(array: GridArray, value: number | bigint): Promise<boolean> {
  for (const slab of slabsOf(whole(array.shape), SEARCHED_AT_ONCE)) {
    if ((await array.read(slab)).includes(value as never)) return true;
  }
  return false;
}

/** Only NetCDF knows its default fill values, so an array that has any entry of one gets a `_FillValue`. */
export async function withFillsDeclared({ groups, arrays }: Grid): Promise<Grid> {
  const declared: GridArray[] = [];
  for (const array of arrays) {
    const fill = impliedFill(array);
    const attributes = new Map(array.attributes);
    if (fill !== undefined && array.shape.length > 0 && (await holds(array, fill))) {
      attributes.set('_FillValue', typed(array.type as DataType, [fill]));
    }
    declared.push({ ...array, attributes });
  }
  return { groups, arrays: declared };
}
