import { malformed } from '../../support/refusals.js';
import { parseAddress, spellAddress, walkCells, type Address } from './addresses.js';
import { needFractions, spellSerial, type TimeFormat } from './serial-dates.js';
import { isStringRun } from './workbook.js';
import { unescapeText, type Element, type Part } from './xml.js';

/** A cell that holds something. Its text is what a CSV file would have, with a decimal point and ISO dates. */
export interface Cell extends Address {
  text: string;
  /** Whether it is stored as text, though it may spell a number. */
  isString: boolean;
  isFormula: boolean;
}

export interface Cells {
  /** Row by row, from the left. */
  cells: Cell[];
  /** The first and the last corner of each block of merged cells. */
  merges: [Address, Address][];
}

/** What a cell refers to in the rest of its workbook. */
export interface Context {
  strings: readonly string[];
  formats: readonly (TimeFormat | undefined)[];
  from1904: boolean;
}

/** A number that its format shows as a time. */
interface Time {
  cell: Cell;
  serial: number;
  format: TimeFormat;
}

export function readCells(worksheet: Part, context: Context): Cells {
  const found: Cells = { cells: [], merges: [] };
  const times = new Map<number, Time[]>();
  // Only the first cell of an array formula or a data table holds it. The others of its range hold its results.
  let ranges: [Address, Address][] = [];
  let [value, isFormula] = ['', false];
  walkCells(worksheet, (element, address) => {
    const { name, parent, attributes } = element;
    if (name === 'c' && parent?.name === 'row') {
      const text = value === '' ? '' : textOf(value, element, address, context);
      const isString = ['s', 'str', 'inlineStr'].includes(attributes.t ?? '');
      const { row, column } = address;
      isFormula ||= ranges.some(([first, last]) => row <= last.row && column >= first.column && column <= last.column);
      const cell = { row, column, text, isString, isFormula };
      if (text !== '' || isFormula) found.cells.push(cell);
      const format = text !== '' && (attributes.t ?? 'n') === 'n' && context.formats.at(Number(attributes.s ?? 0));
      if (format)
        (times.get(column) ?? times.set(column, []).get(column))?.push({ cell, serial: Number(value), format });
      [value, isFormula] = ['', false];
    } else if (name === 'mergeCell') found.merges.push(rangeOf(attributes.ref));
    else if (name === 'f' && parent?.name === 'c') {
      isFormula = true;
      if (attributes.ref && attributes.t !== 'shared') {
        ranges = [...ranges.filter(([, last]) => last.row >= address.row), rangeOf(attributes.ref)];
      }
    } else if (name === 'v' && parent?.attributes.t !== 'inlineStr') value = element.text;
    else if (isStringRun(element)) value += element.text;
  });
  for (const column of times.values()) spellTimes(column, context.from1904);
  return found;
}

/** The first and the last corner of a range such as A1:B9. */
function rangeOf(reference = ''): [Address, Address] {
  const [first, last = first] = reference.split(':').map(parseAddress);
  return [first, last];
}

function spellTimes(column: readonly Time[], from1904: boolean): void {
  const fraction = needFractions(column.map(({ serial }) => serial));
  for (const { cell, serial, format } of column) {
    cell.text = spellSerial(serial, fraction ? { ...format, fraction } : format, from1904) ?? cell.text;
  }
}

function textOf(value: string, { attributes: { t: type = 'n' } }: Element, address: Address, context: Context): string {
  const damaged = (): Error => malformed(`The workbook is damaged: cell ${spellAddress(address)} has no valid value.`);
  switch (type) {
    case 's':
      if (!(Number(value) in context.strings)) throw damaged();
      return context.strings[Number(value)];
    case 'b':
      return ['0', 'false'].includes(value.trim()) ? 'FALSE' : 'TRUE';
    case 'd':
      return value.replace(/^T|Z$/g, '');
    case 'e':
      return '#N/A';
    case 'n': {
      const number = Number(value);
      if (value.trim() === '' || /^nan$/i.test(value)) return '';
      if (Number.isNaN(number)) throw damaged();
      return String(number);
    }
    default:
      return unescapeText(value);
  }
}
