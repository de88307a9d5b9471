import { afterEach, describe, expect, test, vi } from 'vitest';
import { readDirectories, textTag, writeDirectory } from '../../ts/io/formats/tiff/directory.js';
import { TAG } from '../../ts/io/formats/tiff/tags.js';
import { companions, read, readMask, write } from '../../ts/io/index.js';
import { decoding, naming, writing } from '../../ts/io/support/refusals.js';
import { ENVI_HEADER, envi, exif, jpeg, jpegWithExif, nifti, png, text, tiff } from './fixtures.js';
import { ascii, counting, expectRefusal, join, roundTrip } from './support.js';

const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');
const page = { width: 3, height: 2, blocks: [counting([6]).data] };

async function copyOf(files, name?) {
  const like = await read(files);
  return roundTrip(like, { name, like });
}

describe('where a grid lies', () => {
  const world = text('a.tfw', '30\r\n0\r\n0\r\n-30,0\r\n500015\r\n3999985\r\n');
  const projection = text('a.prj', 'PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS[]]');
  const transform = [500000, 30, 0, 4000000, 0, -30];

  test.each([
    ['a.tif', ['a.png', 'a.pgw', 'a.prj', 'a.tif.ovr', 'A.TFW', 'a.tif.aux.xml'], ['a.tif.aux.xml', 'A.TFW', 'a.prj']],
    ['a.jpeg', ['a.prj', 'a.jpeg.msk'], ['a.jpeg.msk']],
    ['a.hdr', ['a.img.aux.xml', 'a.img', 'a.dat', 'a.dat.hdr'], ['a.img', 'a.img.aux.xml']],
    ['a.hdr.gz', ['a.hdr.gz', 'a.img.gz'], ['a.img.gz']],
    ['a.img.gz', ['a.hdr.gz', 'a.img.gz'], ['a.hdr.gz']],
  ])('%s among %j goes with %j', (name, siblings, expected) => expect(companions(name, siblings)).toEqual(expected));

  test('a world file goes into the tags of a TIFF, and beside a PNG', async () => {
    const copy = await copyOf([tiff([page]), world, projection], 'b.tif');
    expect([copy.files.length, copy.metadata.raster]).toMatchObject([1, { transform, crs: { epsg: 32633 } }]);
    const picture = await copyOf([png({ width: 1, height: 1, rows: [0, 0] }), { ...world, name: 'a.pgw' }], 'b.png');
    expect(picture.files.map(({ name }) => name)).toEqual(['b.png', 'b.pgw']);
    expect(picture.metadata.raster).toEqual({ transform });
  });

  test('a world file may come from any editor', async () => {
    for (const encoding of ['utf8', 'utf16le']) {
      const bytes = Buffer.from(`\ufeff${latin1(world.bytes)}`, encoding);
      expect((await read([tiff([page]), { ...world, bytes }])).metadata.raster).toEqual({ transform });
    }
    expect((await read([tiff([page]), text('a.tfw', '30 0 0 \u221230 1 1')])).notes).toEqual([
      expect.stringMatching(/six numbers/),
    ]);
  });

  test('what a format has no place for gets a note', async () => {
    const fields =
      'map info = {UTM, 2, 3, 500030, 3999940, 30, 30, 33, North, WGS-84}\ndata gain values = {2, 2, 2, 2}\n';
    const cube = envi(`${ENVI_HEADER}${fields}wavelength = {1, 2, 3, 4}\nbbl = {1, 0, 1, 1}\n`);
    expect((await copyOf(cube, 'a.npy')).written).toEqual([
      expect.stringMatching(/map; the scale 2 and offset 0 .*wavelengths; .*bad bands/),
    ]);
    expect(await copyOf(cube, 'a.tif')).toMatchObject({
      written: [expect.stringMatching(/: the list of bad bands.$/)],
      metadata: { raster: { transform } },
    });
    expect((await copyOf(cube)).written).toEqual([]);
    const british = tiff([{ ...page, geoKeys: [1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 27700] }]);
    expect((await copyOf([british, text('a.tfw', '30 5 0 -30 0 0')], 'a.hdr')).written).toEqual([
      expect.stringMatching(/sheared/),
      expect.stringMatching(/EPSG:27700/),
    ]);
  });

  test('the names of bands stay text in either format', async () => {
    const item = (sample, name) => `<Item name="DESCRIPTION" sample="${sample}" role="description">${name}</Item>`;
    const gdalMetadata = `<GDALMetadata>${item(0, 'a}\nlines = 9')}${item(1, 'R&amp;amp;D, &amp;lt;b')}</GDALMetadata>`;
    const cube = await copyOf(tiff([{ ...page, height: 1, samplesPerPixel: 2, gdalMetadata }]), 'a.hdr');
    expect([cube.shape, cube.axes[2].labels]).toEqual([
      [1, 3, 2],
      ['a  lines = 9', 'R&D; <b'],
    ]);
    expect((await copyOf(cube.files, 'a.tif')).axes[2].labels).toEqual(cube.axes[2].labels);
  });
});

describe('a mask that is stored in another orientation', () => {
  const shape = [2, 3, 4];
  const volume = (tensor, rows) =>
    nifti(tensor, (view) => {
      view.setInt16(254, 1, true);
      rows.flat().forEach((value, i) => view.setFloat32(280 + 4 * i, value, true));
    });
  const like = async () =>
    read(
      await volume(counting(shape), [
        [2, 0, 0, 10],
        [0, 2, 0, 20],
        [0, 0, 3, 30],
      ]),
    );
  const withGapAt = (position, shape) => ({ data: new Uint8Array(24).fill(1).with(position, 0), shape });

  test('is turned by the sform of a NIfTI file', async () => {
    // Its axes are z backwards, x, and y backwards, so its (0, 1, 2) is the data's (1, 0, 3).
    const mask = await volume(withGapAt(5, [4, 2, 3]), [
      [0, 2, 0, 10],
      [0, 0, -2, 24],
      [-3, 0, 0, 39],
    ]);
    const onNote = vi.fn();
    expect(await readMask(mask, { like: await like(), onNote })).toEqual(withGapAt(15, shape));
    expect(onNote).toHaveBeenCalledWith(expect.stringMatching(/turned/));
  });

  test('is turned by its qform', async () => {
    // Half a turn about z, and then z mirrored.
    const mask = await nifti(withGapAt(0, shape), (view) => {
      view.setInt16(252, 1, true);
      [-1, 2, 2, 3].forEach((value, i) => view.setFloat32(76 + 4 * i, value, true));
      [0, 0, 1, 12, 24, 39].forEach((value, i) => view.setFloat32(256 + 4 * i, value, true));
    });
    expect(await readMask(mask, { like: await like() })).toEqual(withGapAt(23, shape));
  });

  test('is taken by index if it has no true place, and refused if it has another', async () => {
    const [mask, onNote] = [withGapAt(1, shape), vi.fn()];
    const mirrored = await read(
      await volume(counting(shape), [
        [-2, 0, 0, 90],
        [0, 2, 0, 0],
        [0, 0, 2, 0],
      ]),
    );
    const bare = await volume(mask, [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ]);
    expect(await readMask(bare, { like: mirrored, onNote })).toEqual(mask);
    expect(onNote).toHaveBeenCalledWith(expect.stringMatching(/elsewhere/));
    const other = await volume(mask, [
      [2, 0, 0, 10],
      [0, 2, 0, 0],
      [0, 0, 2, 0],
    ]);
    await expectRefusal(readMask(other, { like: mirrored }), 'MASK_SHAPE', /Resample/);
  });

  test('is turned by its place on the map', async () => {
    const southUp = [tiff([{ ...page, blocks: [Uint8Array.of(0, 1, 1, 1, 1, 1)] }]), text('a.tfw', '2 0 0 2 7 7')];
    const like = await read([tiff([page]), text('a.tfw', '2 0 0 -2 7 9')]);
    expect((await readMask(southUp, { like })).data).toEqual(Uint8Array.of(1, 1, 1, 0, 1, 1));
  });

  // Where the top left pixel of what is shown lies among 2 x 3 stored ones.
  test.each([
    [2, 2],
    [3, 5],
    [4, 3],
    [5, 0],
    [6, 3],
    [7, 5],
    [8, 2],
  ])('is matched to a photograph of Exif orientation %i as it is shown', async (code, position) => {
    const like = await read(await jpegWithExif(counting([2, 3]), exif(code)));
    const painted = { data: Uint8Array.of(0, 255, 255, 255, 255, 255), shape: code > 4 ? [3, 2] : [2, 3] };
    const expected = { data: new Uint8Array(6).fill(1).with(position, 0), shape: [2, 3] };
    expect(await readMask(await write(painted, { name: 'm.png' }), { like })).toEqual(expected);
    // A mask that is saved from the photograph, and an array, lie as it is stored.
    for (const name of ['m.png', 'm.npy'])
      expect(await readMask(await write(expected, { name, like }), { like })).toEqual(expected);
  });
});

test('orientation, resolution and colour profile pass from one kind of image to the next', async () => {
  const profile = join(`${'\0'.repeat(16)}RGB `, counting([70_000]).data);
  const tags = { orientation: 6, xResolution: 300, yResolution: 150, profile: latin1(profile) };
  let files = [
    tiff([
      {
        width: 2,
        height: 1,
        samplesPerPixel: 3,
        photometric: 2,
        blocks: [Uint8Array.of(9, 0, 200, 0, 99, 0)],
        ...tags,
      },
    ]),
  ];
  for (const name of ['a.jpg', 'b.jpg', 'c.png', 'd.png', 'e.tif']) {
    const copy = await copyOf(files, name);
    const { orientation, resolution, profile: kept } = copy.metadata.appearance;
    expect([orientation, resolution.map(Math.round), latin1(kept)], name).toEqual([6, [300, 150], `${tags.profile}\0`]);
    files = copy.files;
  }
  expect((await copyOf(files, 'a.npy')).written).toEqual([expect.stringMatching(/orientation/)]);
});

describe('nothing stale is written', () => {
  const xmp = '<x><xmp:Thumbnails>SECRET</xmp:Thumbnails><y GImage:Data="SECRET"/><dc:title>Kept</dc:title></x>';
  const block = join(exif(6, ascii('SECRET')), 'A maker: \xff\xd8\xff\xdbSECRET\xff\xd9 Kept too');
  const hex = Buffer.from(join('Exif\0\0', block)).toString('hex');
  const pixel = { width: 1, height: 1, rows: [0, 0] };
  const xmpChunk = ascii(`XML:com.adobe.xmp\0\0\0\0\0${xmp}`);

  test.each([
    [
      'JPEG',
      () =>
        jpeg(counting([2, 3]), ([jfif, ...others]) => [
          jfif,
          ...[join('Exif\0\0', block), ascii(`http://ns.adobe.com/xap/1.0/\0${xmp}`), ascii('FLIR\0SECRET')].map(
            (content) => ({ marker: 0xe1, content }),
          ),
          ...others,
        ]),
    ],
    ['PNG', () => png({ ...pixel, chunks: { eXIf: block, iTXt: xmpChunk } })],
    [
      "ImageMagick's PNG",
      () => png({ ...pixel, chunks: { tEXt: ascii(`Raw profile type exif\0\nexif\n  99\n${hex}\n`), iTXt: xmpChunk } }),
    ],
  ])('no preview of the old picture stays in %s', async (_, make) => {
    const { files, metadata } = await copyOf(await make());
    expect(latin1(files[0].bytes)).not.toMatch(/SECRET|534543524554/);
    expect(latin1(files[0].bytes)).toMatch(/^(?=[^]*>Kept<)(?=[^]*Kept too)/);
    expect(metadata.appearance.orientation).toBe(6);
  });

  const firstPage = async (file) => readDirectories((await copyOf(file)).files[0].bytes).directories[0];

  test('a TIFF loses its statistics and previews, and keeps what else the tags say', async () => {
    const kept = '<Item name="SENSOR">Kept</Item>';
    const gdalMetadata = `<GDALMetadata>\n  <Item name="STATISTICS_MEAN" sample="0">2</Item>${kept}</GDALMetadata>`;
    const directory = await firstPage(tiff([{ ...page, gdalMetadata, xmp }]));
    expect(directory.text(TAG.gdalMetadata)).toBe(`<GDALMetadata>${kept}</GDALMetadata>`);
    expect(directory.text(TAG.xmp)).toMatch(/^<x> +<y +\/><dc:title>Kept/);
  });

  test('of repeated tags the first stays, and every description', async () => {
    const { bytes } = tiff([{ ...page, description: '<OME/>', nodata: '1', gdalMetadata: 'first' }]);
    const { dialect, directories } = readDirectories(bytes);
    const repeats = [
      textTag(TAG.description, 'ImageJ=1'),
      textTag(TAG.gdalMetadata, 'second'),
      textTag(TAG.nodata, '2'),
    ];
    const file = join(bytes.subarray(0, 14), writeDirectory([...directories[0].tags, ...repeats], 14, true, dialect));
    const texts = (await firstPage({ name: 'a.tif', bytes: file })).tags.filter(({ type }) => type === 2);
    expect(texts.map(({ value }) => latin1(value))).toEqual(['<OME/>\0', 'ImageJ=1\0', 'first\0', '1\0']);
  });

  test('a palette of 2 bits grows with its samples, and no index goes beyond its colours', async () => {
    const colourMap = [...counting([12]).data].map((value) => 1000 * value);
    const like = await read(
      tiff([
        { width: 2, height: 1, bitsPerSample: 2, photometric: 3, colourMap, blocks: [Uint8Array.of(0b0111_0000)] },
      ]),
    );
    const { data, files } = await roundTrip({ data: Float32Array.of(1, 4.2), shape: like.shape }, { like });
    const map = readDirectories(files[0].bytes).directories[0].integers(TAG.colourMap);
    expect([[...data], map.length, map[3], map[259], map[515]]).toEqual([[1, 3], 768, 3000, 7000, 11000]);
  });

  test('an ENVI header is not read with an older data file', async () => {
    const [header, data] = envi();
    const old = (name, length = 24) => ({ name, bytes: new Uint8Array(length) });
    const bip = { ...data, name: 'cube.bip' };
    expect((await read([header, old('cube.bsq'), old('cube.img', 48), bip])).data).toEqual(data.bytes);
    await expectRefusal(read([header, old('cube.img'), bip]), 'AMBIGUOUS_FILE', /Both cube.img and cube.bip/);
    expect((await read([header, old('cube.bsq')])).notes).toContainEqual(expect.stringMatching(/belong together/));
  });
});

describe('a fault that is not the file’s', () => {
  afterEach(() => vi.unstubAllGlobals());
  const failing = (error) => () => {
    throw error;
  };

  test('a host that lacks a feature is told so', async () => {
    const file = tiff([{ ...page, gdalMetadata: '<Item name="a">b</Item>' }]);
    vi.stubGlobal('TextDecoder', undefined);
    const outcome = read(file);
    await outcome.catch(() => vi.unstubAllGlobals());
    await expectRefusal(outcome, 'INTERNAL_ERROR', /^a.tif: This host lacks a feature.*TextDecoder/);
  });

  test.each([
    [new TypeError('Failed to fetch dynamically imported module: x.js'), 'INTERNAL_ERROR', /could not be loaded/],
    [new ReferenceError('Buffer is not defined'), 'INTERNAL_ERROR', /lacks a feature/],
    [new WebAssembly.CompileError('refused'), 'WASM_UNAVAILABLE', /WebAssembly/],
    [new RangeError('Array buffer allocation failed'), 'OUT_OF_MEMORY', /memory/],
  ])('%s is not damage, even within a decoder', (error, code, message) =>
    expectRefusal(
      naming('a', () => decoding('it', failing(error))),
      code,
      message,
    ),
  );

  test('a slip is damage only where a library was decoding', async () => {
    const slip = failing(new TypeError('Cannot read properties of undefined'));
    await expectRefusal(
      naming('a', () => decoding('it', slip)),
      'MALFORMED_FILE',
      /it cannot be decoded/,
    );
    await expectRefusal(naming('a', slip), 'INTERNAL_ERROR', /bug in dtnn/);
    await expectRefusal(writing('a', failing(new Error('no'))), 'INTERNAL_ERROR', /bug in dtnn/);
  });
});
