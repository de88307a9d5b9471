// Columns from a format with types, as a new text table.
import type { Warn } from '../../../table/messages.js';
import { shortestText } from '../../../table/text/numbers.js';
import { isDate, textOf } from '../../../table/text/record-texts.js';
import type { Chunks } from '../../format.js';
import { UTF_8 } from '../text/encoding.js';
import { disarm } from '../text/formulas.js';
import { quote } from '../text/sheet.js';
import { TextOutput } from '../write/output.js';
import { DISARMED } from '../write/sheet-writer.js';

export interface NamedCells {
  name: string;
  cells: ArrayLike<unknown>;
}

/** Lists and objects are written as JSON. */
export function cellText(cell: unknown, isSingle = false): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number') return Number.isNaN(cell) ? '' : shortestText(cell, isSingle);
  if (typeof cell !== 'object' || cell === null || isDate(cell)) return textOf(cell);
  return JSON.stringify(cell, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}

export function plainText(columns: readonly NamedCells[], delimiter: string, note: Warn): Chunks {
  let disarmed = 0;
  const spell = (text: string): string => {
    const raw = text.includes(delimiter) || /["\r\n]/.test(text) ? quote(text) : text;
    const safe = disarm(raw);
    if (safe !== raw) disarmed++;
    return safe;
  };
  const output = new TextOutput(UTF_8.encode);
  output.add(`${columns.map(({ name }) => spell(name)).join(delimiter)}\n`);
  for (let row = 0; row < columns[0].cells.length; row++) {
    const texts = columns.map(({ cells }) => spell(cellText(cells[row], cells instanceof Float32Array)));
    output.add(`${texts.join(delimiter) || '""'}\n`);
  }
  if (disarmed > 0) note(DISARMED);
  return output.finish();
}
