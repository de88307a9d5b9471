import { malformed } from '../../support/refusals.js';
import { Archive, type Relationship } from './archive.js';
import { readTimeFormats, type TimeFormat } from './serial-dates.js';
import { elementsOf, isTrue, unescapeText, walk, type Element, type Part } from './xml.js';

export interface SheetEntry {
  name: string;
  /** The name of its part. */
  path: string;
  isHidden: boolean;
}

/** What the sheets of a workbook share. */
export class Workbook {
  readonly archive: Archive;
  /** The part that lists the sheets. */
  readonly main: Part;
  readonly sheets: SheetEntry[];
  /** Whether day 0 is in 1904, as on the first Macs. */
  readonly from1904: boolean;
  private readonly relationships: Relationship[];

  constructor(bytes: Uint8Array, maxBytes: number) {
    this.archive = new Archive(bytes, maxBytes);
    const path =
      this.archive.relationships().find(({ type }) => type === 'officeDocument')?.target ?? 'xl/workbook.xml';
    this.main = this.archive.part(path);
    this.relationships = this.archive.relationships(path);
    const elements = elementsOf(this.main);
    this.from1904 = elements.some(({ name, attributes }) => name === 'workbookPr' && isTrue(attributes.date1904));
    const paths = new Map(
      this.relationships.filter(({ type }) => type === 'worksheet').map(({ id, target }) => [id, target]),
    );
    this.sheets = elements
      .filter(({ parent }) => parent?.name === 'sheets')
      .flatMap(({ attributes }) => {
        const { name = '', state = 'visible' } = attributes;
        const path = paths.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
        return path === undefined ? [] : [{ name: unescapeText(name), path, isHidden: state !== 'visible' }];
      });
    if (this.sheets.length === 0) throw malformed('The file is not a workbook with sheets of cells.');
  }

  /** Whether any sheet has a formula. The chain of calculations lists them, but is optional. */
  get hasFormulas(): boolean {
    if (this.relationships.some(({ type }) => type === 'calcChain')) return true;
    const paths = [...new Set(this.sheets.map(({ path }) => path))].filter((path) => this.archive.has(path));
    return paths.some((path) => /<(\w+:)?f[\s/>]/.test(this.archive.part(path).text));
  }

  readStrings(): string[] {
    const part = this.related('sharedStrings');
    const strings: string[] = [];
    let text = '';
    if (!part) return strings;
    walk(part, {
      close(element) {
        if (isStringRun(element)) text += element.text;
        if (element.name !== 'si') return;
        strings.push(unescapeText(text));
        text = '';
      },
    });
    return strings;
  }

  readTimeFormats(): (TimeFormat | undefined)[] {
    const part = this.related('styles');
    return part ? readTimeFormats(part) : [];
  }

  private related(wanted: string): Part | undefined {
    const target = this.relationships.find(({ type }) => type === wanted)?.target;
    // Some programs name a table of strings that they had no need to write.
    return target === undefined || (wanted === 'sharedStrings' && !this.archive.has(target))
      ? undefined
      : this.archive.part(target);
  }
}

/** A piece of a string's text, and not of the guide to its pronunciation. */
export function isStringRun({ name, parent }: Element): boolean {
  return name === 't' && parent?.name !== 'rPh';
}
