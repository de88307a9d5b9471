import type { NumericArray } from '../../base/tensor.js';
import { dtypeOf, isFloat, traits } from './dtypes.js';
import { malformed } from './refusals.js';
import { finiteRange, numbersOf } from './values.js';

/** As C libraries print them: Microsoft's has 1.#QNAN, -1.#IND and 1.#INF, with zeros up to the precision. */
const NAN = /^[+-]?([qs]?nan[qs]?(\(\w*\))?|na|1\.#(qnan|snan|ind)0*(e\+0+)?)$/;
const INFINITY = /^[+-]?(inf(inity)?|∞|1\.#inf0*(e\+0+)?)$/;
const DECIMAL = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?$/;

/** What a marker may have been before it was printed with too few digits. 9.97e36 is NetCDF's default fill value. */
const USUAL_MARKERS = [traits.float32.max, traits.float64.max, 15 * 2 ** 119].flatMap((value) => [value, -value]);

/** How far a number that was printed with an exponent may be from what it stood for, as a share of it. */
function printingError(value: number, mantissa: string): number {
  // No measurement is as large as 1e30, so even two digits tell the marker. Below that, C's default is six.
  const digits = mantissa.replace(/^[0.]+|\./g, '').length;
  if (Math.abs(value) >= 1e30) return Math.max(Math.min(10 ** (1 - digits), 0.02), 1e-5);
  return Math.abs(value) >= 1e9 ? 1e-5 : 0;
}

/** The entry that a printed marker stands for: itself, its float32, or an extreme entry that it is a rounding of. */
function asInData(value: number, error: number, data: NumericArray): number {
  const dtype = dtypeOf(data);
  if (!error && dtype !== 'float64') return value;
  const values = numbersOf(data);
  const single = Math.fround(value);
  if (values.includes(value)) return value;
  if (isFloat(dtype) && Number.isFinite(single) && single !== 0 && values.includes(single))
    return dtype === 'float32' ? value : single;
  const markers = isFloat(dtype) ? USUAL_MARKERS : [traits[dtype].min, traits[dtype].max];
  const isClose = (candidate: number): boolean => Math.abs(candidate / value - 1) < error;
  return [...(finiteRange(data) ?? []), ...markers].find(isClose) ?? value;
}

/** The "no data" value of a text header, for the entries that it describes. */
export function parseNodata(text: string | undefined, data: NumericArray): number | undefined {
  // Some locales have a decimal comma or a true minus sign, and Fortran has D for the exponent.
  const spelling = text
    ?.trim()
    .toLowerCase()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/\u2212/g, '-')
    .replace(',', '.')
    .replace(/(\d)d([+-]?\d+)$/, '$1e$2');
  if (!spelling || spelling === 'none' || spelling === 'null') return undefined;
  if (NAN.test(spelling)) return NaN;
  if (INFINITY.test(spelling)) return spelling.startsWith('-') ? -Infinity : Infinity;
  const value = Number(spelling);
  if (Number.isNaN(value)) throw malformed(`The value for "no data" is "${text?.trim()}", not a number.`);
  // The greatest float64, rounded up, overflows.
  const finite = Math.max(Math.min(value, Number.MAX_VALUE), -Number.MAX_VALUE);
  const parts = DECIMAL.exec(spelling);
  const error = parts && (parts.at(2) ?? Math.abs(value) >= 1e30) ? printingError(finite, parts[1]) : 0;
  // "-9,999" may have a decimal comma or a separator of thousands, and only the entries can tell.
  const grouped = /^\s*[+-]?[1-9]\d{0,2},\d{3}\s*$/.test(text ?? '') ? Math.round(1000 * value) : undefined;
  return grouped !== undefined && numbersOf(data).includes(grouped) ? grouped : asInData(finite, error, data);
}

export function formatNodata(value: number): string {
  // Beyond 2^53, the shortest spelling is that of another 64-bit integer.
  if (Number.isInteger(value) && Math.abs(value) < 2 ** 64) return String(BigInt(value));
  return String(value).toLowerCase().replace('infinity', 'inf');
}
