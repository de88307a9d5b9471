import { scalingsOf, toScalings, type Raster } from './raster.js';

/** One entry of GDAL's metadata, which it keeps in a TIFF tag or in a sidecar. */
export interface Item {
  /** In lower case. */
  name: string;
  value: string;
  /** Counted from 0. Without it, the item is the dataset's. */
  band?: number;
}

/** The items that GDAL takes for properties of a band, and not for free text. */
export const ROLES: readonly string[] = ['scale', 'offset', 'description', 'unittype'];

/** Every item that a `Raster` has a place for. */
export const BAND_ITEMS: readonly string[] = [...ROLES, 'wavelength', 'wavelength_units', 'fwhm'];

export function bandsFromItems(items: readonly Item[], bands: number): Raster {
  const texts = (name: string): (string | undefined)[] => {
    const values = new Map(items.filter((item) => item.name === name).map(({ band, value }) => [band, value]));
    return Array.from({ length: bands }, (_, band) => values.get(band) || undefined);
  };
  const numbers = (name: string): number[] | undefined => {
    const values = texts(name).map(Number);
    return values.every(Number.isFinite) ? values : undefined;
  };
  const [slopes, intercepts, names, units] = ROLES.map(texts);
  const [centres, microns] = [numbers('wavelength'), numbers('central_wavelength_um')];
  const scaling = (band: number, list: (string | undefined)[], fallback: number): number =>
    Number(list[band]?.replace(',', '.') ?? fallback);
  return {
    scalings: toScalings(
      slopes.map((_, i) => ({ slope: scaling(i, slopes, 1), intercept: scaling(i, intercepts, 0) })),
    ),
    unit: units.every((unit) => unit === units[0]) ? units[0] : undefined,
    wavelengths: centres
      ? { centres, widths: numbers('fwhm'), unit: texts('wavelength_units')[0] }
      : microns && { centres: microns, widths: numbers('fwhm_um'), unit: 'Micrometers' },
    bandNames: names.some(Boolean) ? names.map((name = '') => name) : undefined,
  };
}

/** The inverse of `bandsFromItems`. A list that is not one of so many bands is left out. */
export function itemsFromBands(raster: Raster, bands: number): Item[] {
  const { unit, wavelengths, bandNames } = raster;
  const scalings = [1, bands].includes(raster.scalings?.length ?? 0) ? scalingsOf(raster, bands) : undefined;
  const lists: Record<string, readonly (string | number | undefined)[] | undefined> = {
    scale: scalings?.map(({ slope }) => slope),
    offset: scalings?.map(({ intercept }) => intercept),
    description: bandNames,
    unittype: Array<string | undefined>(bands).fill(unit),
    wavelength: wavelengths?.centres,
    wavelength_units: wavelengths?.centres.map(() => wavelengths.unit),
    fwhm: wavelengths?.widths,
  };
  return Object.entries(lists)
    .flatMap(([name, list]) =>
      list?.length === bands ? list.map((value = '', band) => ({ name, value: String(value), band })) : [],
    )
    .filter(({ value }) => value);
}

/** The values that together mark a pixel as a gap, if the items give one for each band. */
export function colourOfGaps(items: readonly Item[], bands: number): number[] | undefined {
  const item = items.find(({ name, band }) => name === 'nodata_values' && band === undefined);
  const values = item?.value.trim().split(/\s+/).map(Number);
  return values?.length === bands ? values : undefined;
}
