import { SaxesParser } from 'saxes';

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

/** Visits the elements in order, and builds no tree: a sheet may have millions. It goes on after an error, unless `onError` throws. */
export function walkXml(text: string, { open, close }: Visitor, onError: (message: string) => void): void {
  const parser = new SaxesParser();
  let current: Element | undefined;
  const append = (content: string): void => {
    if (current) current.text += content;
  };
  parser.on('error', ({ message }) => onError(message));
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

export interface ClosedElement extends Element {
  end: number;
}

/** The elements of a small text that have their closing tags. What is not valid XML is passed over, as GDAL does. */
export function closedElements(text: string): ClosedElement[] {
  const found: ClosedElement[] = [];
  walkXml(text, { close: (element, end) => found.push(Object.assign(element, { end })) }, () => undefined);
  return found;
}

/** An attribute, by its name in lower case. */
export function attributeOf({ attributes }: Element, name: string): string | undefined {
  return Object.entries(attributes).find(([key]) => key.toLowerCase() === name)?.[1];
}

export function escapeXml(text: string): string {
  return text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;').replace(/"/g, '&quot;');
}
