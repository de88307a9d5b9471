// Enough XML for GDAL's metadata, where no element lies within another of its name.

export interface XmlElement {
  /** By names in lower case. */
  attributes: Map<string, string>;
  /** As it is written, with its entities. */
  content: string;
  /** Its place in the text. */
  start: number;
  end: number;
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

export function unescapeXml(text: string): string {
  return text.replace(/&(#x[\da-f]{1,5}|#\d{1,6}|[a-z]+);/gi, (entity, name: string) =>
    name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? entity),
  );
}

export function escapeXml(text: string): string {
  return text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;').replace(/"/g, '&quot;');
}

export function elements(text: string, name: string): XmlElement[] {
  const found: XmlElement[] = [];
  const opening = new RegExp(`<${name}(\\s[^<>]*|/)?>`, 'g');
  for (let match; (match = opening.exec(text));) {
    const isEmpty = match[0].endsWith('/>');
    const close = isEmpty ? opening.lastIndex : text.indexOf(`</${name}>`, opening.lastIndex);
    if (close < 0) break;
    const pairs = [...match[0].matchAll(/\s(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
    found.push({
      attributes: new Map(pairs.map((pair) => [pair[1].toLowerCase(), unescapeXml(pair.at(2) ?? pair[3])])),
      content: text.slice(opening.lastIndex, close),
      start: match.index,
      end: (opening.lastIndex = isEmpty ? close : close + name.length + 3),
    });
  }
  return found;
}

/** The text of the first element of a name. */
export function textOf(text: string, name: string): string | undefined {
  const element = elements(text, name).at(0);
  return element && unescapeXml(element.content).trim();
}

/** The text without some of its elements, given in order, and without the white space before them. */
export function without(text: string, removed: readonly XmlElement[]): string {
  const kept = removed.map(({ start }, i) => text.slice(i && removed[i - 1].end, start).trimEnd());
  return kept.join('') + text.slice(removed.at(-1)?.end ?? 0);
}
