import type { Warn } from '../../../table/messages.js';
import type { FormatName } from '../../dataset.js';
import type { TableReadOptions } from '../options.js';
import { detectDelimiter } from './delimiter.js';
import { decodeText, type TextEncoding } from './encoding.js';
import { Sheet } from './sheet.js';

export interface TableSource {
  bytes: Uint8Array;
  /** The delimiter to assume where the text shows none. */
  delimiter: string;
  options: TableReadOptions;
  maxBytes: number;
}

export function delimiterOf(name: FormatName): string {
  return name === 'tsv' ? '\t' : ',';
}

export function decodeSheet(
  { bytes, delimiter, options }: TableSource,
  warn: Warn,
): { sheet: Sheet; encoding: TextEncoding } {
  const { text, ...encoding } = decodeText(bytes, options.encoding, warn);
  return { sheet: new Sheet(text, detectDelimiter(text, delimiter)), encoding };
}
