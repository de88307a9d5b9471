import { deflateSync, gzipSync } from 'node:zlib';
import h5wasm from 'h5wasm';
import { readSegments, writeSegment } from '../../ts/io/formats/jpeg/segments.js';
import { ElementWriter } from '../../ts/io/formats/mat/elements.js';
import { writeZip } from '../../ts/io/formats/npz/zip.js';
import { integerTag, textTag, writeDirectory, writeHeader } from '../../ts/io/formats/tiff/directory.js';
import { TAG } from '../../ts/io/formats/tiff/tags.js';
import { write } from '../../ts/io/index.js';
import { crc32 } from '../../ts/io/support/checksums.js';
import { ascii, counting, join } from './support.js';

// Files that `write` does not make by itself.

export function npy(fields, content = new Uint8Array()) {
  const text = `{${fields}}\n`;
  return { name: 'a.npy', bytes: join('\x93NUMPY\x01\0', Uint8Array.of(text.length, 0), text, content) };
}

/** From tensors by name. Each is a uint8 array unless its name is `mask`. */
export async function npz(tensors, deflated = false) {
  const members = [];
  for (const [name, tensor] of Object.entries(tensors)) {
    const [{ chunks }] = await write(tensor, { format: 'npy', dtype: name === 'mask' ? 'bool' : undefined });
    members.push({ name: `${name}.npy`, deflated, content: chunks });
  }
  return { name: 'a.npz', bytes: join(writeZip(members)) };
}

/** From variables of `{ name, type, shape, flags, entries }`, the entries column-major and of any type. */
export function mat(variables, { littleEndian = true, compressed = false } = {}) {
  const writer = new ElementWriter(littleEndian);
  const matrices = variables.map(({ entries, ...header }) => writer.matrix(header, writer.numbers(entries)));
  return {
    name: 'a.mat',
    bytes: join(writer.header(0), ...matrices.map((matrix) => (compressed ? writer.compressed(matrix) : matrix))),
  };
}

/** From variables of `{ name, kind, shape, entries }`, where `kind` is MATLAB's name of the class. */
export async function mat73(variables) {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File('/fixture.h5', 'w');
  for (const { name, kind, shape, entries } of variables) {
    const reversed = shape.toReversed();
    const dataset = file.create_dataset({
      name,
      data: entries,
      shape: reversed,
      chunks: reversed,
      compression: 'gzip',
    });
    dataset.create_attribute('MATLAB_class', kind, null, `S${kind.length}`);
  }
  file.close();
  const header = `${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512, '\0');
  return { name: 'a.mat', bytes: join(header, FS.readFile('/fixture.h5')) };
}

export async function nifti(tensor, edit, name = 'a.nii') {
  const [{ bytes }] = await write(tensor, { name: 'a.nii' });
  edit(new DataView(bytes.buffer));
  return { name, bytes: name.endsWith('.gz') ? gzipSync(bytes) : bytes };
}

export const ENVI_HEADER = 'ENVI\nsamples = 3\nlines = 2\nbands = 4\ndata type = 1\ninterleave = bip\n';

export function envi(header = ENVI_HEADER, data = counting([24]).data) {
  return [
    { name: 'cube.hdr', bytes: typeof header === 'string' ? ascii(header) : header },
    { name: 'cube.img', bytes: data },
  ];
}

/** From pages of `{ blocks, ...tags }`, with the tags by their names in `TAG`. */
export function tiff(pages, dialect = { littleEndian: true, big: false }) {
  const blocks = pages.flatMap((page) => page.blocks);
  let end = dialect.big ? 16 : 8;
  const offsets = blocks.map(({ length }) => (end += length) - length);
  const chunks = [...writeHeader(end, dialect), ...blocks];
  for (const [i, { blocks: own, ...fields }] of pages.entries()) {
    const kind = fields.tileWidth ? 'tile' : 'strip';
    const all = {
      bitsPerSample: 8,
      [`${kind}Offsets`]: offsets.splice(0, own.length),
      [`${kind}ByteCounts`]: own.map(({ length }) => length),
      ...fields,
    };
    const tags = Object.entries(all).map(([name, value]) =>
      typeof value === 'string' ? textTag(TAG[name], value) : integerTag(TAG[name], 'uint32', [value].flat(), dialect),
    );
    chunks.push(writeDirectory(tags, end, i === pages.length - 1, dialect));
    end += chunks.at(-1).length;
  }
  return { name: 'a.tif', bytes: join(chunks) };
}

/** Codes of nine bits, which is all that a short LZW stream has. */
export function lzw(...codes) {
  const bits = codes.map((code) => code.toString(2).padStart(9, '0')).join('');
  return Uint8Array.from(bits.match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, '0'), 2));
}

const word = (value) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

/** `rows` has a filter byte before each row. `chunks` go between the header and the data. */
export function png({
  width,
  height,
  depth = 8,
  colourType = 0,
  interlace = 0,
  rows = [],
  packed = deflateSync(Uint8Array.from(rows)),
  chunks = {},
}) {
  const header = join(word(width), word(height), Uint8Array.of(depth, colourType, 0, 0, interlace));
  const all = { IHDR: header, ...chunks, IDAT: packed, IEND: [] };
  const parts = Object.entries(all).map(([type, content]) => {
    const body = join(type, Uint8Array.from(content));
    return join(word(content.length), body, word(crc32(body)));
  });
  return { name: 'a.png', bytes: join('\x89PNG\r\n\x1a\n', parts) };
}

export function y4m(parameters, ...frames) {
  return {
    name: 'a.y4m',
    bytes: join(`YUV4MPEG2 ${parameters}\n`, ...frames.map((frame) => ['FRAME\n', new Uint8Array(frame.buffer)])),
  };
}

/** 12 x 16 entries, which repeat every seven. */
export const PATTERN = Uint8Array.from({ length: 192 }, (_, i) => ((i * i) % 7) * 30);

/** As libtiff packs `PATTERN`: the fax codes hold whether it is over 40, and the masked LERC lacks every fifth entry. */
const STRIPS = {
  zstandard: 'KLUv/QBgdQAAOAAeeDw8eB4BADZRxQg=',
  lerc: 'TGVyYzIgBAAAAGZ7GV4MAAAAEAAAAAEAAADAAAAACAAAALMAAAABAAAAAAAAAAAA4D8AAAAAAAAAAAAAAAAAAF5AAAAAAAB4AAIEAAAAAAEAAAAAAAB5AAAAgnkCAAAAAAAAIAAAAAAAAAACAAAAAAAAAAAAAAAAAAACAAAAG9F6tB4erUfr69F6tLQerUdH69F6erQera1H69HRerQeHq1H6+vRerS0Hq1HR+vRegAAAAA=',
  maskedLerc:
    'TGVyYzIgBAAAACIT16IMAAAAEAAAAAEAAACZAAAACAAAAAIBAAAGAAAAAAAAAAAA4D8AAAAAAAAAAAAAAAAAAF5AHAAAABgAe973ve973ve973ve973ve973ve973ve9AIAAAAAAAADwQgCBAIc0HjyP5wHgeTw8wIPn4T0ePI/nAeB5PLyHx8N7PDy8B4Dn4T0AD4+HB3jwPLwHAIUAhzIePA/vAfDwHoCH5wF48Dw8wIPn4T0API/nAXjwPDzAg+d5PHgez4Pn8fAAD4EAhxl4Ht4D8PA8AA+eB/DgeXiPB8/jeQAehQCHGjwe3uPB8/AeAJ7HwwM8PB7eg+fhPQA8',
  group3: 'ABdw4ABNXDjABNeHDABhw3ABHcOEACa0OIAE1UOGOAC7hwACauHGACa8OGADDhuACO4cIA==',
  group4: 'Lsw4QQQQWEEEFEIIIKEEEEqCCCCwggglEIIIKEEEEFhBBBRCCCChBBBKACAC',
};

const STRIP_TAGS = {
  zstandard: { compression: 50000 },
  lerc: { compression: 34887 },
  maskedLerc: { compression: 34887, bitsPerSample: 32, sampleFormat: 3 },
  group3: { compression: 3, bitsPerSample: 1 },
  group4: { compression: 4, bitsPerSample: 1 },
};

export function packedTiff(codec, tags = {}) {
  return tiff([
    { width: 16, height: 12, ...STRIP_TAGS[codec], blocks: [join(Buffer.from(STRIPS[codec], 'base64'))], ...tags },
  ]);
}

export const text = (name, content) => ({ name, bytes: new TextEncoder().encode(content) });

/** A big-endian Exif block with an orientation, and with a second directory if there is a thumbnail. */
export function exif(orientation, thumbnail = new Uint8Array()) {
  const entry = (id, type, value) => join(word((id << 16) | type), word(1), word(value));
  const main = join('MM\0*', word(8), '\0\x01', entry(274, 3, orientation << 16), word(thumbnail.length && 26));
  return join(main, '\0\x02', entry(513, 4, 56), entry(514, 4, thumbnail.length), word(0), thumbnail);
}

/** Our own encoding of a tensor, with its segments of `{ marker, content }` edited. */
export async function jpeg(tensor, edit) {
  const { segments, rest } = readSegments((await write(tensor, { name: 'a.jpg' }))[0].bytes);
  return { name: 'a.jpg', bytes: join('\xff\xd8', edit(segments).map(writeSegment), rest) };
}

export const jpegWithExif = (tensor, block) =>
  jpeg(tensor, ([jfif, ...others]) => [jfif, { marker: 0xe1, content: join('Exif\0\0', block) }, ...others]);
