import type { Crs } from './raster.js';

// GeoTIFF names a coordinate system by its EPSG code, and ENVI by well-known text (WKT) or by a datum and a zone.
// Without the EPSG database, only the families below can be turned from one into the other.

export interface Datum {
  /** ENVI's name for it. */
  name: string;
  /** ESRI's names for its geographic system, for itself, and at the start of its UTM zones. */
  esri: readonly [system: string, datum: string, prefix: string];
  spheroid: string;
  /** The EPSG code of longitude and latitude. */
  geographic: number;
  /** The EPSG codes of its UTM zones are these plus the zone, from the first zone to the last. */
  north: number;
  south?: number;
  zones: readonly [number, number];
}

const GRS_1980 = '"GRS_1980",6378137.0,298.257222101';

// prettier-ignore
export const DATUMS: readonly Datum[] = [
  { name: 'WGS-84', esri: ['WGS_1984', 'WGS_1984', 'WGS_1984'], spheroid: '"WGS_1984",6378137.0,298.257223563', geographic: 4326, north: 32600, south: 32700, zones: [1, 60] },
  { name: 'North America 1983', esri: ['North_American_1983', 'North_American_1983', 'NAD_1983'], spheroid: GRS_1980, geographic: 4269, north: 26900, zones: [1, 23] },
  { name: 'North America 1927', esri: ['North_American_1927', 'North_American_1927', 'NAD_1927'], spheroid: '"Clarke_1866",6378206.4,294.978698213898', geographic: 4267, north: 26700, zones: [1, 22] },
  { name: 'ETRS-89', esri: ['ETRS_1989', 'ETRS_1989', 'ETRS_1989'], spheroid: GRS_1980, geographic: 4258, north: 25800, zones: [28, 37] },
];

/** Longitude and latitude on a datum, or one of its UTM zones. */
export interface NamedSystem {
  datum: Datum;
  zone?: number;
  south?: boolean;
}

export function epsgOfSystem({ datum, zone, south }: NamedSystem): number | undefined {
  if (zone === undefined) return datum.geographic;
  const base = south ? datum.south : datum.north;
  return base && Number.isInteger(zone) && zone >= datum.zones[0] && zone <= datum.zones[1] ? base + zone : undefined;
}

export function systemOfEpsg(epsg: number | undefined): NamedSystem | undefined {
  if (epsg === undefined) return undefined;
  const zone = epsg % 100;
  const systems = DATUMS.flatMap((datum) => [{ datum }, { datum, zone }, { datum, zone, south: true }]);
  return systems.find((system) => epsgOfSystem(system) === epsg);
}

export function geographicText({ esri, spheroid }: Pick<Datum, 'esri' | 'spheroid'>): string {
  const datum = `DATUM["D_${esri[1]}",SPHEROID[${spheroid}]]`;
  return `GEOGCS["GCS_${esri[0]}",${datum},PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`;
}

export function projectedText(
  name: string,
  datum: Pick<Datum, 'esri' | 'spheroid'>,
  projection: string,
  parameters: Record<string, number>,
): string {
  const list = Object.entries(parameters).map(([key, value]) => `PARAMETER["${key}",${value}]`);
  return `PROJCS["${name}",${geographicText(datum)},PROJECTION["${projection}"],${list.join()},UNIT["Meter",1.0]]`;
}

const WEB_MERCATOR = { epsg: 3857, name: 'WGS_1984_Web_Mercator_Auxiliary_Sphere' };

/** The system's own text, or ESRI's for a code that is known here. */
export function wktOf({ epsg, wkt }: Crs): string | undefined {
  if (wkt) return wkt;
  if (epsg === WEB_MERCATOR.epsg) {
    const origin = { False_Easting: 0, False_Northing: 0, Central_Meridian: 0, Standard_Parallel_1: 0 };
    const parameters = { ...origin, Auxiliary_Sphere_Type: 0 };
    return projectedText(WEB_MERCATOR.name, DATUMS[0], 'Mercator_Auxiliary_Sphere', parameters);
  }
  const system = systemOfEpsg(epsg);
  if (system?.zone === undefined) return system && geographicText(system.datum);
  const { datum, zone, south } = system;
  return projectedText(`${datum.esri[2]}_UTM_Zone_${zone}${south ? 'S' : 'N'}`, datum, 'Transverse_Mercator', {
    False_Easting: 500000,
    False_Northing: south ? 1e7 : 0,
    Central_Meridian: 6 * zone - 183,
    Scale_Factor: 0.9996,
    Latitude_Of_Origin: 0,
  });
}

function epsgOfEsriName(name: string): number | undefined {
  if (name === WEB_MERCATOR.name) return WEB_MERCATOR.epsg;
  const utm = /^(\w+)_UTM_Zone_(\d+)([NS])$/.exec(name);
  const datum = DATUMS.find(({ esri }) => (utm ? esri[2] === utm[1] : `GCS_${esri[0]}` === name));
  return datum && epsgOfSystem(utm ? { datum, zone: Number(utm[2]), south: utm[3] === 'S' } : { datum });
}

/** From WKT of either version, or from `EPSG:4326`. */
export function crsFromText(text: string | undefined): Crs | undefined {
  const wkt = text?.trim();
  if (!wkt) return undefined;
  const code = /^EPSG:(\d+)$/i.exec(wkt)?.[1];
  if (code) return { epsg: Number(code) };
  const name = /^\w+\s*\[\s*"([^"]*)"/.exec(wkt)?.[1];
  if (name === undefined) return {};
  // The identifier of the whole is the last. That of a system with heights is no code for its map.
  const identifier = /(?:AUTHORITY|ID)\[\s*"EPSG",\s*"?(\d+)"?\s*\]\s*\]$/.exec(wkt)?.[1];
  const epsg = identifier && /^(PROJ|GEO)/.test(wkt) ? Number(identifier) : epsgOfEsriName(name);
  return { epsg, wkt, geographic: /^GEO[GD]/.test(wkt) };
}

/** Where nothing else tells, EPSG's geographic systems are mostly those from 4000 to 4999. */
export function isGeographic({ epsg = 0, geographic }: Crs): boolean {
  return geographic ?? (epsg >= 4000 && epsg < 5000);
}

/** For a writer that has no way to state it. */
export function noteOfLostCrs({ epsg }: Crs): string {
  const advice = epsg ? ` Set it with gdal_edit.py -a_srs EPSG:${epsg}.` : '';
  return `The coordinate system could not be put in this format's terms, and is left out.${advice}`;
}
