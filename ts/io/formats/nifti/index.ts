import type { DataType } from '../../dataset.js';
import type { Format, InputFile, Scaling } from '../../format.js';
import { concatenate, section } from '../../support/bytes.js';
import { compress, gunzip, inflateUpTo } from '../../support/deflate.js';
import { decodeEntries, dtypesIn, dtypeWithCode, encodeEntries, traits } from '../../support/dtypes.js';
import { fromColumnMajor, toColumnMajor } from '../../support/layout.js';
import { hasExtension, withoutExtension } from '../../support/names.js';
import { checkLimit, claimedSize, complexData, malformed, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { Header, LONGEST_HEADER, MAX_AXES, TYPE_CODES } from './header.js';

interface Details {
  /** With its extensions. */
  header: Uint8Array;
}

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

function isPair(name: string): boolean {
  return hasExtension(name, '.hdr', '.img');
}

export const format: Format<Details> = {
  dtypes: dtypesIn(TYPE_CODES),
  gaps: 'nan',

  read(files, { maxBytes }) {
    const [file] = files;
    const header = new Header(isGzip(file) ? inflateUpTo(file.bytes, 'gzip', LONGEST_HEADER) : file.bytes);
    const { paired, shape, littleEndian } = header;
    if (paired && files.length < 2) throw malformed('This header needs its .img file.');
    const dtype = dtypeOf(header);
    const size = claimedSize(shape, traits[dtype].size, maxBytes);
    const offset = header.get('voxOffset') || (paired ? 0 : header.length);
    if (!Number.isInteger(offset) || offset < (paired ? 0 : header.length))
      throw malformed(`The data cannot start at byte ${offset}.`);
    checkLimit('The header', offset, maxBytes);

    const bytes = paired ? files[1].bytes : isGzip(file) ? gunzip(file.bytes, 'the volume', offset + size) : file.bytes;
    return {
      ...fromColumnMajor(decodeEntries(section(bytes, offset, size, 'the volume'), dtype, littleEndian), shape),
      dtype,
      scaling: scalingOf(header),
      axes: shape.map((_, axis) => ({ name: AXIS_NAMES[axis] })),
      details: { header: paired ? file.bytes.slice() : bytes.slice(0, offset) },
    };
  },

  plan({ name, shape }) {
    if (shape.length > MAX_AXES) throw unsupported(`NIfTI has at most ${MAX_AXES} axes, not ${shape.length}.`);
    return isPair(name)
      ? ['.hdr', '.img'].map((extension) => (hasExtension(name, extension) ? name : withoutExtension(name) + extension))
      : [name];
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
    if (isPair(name)) return chunks.map((chunk) => [chunk]);
    return [hasExtension(name, '.gz') ? compress(chunks, 'gzip') : chunks];
  },
};
