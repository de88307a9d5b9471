import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listFiles } from 'dtnn/node';
import { read, write } from '../../../../ts/io/index.js';
import { counting, expectRefusal } from '../../support.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const FIND = "import importlib.util as u; assert all(map(u.find_spec, ['netCDF4', 'xarray', 'zarr', 'h5py', 'scipy']))";
const FILL = 12;

describe.skipIf(spawnSync(PYTHON, ['-c', FIND]).status !== 0)('netCDF4, xarray, Zarr and h5py', () => {
  let root;
  const judge = (command) =>
    execFileSync(PYTHON, ['-B', 'test/io/grids/judge.py', command, root], { encoding: 'utf8' });

  function open(name, options) {
    const path = join(root, name);
    const paths = statSync(path).isDirectory() ? listFiles(path) : [path];
    return read(
      paths.map((each) => ({ name: each, bytes: readFileSync(each) })),
      options,
    );
  }

  async function save(name, tensor, like) {
    for (const file of await write(tensor, { name: join(root, name), like })) {
      mkdirSync(dirname(file.name), { recursive: true });
      writeFileSync(file.name, file.bytes);
    }
  }

  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), 'dtnn-grids-'));
    judge('make');
  });
  afterAll(() => rmSync(root, { recursive: true }));

  test('write what dtnn reads as they do, and find only the one variable changed in what it writes', async () => {
    for (const name of readdirSync(join(root, 'in'))) {
      const [like, expected] = await Promise.all([open(`in/${name}`), open(`values/${name}.npy`)]);
      expect(like.shape, name).toEqual(expected.shape);
      // xarray unpacks into float32.
      const rounded = ({ data }) => Array.from(data, (value) => value.toFixed(4));
      expect(rounded(like), name).toEqual(rounded(expected));
      const data = Float64Array.from(like.data, (value, i) => (i ? (Number.isNaN(value) ? FILL : value) : NaN));
      await save(`out/${name}`, { data, shape: like.shape }, like);
    }
    const like = await open('in/NETCDF3_CLASSIC.nc');
    for (const name of ['new.nc', 'new.h5', 'new.zarr']) await save(name, like, like);
    await save('bare.nc', counting([2, 3]));
    expect(judge('check')).toBe('agreed\n');
  });

  test('write what HDF5 alone cannot read, which is refused and not read as zeros', async () => {
    await expectRefusal(open('refused.h5', { variable: 'lzf' }), 'UNSUPPORTED_FORMAT', /the HDF5 filter lzf/);
    await expectRefusal(open('refused.h5', { variable: 'virtual' }), 'UNSUPPORTED_FORMAT', /virtual dataset/);
  });
});
