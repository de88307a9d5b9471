// Rows as JSON: an array of objects, or one object on each line. Numbers that are not filled keep their every digit.
import { isInteger, isLosslessNumber, LosslessNumber, parse, stringify } from 'lossless-json';
import { range } from '../../../table/collections.js';
import { lineAt, malformed } from '../../../table/messages.js';
import { recordsOf } from '../../../table/records.js';
import { shortestText } from '../../../table/text/numbers.js';
import { textOf } from '../../../table/text/record-texts.js';
import { hasExtension } from '../../support/names.js';
import { decodeText } from '../text/encoding.js';
import { encodePieces } from '../write/output.js';
import type { EditedColumn } from './edition.js';
import type { TypedFormat } from './typed-format.js';

type Row = Record<string, unknown>;

const NO_ROWS = 'A table in JSON is an array of objects, or one object on each line.';

function parseRows(bytes: Uint8Array, parseNumber?: (text: string) => unknown): { rows: Row[]; isLines: boolean } {
  const { text } = decodeText(bytes, undefined, () => undefined);
  const parsePart = (part: string, lines: number): unknown => {
    try {
      return parse(part, null, { parseNumber });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const [, cause = error.message, position = '0'] = /^(.*) at position (\d+)$/s.exec(error.message) ?? [];
      // Python writes these, though they are no JSON.
      const isNotFinite = /^\s*(?:NaN|-?Infinity)/.test(part.slice(Number(position)));
      const advice = isNotFinite ? 'JSON has no NaN or Infinity: write a gap as null.' : NO_ROWS;
      throw malformed(`Line ${lines + lineAt(part, Number(position))}: ${cause}. ${advice}`);
    }
  };
  const isLines = !/^\s*\[/.test(text);
  const rows = isLines
    ? text.split(/\r\n?|\n/).flatMap((line, at) => (line.trim() === '' ? [] : [parsePart(line, at)]))
    : (parsePart(text, 0) as unknown[]);
  const isRow = (row: unknown): row is Row =>
    typeof row === 'object' && row !== null && !Array.isArray(row) && !isLosslessNumber(row);
  if (!rows.every(isRow) || !rows.some((row) => Object.keys(row).length > 0)) throw malformed(NO_ROWS);
  return { rows, isLines };
}

function jsonOf({ cells }: EditedColumn, row: number): unknown {
  const cell = cells[row];
  if (typeof cell !== 'number') return cell ?? null;
  // JSON has no infinity.
  if (!Number.isFinite(cell)) return textOf(cell) || null;
  return new LosslessNumber(shortestText(cell, cells instanceof Float32Array));
}

export const format: TypedFormat = {
  read(bytes) {
    const toNumber = (text: string): number | bigint =>
      isInteger(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
    const { fields } = recordsOf(parseRows(bytes, toNumber).rows);
    return Promise.resolve(fields.map(({ name, cells }) => [name, Array.from(cells, (cell) => cell ?? null)]));
  },

  write({ origins, columns }, { name, original }) {
    const source = original && parseRows(original);
    const isLines = hasExtension(name, '.jsonl', '.ndjson') || (!hasExtension(name, '.json') && source?.isLines);
    const lines = range(origins.length).map((row) => {
      const own = source?.rows[origins[row]];
      const changed = columns.filter((column) => !own || column.changed[row]);
      return stringify({ ...own, ...Object.fromEntries(changed.map((column) => [column.name, jsonOf(column, row)])) });
    });
    const ends = (row: number): string => (isLines || row === lines.length - 1 ? '\n' : ',\n');
    const body = lines.map((line, row) => `${line}${ends(row)}`);
    return Promise.resolve(encodePieces(isLines ? body : ['[\n', ...body, ']\n']));
  },
};
