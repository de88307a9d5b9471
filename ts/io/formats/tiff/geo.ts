import { crsFromText, isGeographic } from '../../support/crs.js';
import { toTransform, type Crs, type Raster, type Transform } from '../../support/raster.js';
import { doubleTag, integerTag, textTag, type Dialect, type Directory, type Tag } from './directory.js';
import { wktOfKeys } from './projection.js';
import { TAG } from './tags.js';

// GeoTIFF: tags for the transform, and one tag that is a directory of keys for the coordinate system.

const KEY = { model: 1024, rasterType: 1025, geographic: 2048, projected: 3072, projectedCitation: 3073 };
const MODEL = { projected: 1, geographic: 2 };
const [PIXEL_IS_AREA, PIXEL_IS_POINT, USER_DEFINED] = [1, 2, 32767];

/** How ArcGIS and GDAL give a system that has no code. */
const WKT_PREFIX = 'ESRI PE String = ';

export const TRANSFORM_TAGS: readonly number[] = [TAG.pixelScale, TAG.tiePoints, TAG.transformation];
export const CRS_TAGS: readonly number[] = [TAG.geoKeys, TAG.geoNumbers, TAG.geoTexts];

/** Those keys whose value is a number. After a header, each has its id, the tag with its value, a count and a value. */
function keysOf(directory: Directory): Map<number, number> {
  const [list = [], numbers = []] = [TAG.geoKeys, TAG.geoNumbers].map((id) => directory.numbers(id));
  const keys = new Map<number, number>();
  for (let i = 4; i + 3 < list.length; i += 4) {
    const value = list[i + 1] === TAG.geoNumbers ? numbers.at(list[i + 3]) : list[i + 1] ? undefined : list[i + 3];
    if (value !== undefined) keys.set(list[i], value);
  }
  return keys;
}

function crsOf(directory: Directory): Crs | undefined {
  const keys = keysOf(directory);
  const model = keys.get(KEY.model);
  const geographic = model === MODEL.geographic || (model === undefined && !keys.has(KEY.projected));
  const epsg = keys.get(geographic ? KEY.geographic : KEY.projected);
  if (epsg && epsg !== USER_DEFINED) return { epsg, geographic };
  const wkt = directory.text(TAG.geoTexts)?.split(WKT_PREFIX).at(1)?.split('|', 1)[0] ?? wktOfKeys(keys, geographic);
  return crsFromText(wkt) ?? ((model ?? epsg) ? { geographic } : undefined);
}

/** The transform of a grid whose origin is so many pixels further along both axes. */
function shifted([x, a, b, y, c, d]: Transform, pixels: number): Transform {
  return [x + pixels * (a + b), a, b, y + pixels * (c + d), c, d];
}

/** Where the tags put the origin: at the corner of the first pixel, or at its centre. */
function originOf(directory: Directory): number {
  return keysOf(directory).get(KEY.rasterType) === PIXEL_IS_POINT ? 0.5 : 0;
}

function transformOf(directory: Directory): Transform | undefined {
  const [scale, tie, matrix] = TRANSFORM_TAGS.map((id) => directory.numbers(id));
  if (!scale || !tie) return matrix && toTransform([3, 0, 1, 7, 4, 5].map((i) => matrix[i]));
  // Like GDAL, this takes north to be up whatever the sign of the scale.
  const [across, down] = [scale[0], -Math.abs(scale[1])];
  return toTransform([tie[3] - tie[0] * across, across, 0, tie[4] - tie[1] * down, 0, down]);
}

export function placeOf(directory: Directory): Pick<Raster, 'transform' | 'crs' | 'untranslated'> {
  const transform = transformOf(directory);
  const untranslated = [
    ...(!transform && directory.count(TAG.tiePoints) ? ['the ground control points'] : []),
    ...(directory.count(TAG.rationalPolynomials) ? ["the sensor's model (RPC)"] : []),
  ];
  return {
    transform: transform && shifted(transform, -originOf(directory)),
    crs: crsOf(directory),
    untranslated: untranslated.length ? untranslated : undefined,
  };
}

/** For a page that has these other tags. */
export function transformTags(transform: Transform, others: Directory, dialect: Dialect): Tag[] {
  const [x, a, b, y, c, d] = shifted(transform, originOf(others));
  return b === 0 && c === 0 && a > 0 && d < 0
    ? [doubleTag(TAG.pixelScale, [a, -d, 0], dialect), doubleTag(TAG.tiePoints, [0, 0, 0, x, y, 0], dialect)]
    : [doubleTag(TAG.transformation, [a, b, 0, x, c, d, 0, y, 0, 0, 0, 0, 0, 0, 0, 1], dialect)];
}

/** None for a system that has neither a code nor a text. */
export function crsTags(crs: Crs, dialect: Dialect): Tag[] {
  const { epsg, wkt } = crs;
  const keys = (model: number, last: number[]): Tag => {
    const list = [1, 1, 0, 3, KEY.model, 0, 1, model, KEY.rasterType, 0, 1, PIXEL_IS_AREA, ...last];
    return integerTag(TAG.geoKeys, 'uint16', list, dialect);
  };
  if (epsg && epsg < USER_DEFINED) {
    const kind = isGeographic(crs) ? 'geographic' : 'projected';
    return [keys(MODEL[kind], [KEY[kind], 0, 1, epsg])];
  }
  if (!wkt) return [];
  const text = `${WKT_PREFIX}${wkt.replace(/\s*\n\s*/g, '').replace(/[^ -{]/g, '_')}|`;
  if (text.length > 0xffff) return [];
  return [keys(USER_DEFINED, [KEY.projectedCitation, TAG.geoTexts, text.length, 0]), textTag(TAG.geoTexts, text)];
}
