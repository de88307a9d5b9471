import Papa from 'papaparse';
import { kindOf } from '../../../table/text/kinds.js';
import { commonest } from '../../../table/collections.js';

/** In order of precedence: a comma is often a decimal mark in a file that uses one of the others. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 200;
const SAMPLE_LENGTH = 2 ** 20;

/** The delimiter that cuts most of the leading rows into the same number of cells. */
export function detectDelimiter(text: string, fallback: string): string {
  const declared = /^"?sep=([^\r\n"])"?[\r\n]/i.exec(text);
  if (declared) return declared[1];

  const sample = text.slice(0, SAMPLE_LENGTH).replace(/\r(?!\n)/g, '\n');
  // A quote opens a cell only straight after the delimiter, so a space before quoted cells has to be part of it.
  const candidates = DELIMITERS.flatMap((mark) => (sample.includes(`${mark} "`) ? [`${mark} `, mark] : [mark]));
  const scores = candidates.map((delimiter) => regularity(sample, delimiter));
  const best = Math.max(...scores);
  if (best > 0.25) {
    const index = scores.findIndex((score, at) => score >= best * (candidates[at].length > 1 ? 1 : 0.75));
    return candidates[index];
  }
  // What numpy.savetxt writes unless told otherwise.
  return /^(?:[-+.\de]+|nan) (?:[-+.\d]|nan)/im.test(sample) && regularity(sample, ' ') > 0.5 ? ' ' : fallback;
}

/** The share of the rows with a digit that are cut into the commonest number of cells, one of them not text. */
function regularity(sample: string, delimiter: string): number {
  const { data, errors } = Papa.parse<string[]>(sample, {
    delimiter,
    newline: '\n',
    preview: SAMPLE_ROWS,
    fastMode: false,
  });
  const withDigits = data.filter((cells) => cells.some((cell) => /\d/.test(cell)));
  // A survey may have only words.
  const isText = withDigits.length < 2 && data.length > 3;
  const rows = isText ? data : withDigits;
  const widths = rows
    .filter((cells) => cells.length > 1 && (isText || cells.some(isData)))
    .map((cells) => cells.length);
  // A quote that is left open swallows the rows after it, and the few that remain look regular.
  return commonest(widths).count / Math.max(rows.length, 1) / (errors.length > 0 ? 2 : 1);
}

function isData(cell: string): boolean {
  return kindOf(cell.trim()) !== 'text';
}
