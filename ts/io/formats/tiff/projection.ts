import { DATUMS, geographicText, projectedText, type Datum } from '../../support/crs.js';

// A coordinate system that GeoTIFF spells out key by key, as MODIS and Landsat products do, in ESRI's well-known text.

const KEY = {
  geographic: 2048,
  datum: 2050,
  primeMeridian: 2051,
  angularUnit: 2054,
  semiMajorAxis: 2057,
  semiMinorAxis: 2058,
  inverseFlattening: 2059,
  primeMeridianLongitude: 2061,
  datumShift: 2062,
  method: 3075,
  linearUnit: 3076,
};

/** The keys that must be absent or have these values: Greenwich, degrees, metres, and no shift of the datum. */
const PLAIN = [
  [KEY.primeMeridian, 8901],
  [KEY.primeMeridianLongitude, 0],
  [KEY.angularUnit, 9102],
  [KEY.linearUnit, 9001],
  [KEY.datumShift, NaN],
];

/** Each has several keys, by whether its method speaks of a natural origin, a false one, a centre or a pole. */
const PARAMETERS = {
  False_Easting: [3082, 3086, 3090],
  False_Northing: [3083, 3087, 3091],
  Central_Meridian: [3080, 3084, 3088, 3095],
  Latitude_Of_Origin: [3081, 3085, 3089],
  Standard_Parallel_1: [3078],
  Standard_Parallel_2: [3079],
  Scale_Factor: [3092],
};
type Parameter = keyof typeof PARAMETERS;

const CONIC: Parameter[] = ['Standard_Parallel_1', 'Standard_Parallel_2', 'Latitude_Of_Origin'];
const POLAR_STEREOGRAPHIC = 15;

/** By GeoTIFF's code: the name, and the parameters besides the false origin and the central meridian. */
const METHODS: Partial<Record<number, [string, Parameter[]]>> = {
  1: ['Transverse_Mercator', ['Scale_Factor', 'Latitude_Of_Origin']],
  8: ['Lambert_Conformal_Conic', CONIC],
  10: ['Lambert_Azimuthal_Equal_Area', ['Latitude_Of_Origin']],
  11: ['Albers', CONIC],
  24: ['Sinusoidal', []],
};

/** EPSG numbers a datum so far above its geographic system. */
const DATUM_CODE_STEP = 2000;
const USER_DEFINED = 32767;

function datumOf(keys: ReadonlyMap<number, number>): Pick<Datum, 'esri' | 'spheroid'> | undefined {
  const codes = [keys.get(KEY.geographic), keys.get(KEY.datum)];
  const known = DATUMS.find(({ geographic }) => geographic === codes[0] || geographic + DATUM_CODE_STEP === codes[1]);
  const major = keys.get(KEY.semiMajorAxis);
  // The spheroid alone would lose where another named datum lies.
  if (known || !major || codes.some((code = USER_DEFINED) => code !== USER_DEFINED)) return known;
  const minor = keys.get(KEY.semiMinorAxis) ?? major;
  const inverseFlattening = keys.get(KEY.inverseFlattening) ?? (minor === major ? 0 : major / (major - minor));
  return { esri: ['Unknown', 'Unknown', 'Unknown'], spheroid: `"Unknown",${major},${inverseFlattening}` };
}

/** Nothing for a method, a datum or a unit that is not known here. */
export function wktOfKeys(keys: ReadonlyMap<number, number>, geographic: boolean): string | undefined {
  const datum = datumOf(keys);
  if (!datum || PLAIN.some(([key, value]) => keys.has(key) && keys.get(key) !== value)) return undefined;
  if (geographic) return geographicText(datum);
  const value = (name: Parameter): number =>
    keys.get(PARAMETERS[name].find((key) => keys.has(key)) ?? NaN) ?? Number(name === 'Scale_Factor');
  const values = (...others: Parameter[]): Record<string, number> =>
    Object.fromEntries(
      (['False_Easting', 'False_Northing', 'Central_Meridian', ...others] as const).map((name) => [name, value(name)]),
    );
  const code = keys.get(KEY.method) ?? 0;
  if (code === POLAR_STEREOGRAPHIC && value('Scale_Factor') === 1) {
    const latitude = value('Latitude_Of_Origin');
    const name = `Stereographic_${latitude < 0 ? 'South' : 'North'}_Pole`;
    return projectedText(name, datum, name, { ...values(), Standard_Parallel_1: latitude });
  }
  const method = METHODS[code];
  return method && projectedText(method[0], datum, method[0], values(...method[1]));
}
