export type DecimalMark = '.' | ',';

const GAP =
  /^(?:|n\/?a|[nk]\.a\.|n\.d\.|[-+]?nan|nat|<na>|null|none|nil|missing|\\n|[-–—?.]|--+|#(?:n\/a|div\/0!|value!|ref!|name\?|num!|null!))$/i;
const INFINITY = /^[-+]?(?:inf|infinity|∞)$/i;

/** Thousands come in threes, or in twos before the last three as in India, and never follow a leading zero. */
function numberPattern(point: string, group: string): RegExp {
  const whole = String.raw`\d+|[1-9]\d{0,2}(?:[${group} '’]\d{3})+|[1-9]\d?(?:[${group}]\d\d)+[${group}]\d{3}`;
  return new RegExp(String.raw`^[-+]?(?:(?:${whole})(?:[${point}]\d*)?|[${point}]\d+)(?:e[-+]?\d+)?$`, 'i');
}

const STYLES = {
  '.': { pattern: numberPattern('.', ','), groups: /[, '’]/g },
  ',': { pattern: numberPattern(',', '.'), groups: /[. '’]/g },
};

/** Whether a cell says that it has no value: empty, NA, null, a spreadsheet's error and the like. */
export function isGap(cell: string): boolean {
  return GAP.test(cell);
}

/** Up to 15 digits, and these powers of ten, are exact in a double, so their quotient is rounded correctly. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** A number like -12.5, as nearly all cells are. This is several times faster than a pattern and `Number`. */
function parsePlain(cell: string, mark: DecimalMark): number | undefined {
  const start = cell.startsWith('-') ? 1 : 0;
  const markCode = mark.charCodeAt(0);
  if (cell.length === start || cell.length - start >= POWERS_OF_TEN.length) return undefined;
  let digits = 0;
  let places = 0;
  for (let at = start; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= 48 && code <= 57) digits = 10 * digits + code - 48;
    else if (code === markCode && places === 0 && at + 1 < cell.length) places = cell.length - at - 1;
    else return undefined;
  }
  return (start === 1 ? -digits : digits) / POWERS_OF_TEN[places];
}

/** The value of a cell: NaN for a gap, and undefined if it is not a number with this decimal mark. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  const plain = parsePlain(cell, mark);
  if (plain !== undefined) return plain;
  const { pattern, groups } = STYLES[mark];
  // Full-width digits, no-break spaces and the typographic minus become ASCII. NFKC would also turn 10² into 102.
  const text = cell.replace(/[\u00a0\u2009\u202f\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC')).replace('−', '-');
  if (pattern.test(text)) return Number(text.replace(groups, '').replace(',', '.'));
  if (isGap(text)) return NaN;
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

/** The value of a cell under whichever decimal mark fits, for sorting and for telling numbers from text. */
export function parseAnyNumber(cell: string): number | undefined {
  return parseNumber(cell, '.') ?? parseNumber(cell, ',');
}

export function isInteger(cell: string): boolean {
  return /^[-+]?\d+$/.test(cell);
}

/** The decimal place of the last digit of a number as typed: 2 for 1.50, 4 for 1.5e-3. */
export function decimalPlaces(cell: string, mark: DecimalMark): number {
  const point = cell.indexOf(mark);
  const exponentAt = Math.max(cell.indexOf('e'), cell.indexOf('E'));
  const fraction = point < 0 ? 0 : (exponentAt < 0 ? cell.length : exponentAt) - point - 1;
  return exponentAt < 0 ? fraction : fraction - (Number(cell.slice(exponentAt + 1)) || 0);
}

/** The shortest text that reads back as the same number, in single or in double precision. */
export function shortestText(value: number, isSingle: boolean): string {
  if (Object.is(value, -0)) return '-0';
  if (isSingle && Number.isFinite(value)) {
    for (let digits = 6; digits <= 9; digits++) {
      const rounded = Number(value.toPrecision(digits));
      if (Math.fround(rounded) === value) return String(rounded);
    }
  }
  return String(value);
}

/** A number with `places` decimals, or with fewer where it has no more to tell. */
export function roundedText(value: number, places: number, isSingle: boolean): string {
  if (places > 100 || !(Math.abs(value) * 10 ** places < (isSingle ? 1e8 : 1e16))) return shortestText(value, isSingle);
  const text = value.toFixed(places);
  return Number(text) === 0 ? text.replace('-', '') : text;
}
