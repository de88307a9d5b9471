import { BAND_ITEMS, bandsFromItems, colourOfGaps, itemsFromBands, type Item } from '../../support/band-items.js';
import { crsFromText, wktOf } from '../../support/crs.js';
import { toTransform, type Raster } from '../../support/raster.js';
import { malformed } from '../../support/refusals.js';
import { attributeOf, closedElements, escapeXml, type Element } from '../../support/xml.js';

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

class Tree {
  readonly #children = new Map<Element | undefined, Element[]>();

  constructor(text: string) {
    for (const element of closedElements(text)) {
      const siblings = this.#children.get(element.parent) ?? [];
      siblings.push(element);
      this.#children.set(element.parent, siblings);
    }
  }

  childrenOf(parent: Element | undefined, name: string): Element[] {
    return this.#children.get(parent)?.filter((child) => child.name === name) ?? [];
  }

  textOf(parent: Element | undefined, name: string): string | undefined {
    return parent && this.childrenOf(parent, name).at(0)?.text.trim();
  }

  itemsOf(parent: Element | undefined, band?: number): Item[] {
    return (parent ? this.childrenOf(parent, 'Metadata') : [])
      .filter((metadata) => ['', 'IMAGERY'].includes(attributeOf(metadata, 'domain') ?? ''))
      .flatMap((metadata) => this.childrenOf(metadata, 'MDI'))
      .map((item) => ({ name: attributeOf(item, 'key')?.toLowerCase() ?? '', value: item.text, band }));
  }
}

export function readAuxiliary(bytes: Uint8Array, bands: number): Auxiliary {
  const tree = new Tree(new TextDecoder().decode(bytes));
  const root = tree.childrenOf(undefined, 'PAMDataset').at(0);
  if (!root) throw malformed("This is not GDAL's metadata, or it is truncated. Mend it or remove it.");
  const listed = tree.childrenOf(root, 'PAMRasterBand');
  const byNumber = new Map(listed.map((element) => [Number(attributeOf(element, 'band')), element]));
  const ofBands = Array.from({ length: bands }, (_, band) => byNumber.get(band + 1));
  const free = [...tree.itemsOf(root), ...ofBands.flatMap((element, band) => tree.itemsOf(element, band))];
  const properties = ofBands.flatMap((element, band) =>
    element ? [...PROPERTIES].map(([name, tag]) => ({ name, value: tree.textOf(element, tag) ?? '', band })) : [],
  );
  const has = (tag: string): boolean => [root, ...listed].some((parent) => tree.childrenOf(parent, tag).length > 0);
  const isUsed = ({ name }: Item): boolean =>
    BAND_ITEMS.includes(name) || /^(statistics_|nodata_values|band_\d|area_or_point)|_um$/.test(name);
  return {
    raster: {
      transform: toTransform(tree.textOf(root, 'GeoTransform')?.split(',').map(Number) ?? []),
      crs: crsFromText(tree.textOf(root, 'SRS')),
      ...bandsFromItems([...free, ...properties], bands),
    },
    nodata: ofBands.map((element) => tree.textOf(element, 'NoDataValue')),
    colourOfGaps: colourOfGaps(free, bands),
    unused: [
      ...Object.entries(UNUSED).flatMap(([element, words]) => (has(element) ? [words] : [])),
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
