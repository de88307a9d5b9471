import { BAND_ITEMS, ROLES, type Item } from '../../support/band-items.js';
import { decodeLatin1, encodeLatin1 } from '../../support/bytes.js';
import { attributeOf, closedElements, escapeXml, type ClosedElement } from '../../support/xml.js';

// GDAL's tag of metadata is XML in UTF-8, with each value escaped twice. Here its text has a character for each byte.

const [OPENING, CLOSING] = ['<GDALMetadata>', '</GDALMetadata>'];

function itemElements(text: string): ClosedElement[] {
  return closedElements(text).filter(({ name }) => name === 'Item');
}

/** Other programs escape a value only once, and it may then hold a bare & or <. */
function unescaped(value: string): string {
  return closedElements(`<a>${value.replace(/&(?!#?\w+;)|</g, escapeXml)}</a>`).at(0)?.text ?? value;
}

function toItem(element: ClosedElement, text: string): Item {
  const sample = attributeOf(element, 'sample');
  const own = new TextDecoder().decode(encodeLatin1(text.slice(element.start, element.end)));
  return {
    name: (attributeOf(element, 'role') ?? attributeOf(element, 'name') ?? '').toLowerCase(),
    value: unescaped(closedElements(own).at(-1)?.text ?? ''),
    band: sample === undefined ? undefined : Number(sample),
  };
}

export function readItems(text = ''): Item[] {
  return itemElements(text).map((element) => toItem(element, text));
}

/** Without the white space before them, too. */
function withoutItems(text: string, isRemoved: (item: Item) => boolean): string {
  const removed = itemElements(text).filter((element) => isRemoved(toItem(element, text)));
  const kept = removed.map(({ start }, i) => text.slice(i && removed[i - 1].end, start).trimEnd());
  return kept.join('') + text.slice(removed.at(-1)?.end ?? 0);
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
