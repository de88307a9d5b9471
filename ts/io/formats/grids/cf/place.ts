import { crsFromText, isGeographic, wktOf } from '../../../support/crs.js';
import { toTransform, type Crs, type Raster, type Wavelengths } from '../../../support/raster.js';
import { numbersIn, textIn, type Attribute, type Attributes } from '../attributes.js';
import { lookUp, type Grid, type GridArray } from '../container.js';
import type { Dimension } from './dimensions.js';

// CF places a grid by the coordinates of its cells' centres, and names the coordinate system in a "grid mapping": a
// variable of attributes. GDAL adds its own transform to those, which also holds a rotation.

const WGS_84 = 4326;

/** The outer edge of the first cell and the step, if the centres are evenly spaced. */
function spacingOf({ values = [], coordinate }: Dimension): [edge: number, step: number] | undefined {
  const [first, last] = [values[0], values[values.length - 1]];
  const step = (last - first) / (values.length - 1);
  const rounding = coordinate?.type === 'float32' ? 2 ** -22 * Math.max(Math.abs(first), Math.abs(last)) : 0;
  const isEven = values.every((value, i) => Math.abs(value - first - i * step) <= Math.abs(step) / 100 + rounding);
  return values.length > 1 && isEven ? [first - step / 2, step] : undefined;
}

/** In Zarr, GDAL gives the system in an attribute of the array itself, as JSON. */
function systemOfZarr({ attributes }: GridArray): Crs | undefined {
  try {
    const { wkt, url } = JSON.parse(textIn(attributes, '_CRS') ?? '') as { wkt?: string; url?: string };
    return crsFromText(wkt ?? url?.replace(/^.*\/EPSG\/0\//, 'EPSG:')) ?? {};
  } catch {
    return attributes.has('_CRS') ? {} : undefined;
  }
}

function crsOf(mapping: Attributes | undefined, isInDegrees: boolean): Crs | undefined {
  const [written, code] = [['spatial_ref', 'crs_wkt'], ['epsg_code']].map((names) =>
    crsFromText(names.map((name) => textIn(mapping, name)).find(Boolean)),
  );
  if (written ?? code) return { ...written, epsg: code?.epsg ?? written?.epsg };
  // Latitudes and longitudes that name no datum are taken as WGS 84, as most programs take them.
  if (isInDegrees) return { epsg: WGS_84, geographic: true };
  return mapping?.has('grid_mapping_name') ? {} : undefined;
}

function wavelengthsOf({ name, kind, coordinate, values }: Dimension): Wavelengths | undefined {
  const isWavelength = /wavelength/i.test(`${name} ${textIn(coordinate?.attributes, 'standard_name') ?? ''}`);
  if (kind !== 'band' || !isWavelength || !values) return undefined;
  return { centres: values, unit: textIn(coordinate?.attributes, 'units') };
}

/** Where an array lies and what its bands are, for other formats. `labels` are those of each axis. */
export function rasterOf(
  grid: Grid,
  array: GridArray,
  dimensions: readonly Dimension[],
  labels: readonly (string[] | undefined)[],
): Raster | undefined {
  const rows = dimensions.findIndex(({ kind }) => kind === 'latitude' || kind === 'y');
  const columns = dimensions.findIndex(({ kind }) => kind === 'longitude' || kind === 'x');
  if (rows < 0 || columns < 0) return undefined;
  const [y, x] = [dimensions[rows], dimensions[columns]];
  const mappingName = textIn(array.attributes, 'grid_mapping')?.split(':')[0];
  const mapping = mappingName ? lookUp(grid, array, mappingName)?.attributes : undefined;
  const [across, down] = [spacingOf(x), spacingOf(y)];
  // GDAL's transform goes stale when a grid is cut, so it counts only where the coordinates cannot tell.
  const isToldByCoordinates = [x, y].every(({ values = [] }) => values.length > 1);
  const declared = isToldByCoordinates ? [] : numbersIn(mapping, 'GeoTransform');
  const transform = toTransform(across && down ? [...across, 0, down[0], 0, down[1]] : declared);
  const bands = dimensions.length === 3 ? 3 - rows - columns : undefined;
  const wavelengths = bands === undefined ? undefined : wavelengthsOf(dimensions[bands]);
  const hasCoordinates = isToldByCoordinates || array.attributes.has('coordinates');
  return {
    grid: [rows, columns],
    transform,
    crs: transform && (systemOfZarr(array) ?? crsOf(mapping, y.kind === 'latitude' && x.kind === 'longitude')),
    unit: textIn(array.attributes, 'units'),
    wavelengths,
    bandNames: bands === undefined || wavelengths ? undefined : labels[bands],
    untranslated: !transform && hasCoordinates ? ['the coordinates, which are not evenly spaced'] : undefined,
  };
}

/** A dimension of a new array, with its coordinates if it has any. */
export interface NewDimension {
  name: string;
  values?: number[];
  attributes?: Record<string, Attribute | undefined>;
}

/** The rows and the columns of a raster. A rotated one has no coordinates along its axes. */
export function mapDimensions({ transform, crs }: Raster, rows: number, columns: number): NewDimension[] {
  if (!transform || transform[2] || transform[4]) return [{ name: 'y' }, { name: 'x' }];
  const centres = (length: number, edge: number, step: number): number[] =>
    Array.from({ length }, (_, i) => edge + (i + 0.5) * step);
  const [y, x] = [centres(rows, transform[3], transform[5]), centres(columns, transform[0], transform[1])];
  if (crs && isGeographic(crs)) {
    return [
      { name: 'lat', values: y, attributes: { standard_name: 'latitude', units: 'degrees_north', axis: 'Y' } },
      { name: 'lon', values: x, attributes: { standard_name: 'longitude', units: 'degrees_east', axis: 'X' } },
    ];
  }
  return [
    { name: 'y', values: y, attributes: { standard_name: 'projection_y_coordinate', axis: 'Y' } },
    { name: 'x', values: x, attributes: { standard_name: 'projection_x_coordinate', axis: 'X' } },
  ];
}

/** The attributes of a grid mapping. */
export function mappingAttributes({ transform, crs }: Raster): Record<string, Attribute | undefined> {
  return {
    grid_mapping_name: crs && isGeographic(crs) ? 'latitude_longitude' : undefined,
    crs_wkt: crs && wktOf(crs),
    spatial_ref: crs && wktOf(crs),
    epsg_code: crs?.epsg === undefined ? undefined : `EPSG:${crs.epsg}`,
    GeoTransform: transform?.join(' '),
  };
}
