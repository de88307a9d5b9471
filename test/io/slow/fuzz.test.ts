import { constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { DtnnError } from '../../../ts/base/errors.js';
import { entryCount } from '../../../ts/base/tensor.js';
import { ElementWriter } from '../../../ts/io/formats/mat/elements.js';
import { describe as summarise, read, write } from '../../../ts/io/index.js';
import { crc32 } from '../../../ts/io/support/checksums.js';
import {
  envi,
  ENVI_HEADER,
  exif,
  jpeg,
  jpegWithExif,
  lzw,
  mat,
  nifti,
  npz,
  packedTiff,
  png,
  text,
  tiff,
  y4m,
} from '../fixtures.js';
import { array2, array3, LITTLE, sea, shardedStore, store } from '../grids/fixtures.js';
import { matOfStructs } from '../structs.js';
import { ascii, counting, expectRefusal, join, random, tensorOf } from '../support.js';
import { resealedZip, SAMPLE, workbook } from '../table/workbooks.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 200);
const MEGABYTE = 2 ** 20;
const EXTREMES = [[0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [0, 0, 0, 64], [0, 64, 0, 0], [255, 127], [8, 0]]; // prettier-ignore
const NUMBERS = ['0', '-1', '1e9', '30000', '999999999', '99999999999999999999'];

const MUTATIONS = [
  (bytes, at, next) => bytes.with(at, next(256)),
  (bytes, at, next) => bytes.with(at, bytes[at] ^ (1 << next(8))),
  (bytes, at, next) => bytes.with(at, next(20)),
  (bytes, at, next) => {
    const extreme = Uint8Array.from(EXTREMES[next(EXTREMES.length)]);
    return join(bytes.subarray(0, at), extreme, bytes.subarray(at + extreme.length));
  },
  (bytes, at) => bytes.slice(0, at + 1),
  (bytes, at, next) => join(bytes.subarray(0, at), bytes.subarray(Math.max(at + next(32) - 16, 1))),
  (bytes, at, next) =>
    join(
      bytes.subarray(0, at),
      Buffer.from(bytes.subarray(at)).toString('latin1').replace(/\d+/, NUMBERS[next(NUMBERS.length)]),
    ),
];

/** Makes the checksums of a PNG right again, so that a mutation reaches the code behind them. */
function resealed(bytes) {
  const view = new DataView(bytes.buffer);
  for (
    let start = 8, end;
    start + 12 <= bytes.length && (end = start + 8 + view.getUint32(start)) + 4 <= bytes.length;
    start = end + 4
  ) {
    view.setUint32(end, crc32(bytes.subarray(start + 4, end)));
  }
  return bytes;
}

/** The same for the Fletcher checksum of a LERC blob that is the first strip of a TIFF. */
function resealedLerc(bytes) {
  if (bytes.length < 66 || bytes[8] !== 0x4c) return bytes;
  const view = new DataView(bytes.buffer);
  const covered = bytes.subarray(22, 8 + view.getUint32(42, true));
  let [low, high] = [0, 0];
  for (let i = 0; i < covered.length; i += 2) high += low += (covered[i] << 8) + (covered[i + 1] ?? 0);
  view.setUint16(18, low % 65535 || 65535, true);
  view.setUint16(20, high % 65535 || 65535, true);
  return bytes;
}

function mutated(files, next) {
  const victim = next(4) ? 0 : files.length - 1;
  let bytes = files[victim].bytes;
  // Most of the time, a part is damaged behind a checksum that is right.
  if (files[0].name.endsWith('.xlsx') && next(4)) {
    const damage = (part) => MUTATIONS[next(MUTATIONS.length)](part, next(part.length), next);
    return [{ name: files[0].name, bytes: resealedZip(bytes, next, damage) }];
  }
  for (let count = 1 + next(3); count > 0 && bytes.length; count--)
    bytes = MUTATIONS[next(MUTATIONS.length)](bytes, next(bytes.length), next);
  const { name } = files[victim];
  return files.with(victim, { name, bytes: name.endsWith('.png') ? resealed(bytes) : resealedLerc(bytes) });
}

/** What a step adds to the memory held by typed arrays. Untouched pages count, and garbage is not yet collected. */
async function allocatedBy(step) {
  const before = process.memoryUsage().arrayBuffers;
  await step();
  return process.memoryUsage().arrayBuffers - before;
}

const cube = counting([3, 4, 5]);
const variables = [
  { name: 'cube', type: 'float64', shape: [2, 3, 2], entries: counting([12]).data },
  { name: 'mask', type: 'bool', shape: [2, 1], entries: Uint8Array.of(1, 0) },
];
const lzwPage = { width: 4, height: 2, compression: 5, predictor: 2, blocks: [lzw(256, 7, 258, 9, 259, 261, 257)] };

/** A store of one chunk, from its metadata. */
async function zarr(metadata) {
  const like = await read(store(metadata));
  return write(counting(like.shape), { like });
}

/** Their arrays may rightly be larger than their files, as absent chunks take no room. Only the limit holds them. */
const SPARSE = {
  'netcdf-4': async () => write(await read(sea()), { name: 'a.nc', like: await read(sea()), dtype: 'uint16' }),
  hdf5: () => write(cube, { name: 'a.h5', variable: 'run/cube' }),
  'zarr 2 with blosc': () =>
    zarr({ '.zarray': array2({ shape: [9, 9], chunks: [9, 9], compressor: { id: 'blosc' } }) }),
  'zarr 2 with lz4': () => zarr({ '.zarray': array2({ order: 'F', compressor: { id: 'lz4' } }) }),
  'zarr 3 with zstd': () => zarr({ 'zarr.json': array3({ codecs: [LITTLE, 'zstd'], attributes: { _FillValue: 1 } }) }),
  'zarr 3 in shards': shardedStore,
};

const PLACED_HEADER = `${ENVI_HEADER}map info = {UTM, 1, 1, 5e5, 4e6, 30, 30, 33, North, WGS-84, rotation=9}
data gain values = {1, 2, 3, 4}\nwavelength = {1, 2, 3, 4}\n`;
const AUXILIARY = `<PAMDataset><SRS>EPSG:4326</SRS><GeoTransform>1, 2, 0, 3, 0, -2</GeoTransform>
<PAMRasterBand band="1"><NoDataValue>7</NoDataValue><Scale>2</Scale><Description>&#181;</Description></PAMRasterBand></PAMDataset>`;

const SEEDS = {
  ...SPARSE,
  netcdf: sea,
  'netcdf of 64-bit data': () => sea({}, 5),
  'mat of structs': () => matOfStructs({ s: { cube: [2, 3], runs: { shape: [1, 2], x: 1 }, list: { cell: [2] } } }),
  npy: () => write(cube, { name: 'a.npy', dtype: 'float16' }),
  npz: () => npz({ cube, mask: counting([2]) }),
  'compressed npz': () => npz({ cube, mask: counting([2]) }, true),
  mat: () => mat(variables, { littleEndian: false }),
  'compressed mat': () => mat(variables, { compressed: true }),
  nifti: () => nifti(cube, (view) => view.setFloat32(112, 2, true)),
  'compressed nifti': () => write(cube, { name: 'a.nii.gz' }),
  'nifti pair': () => write(cube, { name: 'a.hdr', format: 'nifti' }),
  envi: () =>
    envi(`${ENVI_HEADER}header offset = 0\nbyte order = 1\ndata ignore value = 3\nwavelength = {1,\n2, 3, 4}\n`),
  'tiff stack': () => write(tensorOf('float32', [2, 3, 2, 2, 2]), { name: 'a.tif', missing: -1 }),
  'lzw bigtiff': () => tiff([lzwPage, lzwPage], { littleEndian: false, big: true }),
  'packbits planes': () =>
    tiff([
      {
        width: 2,
        height: 2,
        samplesPerPixel: 2,
        planarConfiguration: 2,
        compression: 32773,
        blocks: [Uint8Array.of(253, 1), Uint8Array.of(3, 1, 2, 3, 4)],
      },
    ]),
  'deflate tiles': () =>
    tiff([
      {
        width: 3,
        height: 2,
        tileWidth: 2,
        tileHeight: 2,
        bitsPerSample: 32,
        sampleFormat: 3,
        predictor: 3,
        compression: 8,
        nodata: '5',
        blocks: [deflateSync(counting([16]).data), new Uint8Array()],
      },
    ]),
  'imagej stack': () =>
    tiff([{ width: 2, height: 2, description: 'ImageJ=1\nimages=4\nslices=2\nchannels=2\n', blocks: [cube.data] }]),
  ...Object.fromEntries(
    ['zstandard', 'lerc', 'maskedLerc', 'group3', 'group4'].map((codec) => [`${codec} tiff`, () => packedTiff(codec)]),
  ),
  'jpeg in tiff': async () => {
    const { bytes } = await jpeg(counting([9, 9, 3]), (segments) => segments.filter(({ marker }) => marker !== 0xc4));
    return tiff([{ width: 9, height: 9, samplesPerPixel: 3, photometric: 6, compression: 7, blocks: [bytes] }]);
  },
  'tiff with alpha and a mask': () =>
    tiff([
      { width: 2, height: 2, samplesPerPixel: 2, bitsPerSample: 12, extraSamples: 2, blocks: [cube.data] },
      { width: 2, height: 2, bitsPerSample: 1, subfileType: 4, blocks: [Uint8Array.of(64, 192)] },
    ]),
  'tiff volume with a palette': () =>
    tiff([
      {
        width: 2,
        height: 1,
        depth: 2,
        bitsPerSample: 1,
        photometric: 3,
        colourMap: [1, 2, 3, 4, 5, 6],
        blocks: [cube.data, cube.data],
      },
    ]),
  geotiff: async () => write(counting([2, 3, 4]), { name: 'a.tif', like: await read(envi(PLACED_HEADER)) }),
  'placed envi': () => envi(PLACED_HEADER),
  'aux.xml': () => [text('a.tif.aux.xml', AUXILIARY), tiff([lzwPage])],
  'world file': () => [text('a.tfw', '30\n1\n1\n-30\n15\n85\n'), tiff([lzwPage])],
  'compressed nifti pair': () => write(cube, { name: 'a.hdr.gz' }),
  'interlaced png': () =>
    png({
      width: 2,
      height: 2,
      depth: 2,
      interlace: 1,
      rows: [0, 64, 4, 128, 3, 16],
      chunks: { eXIf: exif(6, cube.data), pHYs: counting([9]).data.with(8, 1) },
    }),
  'jpeg with exif': () => jpegWithExif(counting([2, 2]), exif(6, cube.data)),
  'png frames': () =>
    write(
      { data: Float32Array.from(counting([36]).data).with(7, NaN), shape: [2, 3, 2, 3] },
      { name: 'a.png', dtype: 'uint16' },
    ),
  'png palette': () =>
    png({
      width: 3,
      height: 2,
      depth: 2,
      colourType: 3,
      rows: [0, 0x18, 2, 0x40],
      chunks: { PLTE: counting([9]).data, tRNS: [0] },
    }),
  jpeg: () => write(counting([9, 9, 3]), { name: 'a.jpg' }),
  webp: () => write(counting([9, 9, 3]), { name: 'a.webp' }),
  xlsx: () => workbook(SAMPLE),
  parquet: () => write(counting([9, 3]), { name: 'a.parquet' }),
  json: () => write(counting([9, 3]), { name: 'a.json' }),
  y4m: () => y4m('W3 H2 F25:1 C420p10', counting([10], Uint16Array).data, counting([10], Uint16Array).data),
};

test.each(Object.keys(SEEDS))('a mutated %s gives a typed error, or a dataset that can be written', async (kind) => {
  const files = [await SEEDS[kind]()].flat().map(({ name, bytes }) => ({ name, bytes: new Uint8Array(bytes) }));
  await read(files);
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < RUNS; seed++) {
    const allocated = await allocatedBy(async () => {
      try {
        const dataset = await read(mutated(files, random(seed)), kind in SPARSE ? { maxBytes: MEGABYTE } : {});
        if (summarise(dataset).entries !== entryCount(dataset.shape))
          throw new Error('The data does not fit its shape.');
        outcomes.read++;
        // The JPEG encoder is slow to start, and takes nothing from the input but segments to copy.
        if (dataset.format === 'jpeg') return;
        await write(dataset, { name: files[0].name, like: dataset, format: dataset.format }).catch((error) => {
          // A writer may refuse, but never trips over what the reader took.
          if (['MALFORMED_FILE', 'INTERNAL_ERROR'].includes(error.code)) throw new Error(error.message);
        });
      } catch (error) {
        if (!(error instanceof DtnnError) || ['OUT_OF_MEMORY', 'INTERNAL_ERROR'].includes(error.code))
          throw new Error(`seed ${seed}`, { cause: error });
        outcomes.refused++;
      }
    });
    expect(allocated, `seed ${seed}`).toBeLessThan(32 * MEGABYTE);
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0);
});

describe('a stream that unpacks to far more than its header says', () => {
  /** `start`, then a gigabyte of zeros. Blocks that end in a full flush can be repeated. */
  function bomb(deflate, start = new Uint8Array()) {
    const options = { finishFlush: constants.Z_FULL_FLUSH };
    return join(deflate(start, options), Array(1024).fill(deflateRawSync(new Uint8Array(MEGABYTE), options)));
  }
  const BOMBS = {
    mat() {
      const writer = new ElementWriter(true);
      const matrix = join(writer.matrix(variables[0], writer.numbers(variables[0].entries)));
      return { name: 'a.mat', bytes: join(writer.header(0), writer.element(15, [bomb(deflateSync, matrix)])) };
    },
    tiff: () => tiff([{ width: 100, height: 100, compression: 8, blocks: [bomb(deflateSync)] }]),
    png: () => png({ width: 100, height: 100, packed: bomb(deflateSync) }),
  };

  test.each(Object.keys(BOMBS))('is stopped in %s', async (kind) => {
    const file = BOMBS[kind]();
    expect(await allocatedBy(() => expectRefusal(read(file), 'MALFORMED_FILE', /unpacks to more/))).toBeLessThan(
      64 * MEGABYTE,
    );
  });

  test('is left unread in .nii.gz', async () => {
    const file = { name: 'a.nii.gz', bytes: bomb(gzipSync, (await write(cube, { format: 'nifti' }))[0].bytes) };
    expect(await allocatedBy(async () => expect(await read(file)).toMatchObject(cube))).toBeLessThan(64 * MEGABYTE);
  });
});

test.each(['a.npy', 'a.npz', 'a.mat', 'a.nii.gz', 'a.hdr', 'a.tif', 'a.png', 'a.jpg', 'a.y4m'])(
  '%s is refused over the limit, and at every length short of its own',
  async (name) => {
    // One frame: a video that is cut between two is a shorter video.
    const files = await write(counting([6, 10]), { name });
    await expectRefusal(read(files, { maxBytes: 59 }), 'TOO_LARGE', /limit of 59/);
    const last = files.at(-1);
    for (let length = 0; length < last.bytes.length; length++) {
      const outcome = await read(files.with(-1, { name: last.name, bytes: last.bytes.slice(0, length) })).catch(
        (error) => error,
      );
      // Only the end of a gzip trailer  can go without loss.
      if (outcome instanceof DtnnError) continue;
      expect(outcome, `${length} of ${last.bytes.length} bytes`).toMatchObject(
        await read(files).then(({ data, shape }) => ({ data, shape })),
      );
    }
  },
);

test('a header that claims gigabytes which the file cannot hold allocates nothing', async () => {
  const claims = [
    envi(ENVI_HEADER.replace('lines = 2', 'lines = 200000000')),
    await nifti(cube, (view) => [42, 44, 46].forEach((at) => view.setInt16(at, 1500, true)), 'a.nii.gz'),
    mat([{ ...variables[0], shape: [700, 700, 700] }], { compressed: true }),
    tiff([{ ...lzwPage, width: 50000, height: 50000 }]),
    ...['zstandard', 'lerc', 'group4'].map((codec) => packedTiff(codec, { width: 50000, height: 50000 })),
    tiff([{ width: 50000, height: 50000, blocks: [new Uint8Array()] }]),
    png({ width: 50000, height: 50000, rows: [0, 0] }),
    { name: 'a.y4m', bytes: ascii('YUV4MPEG2 W50000 H50000 Cmono\nFRAME\n') },
  ];
  for (const files of claims) {
    expect(
      await allocatedBy(() => expectRefusal(read(files), 'MALFORMED_FILE', /truncated|do not fit|not have the size/)),
    ).toBeLessThan(4 * MEGABYTE);
  }
});
