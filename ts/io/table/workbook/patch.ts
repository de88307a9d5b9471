// Changes cells in the text of a worksheet, and leaves every other character as it is.
import { parseNumber } from '../../../table/text/numbers.js';
import { spellAddress, walkCells, type Address } from './addresses.js';
import { escapeText, walk, type Element, type Part } from './xml.js';

/** A cell's new content, spelled as `Cell.text` is. */
export interface Change extends Address {
  text: string;
}

/** A text with some spans replaced, from its start to its end. */
class Splicer {
  private readonly text: string;
  private readonly pieces: string[] = [];
  private position = 0;

  constructor(text: string) {
    this.text = text;
  }

  replace(start: number, end: number, replacement: string): void {
    this.pieces.push(this.text.slice(this.position, start), replacement);
    this.position = end;
  }

  finish(): string[] {
    return [...this.pieces, this.text.slice(this.position)];
  }
}

/** A cell's element. Text is stored as a string, which no spreadsheet takes for a formula. */
export function cellXml(address: Address, content: string | number | boolean, style?: string, prefix = ''): string {
  const tag = (name: string, inner: string, attributes = ''): string =>
    `<${prefix}${name}${attributes}>${inner}</${prefix}${name}>`;
  const cell = (type: string, inner: string): string =>
    tag(
      'c',
      inner,
      ` r="${spellAddress(address)}"${style === undefined ? '' : ` s="${escapeText(style)}"`}${type && ` t="${type}"`}`,
    );
  if (typeof content === 'number') return cell('', tag('v', String(content)));
  if (typeof content === 'boolean') return cell('b', tag('v', content ? '1' : '0'));
  if (content === '') return cell('', '');
  if (content === '#N/A') return cell('e', tag('v', content));
  return cell('inlineStr', tag('is', tag('t', escapeText(content), ' xml:space="preserve"')));
}

function contentOf(text: string): string | number | boolean {
  if (text === 'TRUE' || text === 'FALSE') return text === 'TRUE';
  // As a number, a code would lose its leading zeros.
  const value = /^0\d/.test(text) ? undefined : parseNumber(text, '.');
  return value !== undefined && Number.isFinite(value) ? value : text;
}

/** For each column, the style that most of its numbers have. */
function usualStyles(worksheet: Part): Map<number, string | undefined> {
  const counts = new Map<string, number>();
  const usual = new Map<number, string | undefined>();
  walkCells(worksheet, ({ name, attributes: { t: type = 'n', s: style } }, { column }) => {
    if (name !== 'c' || type !== 'n') return;
    const countOf = (other?: string): number => counts.get(`${column} ${other}`) ?? 0;
    counts.set(`${column} ${style}`, countOf(style) + 1);
    if (countOf(style) > countOf(usual.get(column))) usual.set(column, style);
  });
  return usual;
}

/** `changes` are in the order of the sheet. A cell that was not in the file gets the usual style of its column's numbers. */
export function patchCells(worksheet: Part, changes: readonly Change[]): string[] {
  const splicer = new Splicer(worksheet.text);
  const styles = changes.length > 0 ? usualStyles(worksheet) : undefined;
  let next = 0;
  /** The new cells, from the next change on, that come before a place. */
  const cellsBefore = (row: number, column: number, prefix: string): string => {
    let xml = '';
    for (; changes[next]?.row === row && changes[next].column < column; next++) {
      xml += cellXml(changes[next], contentOf(changes[next].text), styles?.get(changes[next].column), prefix);
    }
    return xml;
  };
  const addRowsBefore = (row: number, { start, prefix }: Element): void => {
    while (changes[next]?.row < row) {
      const absent = changes[next].row;
      splicer.replace(
        start,
        start,
        `<${prefix}row r="${absent + 1}">${cellsBefore(absent, Infinity, prefix)}</${prefix}row>`,
      );
    }
  };

  walkCells(worksheet, (element, { row, column }, end) => {
    const { name, parent, prefix, start, attributes } = element;
    if (name === 'c' && parent?.name === 'row') {
      addRowsBefore(row, parent);
      const before = cellsBefore(row, column, prefix);
      if (before) splicer.replace(start, start, before);
      if (changes[next]?.row === row && changes[next].column === column) {
        splicer.replace(start, end, cellXml(changes[next], contentOf(changes[next++].text), attributes.s, prefix));
      }
    } else if (name === 'row' && parent?.name === 'sheetData') {
      addRowsBefore(row, element);
      const rest = cellsBefore(row, Infinity, prefix);
      if (!rest) return;
      const closing = worksheet.text.lastIndexOf('<', end - 1);
      if (end === element.contentStart) splicer.replace(end - '/>'.length, end, `>${rest}</${prefix}row>`);
      else splicer.replace(closing, closing, rest);
    }
  });
  return splicer.finish();
}

/** The elements that the schema puts before `calcPr`, from the first that every workbook has. */
const BEFORE_CALCULATION = ['sheets', 'functionGroups', 'externalReferences', 'definedNames'];

/** Has a spreadsheet compute all formulas when it opens the workbook, since their stored results are out of date. */
export function withRecalculation(main: Part): string[] {
  let edit: Parameters<Splicer['replace']> = [0, 0, ''];
  walk(main, {
    close({ name, prefix, start, contentStart }, end) {
      if (BEFORE_CALCULATION.includes(name)) edit = [end, end, `<${prefix}calcPr fullCalcOnLoad="1"/>`];
      if (name !== 'calcPr') return;
      const tag = main.text.slice(start, contentStart).replace(/\sfullCalcOnLoad\s*=\s*(["']).*?\1/, '');
      edit = [start, contentStart, tag.replace('calcPr', 'calcPr fullCalcOnLoad="1"')];
    },
  });
  const splicer = new Splicer(main.text);
  splicer.replace(...edit);
  return splicer.finish();
}
