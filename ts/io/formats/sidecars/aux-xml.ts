import { BAND_ITEMS, bandsFromItems, colourOfGaps, itemsFromBands, type Item } from '../../support/band-items.js';
import { crsFromText, wktOf } from '../../support/crs.js';
import { toTransform, type Raster } from '../../support/raster.js';
import { malformed } from '../../support/refusals.js';
import { elements, escapeXml, textOf, unescapeXml, without } from '../../support/xml.js';

// GDAL's .aux.xml file holds whatever the raster's own format could not, or what was set while it was read-only.

export interface Auxiliary {
  raster: Raster;
  /** For each band, as it is printed. */
  nodata: (string | undefined)[];
  colourOfGaps?: number[];
  /** What else it holds, in words for a note. Statistics are not worth one. */
  unused: string[];
}

/** The element that each property of a band has. */
const PROPERTIES = new Map(['Scale', 'Offset', 'Description', 'UnitType'].map((name) => [name.toLowerCase(), name]));

const UNUSED = {
  GCPList: 'ground control points',
  CategoryNames: 'names of classes',
  ColorTable: 'a colour table',
  GDALRasterAttributeTable: 'a table of attributes',
};

function itemsIn(text: string, band?: number): Item[] {
  return elements(text, 'Metadata')
    .filter(({ attributes }) => ['', 'IMAGERY'].includes(attributes.get('domain') ?? ''))
    .flatMap(({ content }) => elements(content, 'MDI'))
    .map(({ attributes, content }) => ({
      name: attributes.get('key')?.toLowerCase() ?? '',
      value: unescapeXml(content),
      band,
    }));
}

export function readAuxiliary(bytes: Uint8Array, bands: number): Auxiliary {
  const root = elements(new TextDecoder().decode(bytes), 'PAMDataset').at(0)?.content;
  if (root === undefined) throw malformed("This is not GDAL's metadata, or it is truncated. Mend it or remove it.");
  const text = without(root, elements(root, 'Subdataset'));
  const bandElements = elements(text, 'PAMRasterBand');
  const dataset = without(text, bandElements);
  const contents = new Map(
    bandElements.map(({ attributes, content }) => [Number(attributes.get('band')) - 1, content]),
  );
  const texts = Array.from({ length: bands }, (_, band) => contents.get(band) ?? '');
  const free = [...itemsIn(dataset), ...texts.flatMap(itemsIn)];
  const properties = texts.flatMap((content, band) =>
    content ? [...PROPERTIES].map(([name, element]) => ({ name, value: textOf(content, element) ?? '', band })) : [],
  );
  const isUsed = ({ name }: Item): boolean =>
    BAND_ITEMS.includes(name) || /^(statistics_|nodata_values|band_\d|area_or_point)|_um$/.test(name);
  return {
    raster: {
      transform: toTransform(textOf(dataset, 'GeoTransform')?.split(',').map(Number) ?? []),
      crs: crsFromText(textOf(dataset, 'SRS')),
      ...bandsFromItems([...free, ...properties], bands),
    },
    nodata: texts.map((content) => textOf(content, 'NoDataValue')),
    colourOfGaps: colourOfGaps(free, bands),
    unused: [
      ...Object.entries(UNUSED).flatMap(([element, words]) => (text.includes(`<${element}`) ? [words] : [])),
      ...(free.every(isUsed) ? [] : ['free metadata']),
    ],
  };
}

/** Nothing if a world file says all there is to say. */
export function writeAuxiliary(raster: Raster, bands: number): Uint8Array | undefined {
  const system = raster.crs && (wktOf(raster.crs) ?? (raster.crs.epsg && `EPSG:${raster.crs.epsg}`));
  const items = itemsFromBands(raster, bands);
  if (!system && !items.length) return undefined;
  const element = (name: string, value: string): string => `<${name}>${escapeXml(value)}</${name}>`;
  const lines = Array.from({ length: items.length && bands }, (_, band) => {
    const own = items.filter((item) => item.band === band);
    const parts = own.map(({ name, value }) => {
      const property = PROPERTIES.get(name);
      return property ? element(property, value) : `<Metadata><MDI key="${name}">${escapeXml(value)}</MDI></Metadata>`;
    });
    return `<PAMRasterBand band="${band + 1}">${parts.join('')}</PAMRasterBand>`;
  });
  if (system) lines.unshift(element('SRS', system));
  return new TextEncoder().encode(`<PAMDataset>\n${lines.map((line) => `  ${line}\n`).join('')}</PAMDataset>\n`);
}
