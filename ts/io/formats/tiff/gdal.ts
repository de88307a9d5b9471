import { BAND_ITEMS, ROLES, type Item } from '../../support/band-items.js';
import { decodeLatin1, encodeLatin1 } from '../../support/bytes.js';
import { elements, escapeXml, unescapeXml, without, type XmlElement } from '../../support/xml.js';

// GDAL's tag of metadata is XML in UTF-8, with each value escaped twice. Here its text has a character for each byte.

const [OPENING, CLOSING] = ['<GDALMetadata>', '</GDALMetadata>'];

function toItem({ attributes, content }: XmlElement): Item {
  const sample = attributes.get('sample');
  return {
    name: (attributes.get('role') ?? attributes.get('name') ?? '').toLowerCase(),
    value: unescapeXml(unescapeXml(new TextDecoder().decode(encodeLatin1(content)))),
    band: sample === undefined ? undefined : Number(sample),
  };
}

export function readItems(text = ''): Item[] {
  return elements(text, 'Item').map(toItem);
}

function withoutItems(text: string, isRemoved: (item: Item) => boolean): string {
  return without(
    text,
    elements(text, 'Item').filter((element) => isRemoved(toItem(element))),
  );
}

/** Without statistics, and without a colour for gaps, which an estimate might have too. */
export function withoutStaleItems(text: string): string {
  return withoutItems(text, ({ name }) => name.startsWith('statistics_') || name === 'nodata_values');
}

/** For a page whose bands are not those that the text describes. */
export function withoutBands(text: string): string {
  return withoutItems(text, ({ band }) => band !== undefined);
}

/** With these items in place of those that described the bands. */
export function withBandItems(text: string | undefined, items: readonly Item[]): string {
  const lines = items.map(({ name, value, band }) => {
    const naming = ROLES.includes(name) ? `name="${name.toUpperCase()}" role="${name}"` : `name="${name}"`;
    return `  <Item ${naming} sample="${band}">${escapeXml(escapeXml(value))}</Item>\n`;
  });
  const rest = withoutItems(text ?? '', ({ name, band }) => band !== undefined && BAND_ITEMS.includes(name));
  const start = rest.includes(CLOSING) ? rest.slice(0, rest.lastIndexOf(CLOSING)).trimEnd() : OPENING;
  return `${start}\n${decodeLatin1(new TextEncoder().encode(lines.join('')))}${CLOSING}`;
}
