// Indices and axes in the words of the caller's data. The caller's own text stands in single quotes.
import { longAxes, type ResolvedAxes, type KnownAxis } from './axes.js';

const LONGEST_TEXT = 40;
const MOST_LISTED = 8;

/** What one index is called along the axes that formats name alike. */
const NOUNS = new Map([
  ['height', 'row'],
  ['width', 'column'],
  ...['row', 'column', 'frame', 'band', 'channel'].map((name) => [name, name] as const),
]);

/** It may be long, or hold characters that a terminal would act on. */
export function quoted(text: string): string {
  const plain = text.replace(/\p{C}/gu, ' ');
  return `'${plain.length > LONGEST_TEXT ? `${plain.slice(0, LONGEST_TEXT)}...` : plain}'`;
}

/** Such as "frames 3, 4", "column 'rain'", "'depth' '50'" or, with no hint, "index 7 of axis 0". */
export function nameIndices({ name, labels, number }: KnownAxis, indices: readonly number[]): string {
  const shown = indices.slice(0, MOST_LISTED).map((index) => (labels ? quoted(labels[index]) : String(index)));
  const list = shown.join(', ') + (indices.length > shown.length ? ` and ${indices.length - shown.length} more` : '');
  const noun = NOUNS.get(name ?? '');
  if (noun) return `${noun}${indices.length === 1 ? '' : 's'} ${list}`;
  const what = labels ? '' : indices.length === 1 ? 'index ' : 'indices ';
  if (!name) return `${what}${list} of axis ${number}`;
  return labels && /^\w+$/.test(name) ? `${name} ${list}` : `${what}${list} of ${quoted(name)}`;
}

/** A moment of the hints, which keep no time zone. */
export function nameDay(seconds: number): string | undefined {
  const date = new Date(1000 * seconds);
  // Times of day alone, and the seconds of a recording, count from about 0.
  return Math.abs(seconds) > 1e7 && !Number.isNaN(date.getTime()) ? date.toISOString().split('T')[0] : undefined;
}

/** Such as "row 3, column 4, frame 0" or "column 'rain', around 2024-03-01"; with no hints, "[3, 4, 0]". */
export function nameEntry(tensor: ResolvedAxes, position: number): string {
  const index = tensor.axes.map(({ stride, length }) => Math.floor(position / stride) % length);
  const axes = longAxes(tensor);
  if (!axes.some(({ name }) => name)) return `[${index.join(', ')}]`;
  const { time } = tensor;
  const step = time?.axes.reduceRight((nth, { number, length }) => nth * length + index[Number(number)], 0);
  const day = nameDay(time?.seconds?.[step ?? 0] ?? NaN);
  const named = axes.filter(({ number }) => !(day && time?.axes.some((axis) => axis.number === number)));
  return [...named.map((axis) => nameIndices(axis, [index[axis.number]])), ...(day ? [`around ${day}`] : [])].join(
    ', ',
  );
}
