import { describe, expect } from 'vitest';
import { test } from './harness.js';

const cube = { data: Uint8Array.from({ length: 24 }, (_, i) => i), shape: [2, 3, 4] };
const picture = { data: Uint8Array.of(1, 2, 3, 4), shape: [2, 2] };
const WORLD = '30\n0\n0\n-30\n15\n85\n';
const NODATA = '<PAMDataset><PAMRasterBand band="1"><NoDataValue>2</NoDataValue></PAMRasterBand></PAMDataset>';

describe.concurrent('the files beside a raster', () => {
  test('are read with a folder of frames, and written with it', async ({ folder }) => {
    for (const name of ['in/1.png', 'in/2.png']) await folder.save(name, picture);
    folder.put('in/1.pgw', WORLD);
    folder.put('in/2.png.aux.xml', NODATA);
    await folder.run('convert in -o out');
    expect(folder.text('out/1.pgw')).toBe(WORLD);
    expect([...(await folder.load('out/2.png')).data]).toEqual([1, NaN, 3, 4]);
  });

  test('are set aside when their raster is replaced, unless they may be another’s', async ({ folder }) => {
    await folder.save('in.npy', picture);
    for (const name of ['out.tif', 'out.tif.aux.xml', 'out.tif.ovr', 'out.tfw', 'out.prj', 'out.pgw'])
      folder.put(name, name);
    expect((await folder.run('convert in.npy -o out.tif')).stderr).toMatch(/out.tif.aux.xml.old, with 2 more/);
    expect(folder.list()).toEqual([
      'in.npy',
      'out.pgw',
      'out.prj',
      'out.tfw.old',
      'out.tif',
      'out.tif.aux.xml.old',
      'out.tif.ovr.old',
    ]);
    expect((await folder.run('convert in.npy -o out.png')).stderr).toMatch(/out.pgw is left as it is/);
  });

  test('stay with an input of the same stem', async ({ folder }) => {
    for (const name of ['a.tiff', 'a.tif']) await folder.save(name, picture);
    folder.put('a.tfw', WORLD);
    await folder.run('convert a.tiff -o a.tif');
    expect(folder.list()).toEqual(['a.tfw', 'a.tif', 'a.tiff']);
  });

  test('the data of a replaced ENVI header is set aside with that header', async ({ folder }) => {
    await folder.save('in.npy', cube);
    await folder.save('out.bsq', picture);
    await folder.run('convert in.npy -o out.bil');
    expect(folder.list()).toEqual(['in.npy', 'out.bil', 'out.bsq.old', 'out.bsq.old.hdr', 'out.hdr']);
    expect(await folder.load('out.hdr', 'out.bil')).toMatchObject(cube);
    expect((await folder.load('out.bsq.old.hdr', 'out.bsq.old')).data).toEqual(picture.data);
  });
});
