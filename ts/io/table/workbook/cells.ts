import { malformed } from '../../support/refusals.js';
import { parseAddress, spellAddress, walkCells, type Address } from './addresses.js';
import { spellSerial, type TimeFormat } from './serial-dates.js';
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

export function readCells(worksheet: Part, context: Context): Cells {
  const found: Cells = { cells: [], merges: [] };
  let [value, isFormula] = ['', false];
  walkCells(worksheet, (element, address) => {
    const { name, parent, attributes } = element;
    if (name === 'c' && parent?.name === 'row') {
      const text = value === '' ? '' : textOf(value, element, address, context);
      const isString = ['s', 'str', 'inlineStr'].includes(attributes.t ?? '');
      const { row, column } = address;
      if (text !== '' || isFormula) found.cells.push({ row, column, text, isString, isFormula });
      [value, isFormula] = ['', false];
    } else if (name === 'mergeCell') {
      const [first, last = first] = (attributes.ref ?? '').split(':').map(parseAddress);
      found.merges.push([first, last]);
    } else if (name === 'f' && parent?.name === 'c') isFormula = true;
    else if (name === 'v' && parent?.attributes.t !== 'inlineStr') value = element.text;
    else if (isStringRun(element)) value += element.text;
  });
  return found;
}

function textOf(
  value: string,
  { attributes: { t: type = 'n', s: style = '0' } }: Element,
  address: Address,
  context: Context,
): string {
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
      const format = context.formats.at(Number(style));
      return (format && spellSerial(number, format, context.from1904)) ?? String(number);
    }
    default:
      return unescapeText(value);
  }
}
