import { malformed } from '../../support/refusals.js';
import { quoted } from '../../../table/messages.js';
import { MOST_COLUMNS, MOST_ROWS } from './limits.js';
import { walk, type Element, type Part } from './xml.js';

/** Counted from 0. */
export interface Address {
  row: number;
  column: number;
}

export function parseAddress(text: string): Address {
  const [, letters = '', digits = ''] = /^([A-Z]{1,3})(\d{1,7})$/i.exec(text) ?? [];
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = 26 * column + (letters.charCodeAt(at) & 31);
  return checked({ row: Number(digits) - 1, column: column - 1 }, text);
}

function checked(address: Address, text: string): Address {
  const { row, column } = address;
  if (Number.isInteger(row) && row >= 0 && row < MOST_ROWS && column >= 0 && column < MOST_COLUMNS) return address;
  throw malformed(`The workbook is damaged: a sheet has no place ${quoted(text)}.`);
}

export function columnLetters(column: number): string {
  return (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function spellAddress({ row, column }: Address): string {
  return `${columnLetters(column)}${row + 1}`;
}

/** Visits each element of a worksheet as it closes, with the row and the cell that it is, or is in. */
export function walkCells(worksheet: Part, close: (element: Element, address: Address, end: number) => void): void {
  let address: Address = { row: -1, column: -1 };
  walk(worksheet, {
    open({ name, parent, attributes: { r } }) {
      // A row or a cell without an address follows the one before it.
      if (name === 'row' && parent?.name === 'sheetData') {
        const { row } = checked({ row: r === undefined ? address.row + 1 : Number(r) - 1, column: 0 }, r ?? '');
        if (row <= address.row) throw malformed(`The workbook is damaged: row ${row + 1} is out of order.`);
        address = { row, column: -1 };
      } else if (name === 'c' && parent?.name === 'row') {
        const next = r === undefined ? checked({ row: address.row, column: address.column + 1 }, '') : parseAddress(r);
        if (next.row !== address.row || next.column <= address.column) {
          throw malformed(`The workbook is damaged: cell ${spellAddress(next)} is out of order.`);
        }
        address = next;
      }
    },
    close: (element, end) => close(element, address, end),
  });
}
