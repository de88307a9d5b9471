import { hasOwn } from '../../../base/portable.js';
import { formatShape, type NumericArray, type Tensor } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import type { Contents, Format, InputFile } from '../../format.js';
import { encodeLatin1, section } from '../../support/bytes.js';
import { gunzip } from '../../support/deflate.js';
import { decodeEntries, dtypesIn, dtypeWithCode, encodeEntries, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { maskOfMarkers } from '../../support/masks.js';
import { baseName, extensionOf, hasExtension, withoutExtension } from '../../support/names.js';
import { formatNodata, parseNodata } from '../../support/nodata.js';
import { ambiguous, checkLimit, claimedSize, complexData, malformed, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { withSidecars } from '../sidecars/index.js';
import { Header } from './header.js';
import { rasterFields, rasterOf } from './raster.js';

/** The axes of height x width x band, in the order in which the file nests them. */
const INTERLEAVES = { bsq: [2, 0, 1], bil: [0, 2, 1], bip: [0, 1, 2] };
type Interleave = keyof typeof INTERLEAVES;

// prettier-ignore
const TYPE_CODES: Partial<Record<DataType, number>> = {
  uint8: 1, int16: 2, int32: 3, float32: 4, float64: 5, uint16: 12, uint32: 13, int64: 14, uint64: 15,
};
const COMPLEX_CODES = [6, 9];

interface Details {
  header: Uint8Array;
  encoding?: string;
  interleave: Interleave;
  littleEndian: boolean;
  /** What the data file has before the cube. */
  preamble: Uint8Array;
  dataExtension: string;
}

const NEW_FILE: Details = {
  header: encodeLatin1('ENVI\nfile type = ENVI Standard\n'),
  interleave: 'bsq',
  littleEndian: true,
  preamble: new Uint8Array(),
  dataExtension: '.img',
};

function dtypeOf(header: Header): DataType {
  const code = header.integer('data type');
  const dtype = dtypeWithCode(TYPE_CODES, code);
  if (dtype) return dtype;
  throw COMPLEX_CODES.includes(code) ? complexData() : unsupported(`ENVI data type ${code} is not known.`);
}

function interleaveIn(name: string): Interleave | undefined {
  return /\.(bsq|bil|bip)$/.exec(name.toLowerCase())?.[1] as Interleave | undefined;
}

function interleaveOf(header: Header, bands: number, dataName: string): Interleave {
  const interleave = (
    header.text('interleave') ??
    interleaveIn(dataName) ??
    (bands === 1 ? 'bsq' : undefined)
  )?.toLowerCase();
  if (interleave === undefined) throw ambiguous('The header does not give "interleave". Add bsq, bil or bip.');
  if (!hasOwn(INTERLEAVES, interleave)) throw malformed(`The interleave is "${interleave}", not bsq, bil or bip.`);
  return interleave as Interleave;
}

function checkSupported(header: Header): void {
  for (const key of ['major frame offsets', 'minor frame offsets']) {
    if (header.list(key)?.some(Number)) throw unsupported(`Data with "${key}" cannot be read.`);
  }
  if (/tiff/i.test(header.text('file type') ?? ''))
    throw unsupported('This header describes a TIFF file. Name that file.');
}

function lonely({ name }: InputFile): Error {
  const stem = withoutExtension(baseName(name));
  return malformed(
    hasExtension(name, '.hdr')
      ? `This header needs its data file, such as ${stem}.img or ${stem}.raw.`
      : `Raw data needs its ENVI header, ${stem}.hdr.`,
  );
}

/** Of the files that go by the header's name, the one of the right length, and of the right interleave if it names one. */
function dataFileOf(header: Header, candidates: readonly InputFile[], length: number): InputFile {
  const interleave = header.text('interleave')?.toLowerCase();
  const sized = candidates.filter(({ bytes }) => bytes.length === length);
  const named = sized.filter(({ name }) => (interleaveIn(name) ?? interleave) === interleave);
  const [first = candidates[0], ...others] = named.length ? named : sized;
  const rival = others.find(({ bytes }) => bytes.some((byte, i) => byte !== first.bytes[i]));
  if (!rival) return first;
  throw ambiguous(`Both ${baseName(first.name)} and ${baseName(rival.name)} could be its data. Name the one to read.`);
}

/** One value for "no data", or a list with one for each band. Two numbers may also be one with a decimal comma. */
function gapsOf(header: Header, cube: Tensor<NumericArray>): Pick<Contents, 'nodata' | 'mask'> {
  const text = header.text('data ignore value');
  const list = text?.split(',') ?? [];
  if (list.length < 2 || list.length !== cube.shape[2] || /^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(text ?? ''))
    return { nodata: parseNodata(text, cube.data) };
  const markers = list.map((item) => parseNodata(item, cube.data));
  return new Set(markers).size > 1 ? { mask: maskOfMarkers(cube, markers) } : { nodata: markers[0] };
}

export const format: Format<Details> = {
  dtypes: dtypesIn(TYPE_CODES),
  gaps: 'nodata',
  rowsFirst: true,
  carries: ['place', 'scaling', 'bands'],

  read(files, settings) {
    const { encoding, maxBytes } = settings;
    if (files.length < 2) throw lonely(files[0]);
    const [headerFile, ...candidates] = files;
    const header = new Header(headerFile.bytes, encoding);
    checkSupported(header);
    const shape = ['lines', 'samples', 'bands'].map((key) => header.integer(key));
    const dtype = dtypeOf(header);
    const size = claimedSize(shape, traits[dtype].size, maxBytes);
    const [offset, byteOrder] = [header.integer('header offset', 0), header.integer('byte order', 0)];
    if (byteOrder > 1) throw malformed(`The byte order is ${byteOrder}, not 0 or 1.`);
    checkLimit('The header offset', offset, maxBytes);
    const dataFile = dataFileOf(header, candidates, offset + size);
    const interleave = interleaveOf(header, shape[2], dataFile.name);

    const what = `a cube of ${formatShape(shape)} ${dtype} in ${baseName(dataFile.name)}`;
    const bytes = header.integer('file compression', 0) ? gunzip(dataFile.bytes, what, offset + size) : dataFile.bytes;
    const entries = decodeEntries(section(bytes, offset, size, what), dtype, !byteOrder);
    const order = INTERLEAVES[interleave];
    const { data } = transpose(
      { data: entries, shape: order.map((axis) => shape[axis]) },
      [0, 1, 2].map((axis) => order.indexOf(axis)),
    );

    const notes = [];
    if (bytes.length > offset + size)
      notes.push(`The data file has ${bytes.length - offset - size} bytes more than ${what} takes. Check the header.`);
    if (!header.text('byte order') && traits[dtype].size > 1)
      notes.push('The header gives no byte order. It was read as little-endian.');
    if (shape[2] > 1 && (interleaveIn(dataFile.name) ?? interleave) !== interleave)
      notes.push(
        `${baseName(dataFile.name)} was read as ${interleave}, as its header says. Check that the two belong together.`,
      );
    const labels = [header.list('wavelength'), header.list('band names')].find((list) => list?.length === shape[2]);
    const contents: Contents<Details> = {
      data,
      shape,
      dtype,
      ...gapsOf(header, { data, shape }),
      raster: rasterOf(header, shape[2]),
      axes: [{ name: 'height' }, { name: 'width' }, { name: 'band', labels }],
      notes,
      details: {
        header: headerFile.bytes.slice(),
        encoding,
        interleave,
        littleEndian: !byteOrder,
        preamble: bytes.slice(0, offset),
        dataExtension: extensionOf(dataFile.name),
      },
    };
    return withSidecars(contents, dataFile, settings);
  },

  plan({ name, shape, details = NEW_FILE }) {
    if (shape.length < 2 || shape.length > 3)
      throw unsupported(`ENVI holds height x width x bands, not ${formatShape(shape)}.`);
    const stem = withoutExtension(name);
    if (!hasExtension(name, '.hdr')) return [`${stem}.hdr`, name];
    return [
      name,
      hasExtension(stem, details.dataExtension.toLowerCase(), '.img', '.dat', '.raw') && extensionOf(stem)
        ? stem
        : stem + details.dataExtension,
    ];
  },

  write(tensor, target) {
    const { dtype, nodata, name, raster, note, details = NEW_FILE } = target;
    const [lines, samples, bands = 1] = target.shape;
    const interleave = interleaveIn(name) ?? details.interleave;
    const source = new Header(details.header, details.encoding);
    const header = source.edited({
      samples,
      lines,
      bands,
      'header offset': details.preamble.length,
      'data type': TYPE_CODES[dtype],
      interleave,
      'byte order': Number(!details.littleEndian),
      'data ignore value': nodata === undefined ? undefined : formatNodata(nodata),
      'file compression': undefined,
      ...(raster && rasterFields(raster, rasterOf(source, bands) ?? {}, bands, note)),
    });
    const cube = transpose(
      { data: store(tensor, target).data, shape: [lines, samples, bands] },
      INTERLEAVES[interleave],
    );
    return [[header], [details.preamble, encodeEntries(cube.data, dtype, details.littleEndian)]];
  },
};
