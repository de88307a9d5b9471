import { DtnnError } from '../../../base/errors.js';
import { findLast, hasOwn } from '../../../base/portable.js';
import { decodeLatin1, encodeLatin1 } from '../../support/bytes.js';
import { ambiguous, malformed } from '../../support/refusals.js';
import { decodeText, type DecodedText } from '../../table/text/encoding.js';

type Text = Pick<DecodedText, 'text' | 'encode'>;

/** Values by their keys. */
export type Fields = Record<string, string | number | undefined>;

interface Field {
  /** In lower case, with single spaces. */
  key: string;
  /** Without braces. */
  value: string;
  /** Its place in the text, without the last line's end. */
  start: number;
  end: number;
}

/** Only descriptions and names go beyond ASCII, so an unknown encoding is no reason to refuse: its bytes are kept. */
function decode(bytes: Uint8Array, encoding: string | undefined): Text {
  try {
    const decoded = decodeText(bytes, encoding, () => undefined);
    // Other programs read neither UTF-16 nor a byte-order mark, so these are not written back.
    return bytes.includes(0) ? { text: decoded.text, encode: (text) => new TextEncoder().encode(text) } : decoded;
  } catch (error) {
    if (!(error instanceof DtnnError && error.code === 'AMBIGUOUS_FILE')) throw error;
    return { text: decodeLatin1(bytes), encode: encodeLatin1 };
  }
}

function parseFields(text: string): Field[] {
  const fields: Field[] = [];
  const lines = /[^\r\n]+/g;
  for (let match; (match = lines.exec(text));) {
    const [line, start] = [match[0], match.index];
    const equals = line.indexOf('=');
    if (equals < 0 || line.trimStart().startsWith(';')) continue;
    const key = line
      .slice(0, equals)
      .trim()
      .toLowerCase()
      .replace(/[\s_]+/g, ' ');
    // It would pass for an unknown key, and its value be ignored.
    if (/\p{Cc}/u.test(key)) throw malformed(`The header has control characters in the key ${JSON.stringify(key)}.`);
    let value = line.slice(equals + 1).trim();
    if (value.startsWith('{')) {
      const open = start + line.indexOf('{', equals);
      const close = text.indexOf('}', open);
      if (close < 0) throw malformed(`The header is truncated: the "{" of "${key}" is never closed.`);
      value = text.slice(open + 1, close).trim();
      lines.lastIndex = close + 1;
    }
    fields.push({ key, value, start, end: lines.lastIndex });
  }
  return fields;
}

/** A .hdr file: lines of `key = value`, where a value in braces may span lines. */
export class Header {
  private readonly source: Text;
  private readonly fields: Field[];

  constructor(bytes: Uint8Array, encoding?: string) {
    this.source = decode(bytes, encoding);
    if (!/^\s*ENVI/i.test(this.source.text))
      throw malformed('This is not an ENVI header: it does not start with "ENVI".');
    this.fields = parseFields(this.source.text);
  }

  text(key: string): string | undefined {
    const values = [...new Set(this.fields.filter((field) => field.key === key).map(({ value }) => value))];
    if (values.length > 1) throw ambiguous(`The header gives "${key}" twice, as ${values[0]} and as ${values[1]}.`);
    return values.at(0) || undefined;
  }

  list(key: string): string[] | undefined {
    return findLast(this.fields, (field) => field.key === key)
      ?.value.split(',')
      .map((item) => item.trim());
  }

  integer(key: string, fallback?: number): number {
    const text = this.text(key) ?? fallback?.toString();
    if (text === undefined) throw malformed(`The header does not give "${key}".`);
    const digits = /^\+?(\d+)(\.0{0,2})?\s*(;.*)?$/.exec(text);
    if (!digits) throw malformed(`The header's "${key}" is "${text}", not a whole number.`);
    return Number(digits[1]);
  }

  /** The file with some fields set, or removed where they are undefined. All else stays as it was typed. */
  edited(changes: Fields): Uint8Array {
    let { text } = this.source;
    const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    const pending = new Map(Object.entries(changes));
    for (const { key, value, start, end } of [...this.fields].reverse()) {
      if (!hasOwn(changes, key)) continue;
      const change = changes[key];
      pending.delete(key);
      if (change === undefined) text = text.slice(0, start) + text.slice(end).replace(/^(\r\n?|\n)/, '');
      else if (value.toLowerCase() !== String(change))
        text = `${text.slice(0, start)}${key} = ${change}${text.slice(end)}`;
    }
    const added = [...pending].flatMap(([key, value]) => (value === undefined ? [] : [`${key} = ${value}${lineEnd}`]));
    return this.source.encode(text + (added.length && !/[\r\n]$/.test(text) ? lineEnd : '') + added.join(''));
  }
}
