import { malformed } from '../../support/refusals.js';
import { walkXml, type Element, type Visitor } from '../../support/xml.js';

export type { Element };

/** A part of a workbook. */
export interface Part {
  name: string;
  text: string;
}

export function walk({ name, text }: Part, visitor: Visitor): void {
  walkXml(text, visitor, (message) => {
    throw malformed(`The workbook is damaged: ${name} is not valid XML (${message})`);
  });
}

/** All the elements of a small part. */
export function elementsOf(part: Part): Element[] {
  const elements: Element[] = [];
  walk(part, { open: (element) => elements.push(element) });
  return elements;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Text for an element or an attribute. What XML cannot hold is written as workbooks do, like `_x0001_`. */
export function escapeText(text: string): string {
  const code = (character: string): string => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`;
  return text
    .replace(/_(?=x[\da-f]{4}_)|[^\t\n -\uFFFD]/gi, code)
    .replace(/[&<>"]/g, (special) => `&#${special.charCodeAt(0)};`);
}

export function unescapeText(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
