import { SaxesParser } from 'saxes';
import { malformed } from '../../support/refusals.js';

/** A part of a workbook. */
export interface Part {
  name: string;
  text: string;
}

export interface Element {
  /** Without its namespace's `prefix`, which is empty or ends in a colon. */
  name: string;
  prefix: string;
  attributes: Partial<Record<string, string>>;
  /** The span of its opening tag in the text. */
  start: number;
  contentStart: number;
  /** The text directly inside it, which is whole once it closes. */
  text: string;
  parent: Element | undefined;
}

export interface Visitor {
  open?: (element: Element) => void;
  /** `end` is the position after its last tag. It is `contentStart` for an element such as `<c/>`. */
  close?: (element: Element, end: number) => void;
}

/** Visits the elements in order, and builds no tree: a sheet may have millions. */
export function walk({ name, text }: Part, { open, close }: Visitor): void {
  const parser = new SaxesParser();
  let current: Element | undefined;
  const append = (content: string): void => {
    if (current) current.text += content;
  };
  parser.on('error', ({ message }) => {
    throw malformed(`The workbook is damaged: ${name} is not valid XML (${message})`);
  });
  parser.on('opentag', (tag) => {
    const colon = tag.name.indexOf(':') + 1;
    current = {
      name: tag.name.slice(colon),
      prefix: tag.name.slice(0, colon),
      attributes: tag.attributes,
      start: text.lastIndexOf('<', parser.position - 1),
      contentStart: parser.position,
      text: '',
      parent: current,
    };
    open?.(current);
  });
  parser.on('text', append);
  parser.on('cdata', append);
  parser.on('closetag', () => {
    if (current) close?.(current, parser.position);
    current = current?.parent;
  });
  parser.write(text).close();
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
