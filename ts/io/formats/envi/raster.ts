import {
  crsFromText,
  DATUMS,
  epsgOfSystem,
  isGeographic,
  noteOfLostCrs,
  systemOfEpsg,
  wktOf,
} from '../../support/crs.js';
import {
  mergeRasters,
  scalingsOf,
  toScalings,
  toTransform,
  type Crs,
  type Raster,
  type Transform,
} from '../../support/raster.js';
import type { Fields, Header } from './header.js';

// `map info` lists a projection, a pixel (counted from 1), its x and y, and the size of a pixel. For UTM a zone and a
// hemisphere follow. Then come a datum, and options such as `rotation=30`, which are taken as GDAL takes them.

const [UTM, GEOGRAPHIC, ARBITRARY] = ['UTM', 'Geographic Lat/Lon', 'Arbitrary'];
const DEGREE = Math.PI / 180;

function option(info: readonly string[], name: string): string | undefined {
  const pairs = info.map((item) => item.toLowerCase().split('='));
  return pairs
    .find((pair) => pair[0].trim() === name)
    ?.at(1)
    ?.trim();
}

function transformOf(info: readonly string[]): Transform | undefined {
  const [column, row, x, y, across, down] = info.slice(1).map(Number);
  const [left, top] = [x - (column - 1) * across, y + (row - 1) * down];
  const degrees = Number(option(info, 'rotation') ?? 0);
  if (Math.abs(degrees) === 180) return toTransform([left, across, 0, top, 0, down]);
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  return toTransform([left, cos * across, sin * across, top, sin * down, -cos * down]);
}

function crsOf(info: readonly string[]): Crs | undefined {
  const squeezed = (text = ''): string => text.toLowerCase().replace(/\W/g, '');
  const is = (name: string): boolean => squeezed(info[0]) === squeezed(name);
  if (is(ARBITRARY)) return undefined;
  const datum = DATUMS.find(({ name }) => squeezed(name) === squeezed(info.at(is(UTM) ? 9 : 7)));
  if (is(GEOGRAPHIC)) return { epsg: datum?.geographic, geographic: true };
  if (!datum || !is(UTM) || (option(info, 'units') ?? 'meters') !== 'meters') return {};
  return { epsg: epsgOfSystem({ datum, zone: Number(info[7]), south: /^s/i.test(info[8]) }), geographic: false };
}

export function rasterOf(header: Header, bands: number): Raster | undefined {
  const texts = (key: string): string[] | undefined => [header.list(key)].find((list) => list?.length === bands);
  const numbers = (key: string): number[] | undefined =>
    [texts(key)?.map(parseFloat)].find((list) => list?.every(Number.isFinite));
  const info = header.list('map info');
  const [slopes, intercepts, centres] = ['data gain values', 'data offset values', 'wavelength'].map(numbers);
  const untranslated = Object.entries({
    'geo points': 'the ground control points',
    'rpc info': "the sensor's model (RPC)",
    'reflectance scale factor': 'the reflectance scale factor (not applied)',
    bbl: 'the list of bad bands',
  }).flatMap(([key, words]) => (header.list(key) ? [words] : []));
  return mergeRasters({
    transform: info && transformOf(info),
    crs: crsFromText(header.list('coordinate system string')?.join()) ?? (info && crsOf(info)),
    scalings: toScalings(
      (slopes ?? intercepts ?? []).map((_, i) => ({ slope: slopes?.[i], intercept: intercepts?.[i] })),
    ),
    wavelengths: centres && { centres, widths: numbers('fwhm'), unit: header.list('wavelength units')?.at(0) },
    bandNames: texts('band names'),
    untranslated: untranslated.length ? untranslated : undefined,
  });
}

/** Nothing for a grid that is sheared. */
function mapInfo(transform: Transform, crs: Crs = {}): string[] | undefined {
  const [x, a, b, y, c, d] = transform;
  const angle = b && Math.atan(b / a);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const system = systemOfEpsg(crs.epsg);
  const zone = system?.zone === undefined ? [] : [system.zone, system.south ? 'South' : 'North'];
  const info = [
    zone.length ? UTM : isGeographic(crs) && wktOf(crs) ? GEOGRAPHIC : ARBITRARY,
    ...[1, 1, x, y, a * cos + b * sin, c * sin - d * cos, ...zone],
    ...(system ? [system.datum.name] : []),
    ...(angle ? [`rotation=${angle / DEGREE}`] : []),
  ].map(String);
  const tolerance = 1e-9 * Math.hypot(a, b, c, d);
  return transformOf(info)?.every((value, i) => Math.abs(value - transform[i]) <= tolerance) ? info : undefined;
}

/** Text from another file must not end a value or a line, and so add a field of its own. */
function plain(text: string): string {
  return text.replace(/[\p{Cc}{}]/gu, ' ').trim();
}

function braced(items: readonly (string | number)[] | undefined): string | undefined {
  return items && `{${items.map((item) => plain(String(item)).replace(/,/g, ';')).join(', ')}}`;
}

/** The fields that say what `raster` does, where they differ from those of `own`, which the header already has. */
export function rasterFields(raster: Raster, own: Raster, bands: number, note: (text: string) => void): Fields {
  const changed = (...parts: (keyof Raster)[]): boolean =>
    parts.some((part) => JSON.stringify(raster[part]) !== JSON.stringify(own[part]));
  const perBand = <Item>(list: Item[] | undefined): Item[] | undefined => (list?.length === bands ? list : undefined);
  const { transform, crs, wavelengths } = raster;
  const fields: Fields = {};
  if (changed('transform', 'crs')) {
    const [info, wkt] = [transform && mapInfo(transform, crs), crs && wktOf(crs)];
    if (transform && !info) note('The place on the map is left out: ENVI cannot describe a sheared grid.');
    if (crs && !wkt) note(noteOfLostCrs(crs));
    fields['map info'] = braced(info);
    fields['coordinate system string'] = wkt && `{${plain(wkt)}}`;
  }
  if (changed('scalings')) {
    const scalings = scalingsOf(raster, bands);
    fields['data gain values'] = braced(scalings?.map(({ slope }) => slope));
    fields['data offset values'] = braced(scalings?.map(({ intercept }) => intercept));
  }
  if (changed('wavelengths')) {
    fields['wavelength units'] = wavelengths?.unit && plain(wavelengths.unit);
    fields.wavelength = braced(perBand(wavelengths?.centres));
    fields.fwhm = braced(perBand(wavelengths?.widths));
  }
  if (changed('bandNames')) fields['band names'] = braced(perBand(raster.bandNames));
  return fields;
}
