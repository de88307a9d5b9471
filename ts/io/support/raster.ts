/** A value is `stored * slope + intercept`. */
export interface Scaling {
  slope: number;
  intercept: number;
}

/**
 * From a column and a row, counted from the outer corner of the first pixel, to the map, in GDAL's order:
 * x = t[0] + t[1] column + t[2] row, and y = t[3] + t[4] column + t[5] row.
 */
export type Transform = readonly [number, number, number, number, number, number];

/** A coordinate system. With neither field, the file defines it in terms that only its own format has. */
export interface Crs {
  epsg?: number;
  /** Well-known text, of OGC or of ESRI. */
  wkt?: string;
  /** Whether x and y are longitude and latitude. */
  geographic?: boolean;
}

export interface Wavelengths {
  /** One for each band. */
  centres: number[];
  /** Full widths at half maximum. */
  widths?: number[];
  /** As the file spells it, such as `Nanometers` or `um`. */
  unit?: string;
}

/** Where a grid lies and what its bands measure, in terms that pass from one format to another. */
export interface Raster {
  /** The axes of the rows and of the columns, if they are not the first two. Any other axis holds bands. */
  grid?: readonly [rows: number, columns: number];
  transform?: Transform;
  crs?: Crs;
  /** One for all bands, or one for each. The dataset's values have not been through it. */
  scalings?: Scaling[];
  /** Of the values, after scaling. */
  unit?: string;
  wavelengths?: Wavelengths;
  bandNames?: string[];
  /** What else places the grid, and only its own format can hold, in words for a note. */
  untranslated?: string[];
}

/** Nothing where the numbers do not make a grid. */
export function toTransform(numbers: readonly number[]): Transform | undefined {
  const [x, a, b, y, c, d] = numbers;
  return numbers.length === 6 && numbers.every(Number.isFinite) && a * d !== b * c ? [x, a, b, y, c, d] : undefined;
}

/** Whether so many longitudes, this many degrees apart, go round the globe. The last may repeat the first. */
export function goesRound(count: number, step: number): boolean {
  const spare = count - 360 / Math.abs(step);
  return count > 2 && spare > -0.1 && spare < 1.1;
}

/** Whether two grids of so many rows and columns have their corners within a tenth of a pixel, in one system. */
export function isSameGrid(
  first: { transform: Transform; crs?: Crs },
  second: { transform: Transform; crs?: Crs },
  [rows, columns]: readonly number[],
): boolean {
  const [x, a, b, y, c, d] = first.transform.map((value, i) => value - second.transform[i]);
  const [, ...step] = first.transform;
  const pixel = Math.min(Math.hypot(step[0], step[3]), Math.hypot(step[1], step[4]));
  const isNear = (row: number, column: number): boolean =>
    Math.hypot(x + a * column + b * row, y + c * column + d * row) <= pixel / 10;
  const codes = [first.crs?.epsg, second.crs?.epsg];
  return (codes.includes(undefined) || codes[0] === codes[1]) && isNear(0, 0) && isNear(rows, 0) && isNear(0, columns);
}

/** Nothing where no band is scaled, and one for all where they agree. */
export function toScalings(scalings: readonly Partial<Scaling>[]): Scaling[] | undefined {
  const full = scalings.map(({ slope = 1, intercept = 0 }) => ({ slope, intercept }));
  if (full.some(({ slope, intercept }) => !Number.isFinite(slope + intercept))) return undefined;
  if (full.every(({ slope, intercept }) => slope === 1 && intercept === 0)) return undefined;
  return full.every(({ slope, intercept }) => slope === full[0].slope && intercept === full[0].intercept)
    ? [full[0]]
    : full;
}

/** The scaling of each of so many bands. */
export function scalingsOf({ scalings }: Raster, bands: number): Scaling[] | undefined {
  return scalings && Array.from({ length: bands }, (_, band) => scalings.at(band) ?? scalings[0]);
}

/** `base`, with whatever `changes` defines in its place. Nothing where neither defines anything. */
export function mergeRasters(base: Raster | undefined, changes?: Raster): Raster | undefined {
  const parts = [base, changes].flatMap((raster) => Object.entries<unknown>({ ...raster }));
  const defined = parts.filter(([, value]) => value !== undefined);
  return defined.length ? Object.fromEntries(defined) : undefined;
}

/** What holds for one band, saved by itself. */
export function bandOf(raster: Raster, band: number): Raster {
  const { scalings, wavelengths, bandNames } = raster;
  const own = <Item>(list: Item[]): Item[] => list.slice(band, band + 1);
  return {
    ...raster,
    scalings: scalings && scalings.length > 1 ? own(scalings) : scalings,
    wavelengths: wavelengths && {
      ...wavelengths,
      centres: own(wavelengths.centres),
      widths: wavelengths.widths && own(wavelengths.widths),
    },
    bandNames: bandNames && own(bandNames),
  };
}
