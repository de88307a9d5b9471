import { DtnnError } from '../../../base/errors.js';
import { lineAt, quoted, type Warn } from '../../../table/messages.js';

export interface DecodedText {
  text: string;
  /** What stood before `text`: the mark, or nothing. */
  byteOrderMark: string;
  /** Encodes text made of ASCII and of this file's characters as the file was. */
  encode: (text: string) => Uint8Array;
}

export type TextEncoding = Omit<DecodedText, 'text'>;

export const UTF_8: TextEncoding = { byteOrderMark: '', encode: (text) => new TextEncoder().encode(text) };

const BYTE_ORDER_MARK = '\uFEFF';
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
/** Just under the longest string that V8 can make. */
export const MAX_TEXT_BYTES = 500 * 2 ** 20;
const LONGEST_SEQUENCE = 4;
const NAME_THE_ENCODING = 'Name its encoding with `encoding`, such as gbk, shift_jis, windows-1251 or windows-1252.';

/** A byte-order mark decides, then the `requested` encoding, then the bytes themselves. */
export function decodeText(bytes: Uint8Array, requested: string | undefined, warn: Warn): DecodedText {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new DtnnError('TOO_LARGE', `The table has ${bytes.length} bytes; the limit for text is ${MAX_TEXT_BYTES}.`);
  }
  const named = requested === undefined ? undefined : canonicalName(requested);
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  const declared = marked ?? named ?? unmarkedUtf16(bytes);
  let encoding = declared ?? 'utf-8';
  let text = tryDecode(bytes, encoding);
  if (text === undefined) {
    if (declared !== undefined) throw invalidBytes(bytes, declared);
    encoding = 'windows-1252';
    text = decodeWestern(bytes);
    warn('The file is not UTF-8 and was read as Windows-1252. If its labels look wrong, give `encoding`.');
  }
  if (text.slice(0, 1024).split('\0').length > 256) {
    throw new DtnnError('MALFORMED_FILE', 'The file is binary data or UTF-32. Save it as UTF-8 text.');
  }
  const byteOrderMark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  return { text: text.replace(/^\uFEFF+/, ''), byteOrderMark, encode: encoderFor(encoding, bytes) };
}

function canonicalName(label: string): string {
  let name: string;
  try {
    name = new TextDecoder(label).encoding;
  } catch (cause) {
    throw new DtnnError('INVALID_OPTION', `Unknown encoding ${quoted(label)}. ${NAME_THE_ENCODING}`, { cause });
  }
  if (name === 'iso-2022-jp') {
    throw new DtnnError('UNSUPPORTED_FORMAT', 'ISO-2022-JP cannot be written back. Save the table as UTF-8.');
  }
  return name;
}

/** Digits and separators have a zero high byte, so in UTF-16 about every second byte of a table is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= head.length / 4 || Math.min(...zeros) > head.length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  try {
    // Unless it streams, Node decodes Windows-1252 as Latin-1.
    return encoding === 'windows-1252'
      ? decoder.decode(bytes, { stream: true }) + decoder.decode()
      : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function firstInvalidLine(lenient: string): number {
  return lineAt(lenient, lenient.indexOf('\uFFFD'));
}

function invalidBytes(bytes: Uint8Array, encoding: string): DtnnError {
  const line = firstInvalidLine(new TextDecoder(encoding).decode(bytes));
  return new DtnnError(
    'MALFORMED_FILE',
    `Line ${line} is not valid ${encoding}: it is cut short or in another encoding.`,
  );
}

/**
 * Any bytes decode as Windows-1252, so this looks for signs that it is wrong: words made of accented letters alone
 * (another script), or UTF-8 letters inside Latin words (two encodings in one file, which would split a label in two).
 */
function decodeWestern(bytes: Uint8Array): string {
  const text = tryDecode(bytes, 'windows-1252');
  const lenient = new TextDecoder().decode(bytes);
  const utf8Letter = /[a-z][^\0-\x7f\uFFFD]|[^\0-\x7f\uFFFD][a-z]/i;
  if (text === undefined || /[^\0-\x7f]{4}/.test(text) || utf8Letter.test(lenient)) {
    throw new DtnnError(
      'AMBIGUOUS_FILE',
      `Line ${firstInvalidLine(lenient)} is not UTF-8: the file has another encoding, or mixes two. ${NAME_THE_ENCODING}`,
    );
  }
  return text;
}

function encoderFor(encoding: string, source: Uint8Array): (text: string) => Uint8Array {
  if (encoding === 'utf-8') return UTF_8.encode;
  if (encoding.startsWith('utf-16')) return (text) => encodeUtf16(text, encoding === 'utf-16le');
  let sequences: Map<string, Uint8Array> | undefined;
  return (text) => encodeWith((sequences ??= learnSequences(source, encoding)), text);
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let index = 0; index < text.length; index++) view.setUint16(2 * index, text.charCodeAt(index), littleEndian);
  return new Uint8Array(view.buffer);
}

/**
 * The bytes of each character beyond ASCII that the file uses. The platform decodes legacy encodings but does not
 * encode them, and the output holds no such character that the input did not.
 */
function learnSequences(source: Uint8Array, encoding: string): Map<string, Uint8Array> {
  const sequences = new Map<string, Uint8Array>();
  const isWhole = new Map<number, boolean>();
  for (let start = 0; start < source.length; start++) {
    if (source[start] < 0x80) continue;
    for (let end = start + 1, code = 0; end <= Math.min(start + LONGEST_SEQUENCE, source.length); end++) {
      code = code * 256 + source[end - 1];
      if (!isWhole.has(code)) {
        const sequence = Uint8Array.from(source.subarray(start, end));
        const character = tryDecode(sequence, encoding);
        if (character !== undefined) sequences.set(character, sequence);
        isWhole.set(code, character !== undefined);
      }
      if (isWhole.get(code)) {
        start = end - 1;
        break;
      }
    }
  }
  return sequences;
}

function encodeWith(sequences: ReadonlyMap<string, Uint8Array>, text: string): Uint8Array {
  const encoder = new TextEncoder();
  const parts = text.split(/([^\0-\x7f])/u);
  const bytes = new Uint8Array(text.length + (LONGEST_SEQUENCE * (parts.length - 1)) / 2);
  let length = 0;
  parts.forEach((part, index) => {
    if (index % 2 === 0) {
      length += encoder.encodeInto(part, bytes.subarray(length)).written;
      return;
    }
    const sequence = sequences.get(part);
    if (!sequence)
      throw new DtnnError('UNSUPPORTED_FORMAT', `${quoted(part)} cannot be written in the file's encoding.`);
    bytes.set(sequence, length);
    length += sequence.length;
  });
  return bytes.slice(0, length);
}
