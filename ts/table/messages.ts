import { DtnnError } from '../base/errors.js';

/** Takes a remark on something that was assumed or left out. */
export type Warn = (message: string) => void;

const LONGEST_QUOTE = 40;
const LONGEST_LIST = 8;

/** A file's text as a message shows it: short, in quotes, and with control characters escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}

export function listed(items: readonly string[]): string {
  const shown = items.slice(0, LONGEST_LIST).join(', ');
  return items.length > LONGEST_LIST ? `${shown} and ${items.length - LONGEST_LIST} more` : shown;
}

/** The line, counted from 1, that holds a position in a text. */
export function lineAt(text: string, position: number): number {
  const lineEnd = /\r\n?|\n/g;
  let line = 1;
  while (lineEnd.test(text) && lineEnd.lastIndex <= position) line++;
  return line;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "1 row", "2 rows". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function malformed(message: string): DtnnError {
  return new DtnnError('MALFORMED_FILE', message);
}

export function ambiguous(message: string): DtnnError {
  return new DtnnError('AMBIGUOUS_FILE', message);
}
