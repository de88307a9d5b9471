import type { DataType } from '../../dataset.js';
import type { Format, InputFile, Scaling } from '../../format.js';
import { concatenate, section } from '../../support/bytes.js';
import { compress, gunzip, inflateUpTo } from '../../support/deflate.js';
import { decodeEntries, dtypesIn, dtypeWithCode, encodeEntries, traits } from '../../support/dtypes.js';
import { fromColumnMajor, toColumnMajor } from '../../support/layout.js';
import { hasExtension } from '../../support/names.js';
import { checkLimit, claimedSize, complexData, malformed, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { Header, LONGEST_HEADER, MAX_AXES, TYPE_CODES } from './header.js';

interface Details {
  /** With its extensions. */
  header: Uint8Array;
}

const MAX_HEADER_BYTES = 2 ** 26;
const COMPLEX_CODES = [32, 1792, 2048];
const AXIS_NAMES = ['x', 'y', 'z', 'time', 'u', 'v', 'w'];

function dtypeOf(header: Header): DataType {
  const code = header.get('datatype');
  const dtype = dtypeWithCode(TYPE_CODES, code);
  if (dtype) return dtype;
  throw COMPLEX_CODES.includes(code)
    ? complexData()
    : unsupported(`NIfTI data type ${code} is not a plain real number.`);
}

/** A slope of 0 or NaN means that there is none. */
function scalingOf(header: Header): Scaling | undefined {
  const [slope, intercept] = [header.get('slope'), header.get('intercept')];
  if (!slope || !Number.isFinite(slope)) return undefined;
  if (!Number.isFinite(intercept)) throw malformed(`The header gives a slope, but its intercept is ${intercept}.`);
  return slope === 1 && intercept === 0 ? undefined : { slope, intercept };
}

function isGzip({ bytes }: InputFile): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The extension of either file of a pair, and that of its compression. */
const PAIR = /\.(hdr|img)(\.gz)?$/i;

function isPair(name: string): boolean {
  return PAIR.test(name);
}

/** With its extensions, which take up the rest of the file. */
function pairedHeader(file: InputFile, maxBytes: number): Uint8Array {
  if (!isGzip(file)) return file.bytes.slice();
  const { length } = inflateUpTo(file.bytes, 'gzip', Math.min(maxBytes, MAX_HEADER_BYTES) + 1);
  checkLimit('The header', length, Math.min(maxBytes, MAX_HEADER_BYTES));
  return gunzip(file.bytes, 'the header', length);
}

export const format: Format<Details> = {
  dtypes: dtypesIn(TYPE_CODES),
  gaps: 'nan',

  read(files, { maxBytes }) {
    const [file] = files;
    if (files.length < 2 && /\.img\.gz$/i.test(file.name)) throw malformed('This data needs its .hdr file.');
    const header = new Header(isGzip(file) ? inflateUpTo(file.bytes, 'gzip', LONGEST_HEADER) : file.bytes);
    const { paired, shape, littleEndian } = header;
    if (paired && files.length < 2) throw malformed('This header needs its .img file.');
    const dtype = dtypeOf(header);
    const size = claimedSize(shape, traits[dtype].size, maxBytes);
    const offset = header.get('voxOffset') || (paired ? 0 : header.length);
    if (!Number.isInteger(offset) || offset < (paired ? 0 : header.length))
      throw malformed(`The data cannot start at byte ${offset}.`);
    checkLimit('The header', offset, maxBytes);

    const source = paired ? (files.find(({ name }) => /\.img(\.gz)?$/i.test(name)) ?? files[1]) : file;
    // Raw voxels may start with any bytes, so only the name tells that a pair's are packed.
    const isPacked = isGzip(source) && (!paired || hasExtension(source.name, '.gz'));
    const bytes = isPacked ? gunzip(source.bytes, 'the volume', offset + size) : source.bytes;
    return {
      ...fromColumnMajor(decodeEntries(section(bytes, offset, size, 'the volume'), dtype, littleEndian), shape),
      dtype,
      scaling: scalingOf(header),
      affine: header.affine,
      axes: shape.map((_, axis) => ({ name: AXIS_NAMES[axis] })),
      details: { header: paired ? pairedHeader(file, maxBytes) : bytes.slice(0, offset) },
    };
  },

  plan({ name, shape }) {
    if (shape.length > MAX_AXES) throw unsupported(`NIfTI has at most ${MAX_AXES} axes, not ${shape.length}.`);
    const own = PAIR.exec(name)?.[1].toLowerCase();
    return own ? ['hdr', 'img'].map((part) => (part === own ? name : name.replace(PAIR, `.${part}$2`))) : [name];
  },

  write(tensor, target) {
    const { name, shape, dtype, scaling, details } = target;
    const source = details ? new Header(details.header) : Header.create(shape);
    // The header of a pair may lack the four bytes that a single file needs after it.
    const header = new Header(
      concatenate([source.bytes, new Uint8Array(Math.max(source.length - source.bytes.length, 0))]),
    );
    header.paired = isPair(name);
    header.set('voxOffset', isPair(name) ? 0 : header.bytes.length);
    header.set('datatype', TYPE_CODES[dtype] ?? 0);
    header.set('bitpix', 8 * traits[dtype].size);
    header.set('slope', scaling?.slope ?? 1);
    header.set('intercept', scaling?.intercept ?? 0);
    const chunks = [header.bytes, encodeEntries(toColumnMajor(store(tensor, target)), dtype, header.littleEndian)];
    const files = isPair(name) ? chunks.map((chunk) => [chunk]) : [chunks];
    return hasExtension(name, '.gz') ? files.map((file) => compress(file, 'gzip')) : files;
  },
};
