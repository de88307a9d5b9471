import { describe as describeDataset } from 'dtnn/io';
import { zipSync } from 'fflate';
import { describe, expect } from 'vitest';
import { expectRefusal, holed, test } from './harness.js';

const counts = { data: Uint8Array.of(0, 0, 3, 4, 5, 200), shape: [1, 2, 3] };

describe.concurrent('dtnn info', () => {
  test('prints the shape, type, range and gaps', async ({ folder }) => {
    await folder.save('in.npy', counts);
    const { stdout, stderr } = await folder.run('info in.npy --missing 0');
    expect(stdout).toMatch(
      /^Format +npy\nShape +1 x 2 x 3\nType +uint8\nRange +3 to 200\nEntries +6\nMissing +2 \(33.3%\)\nGaps +\w/,
    );
    expect(stderr).toBe('');
  });

  test('prints JSON alone on standard output, and hints on standard error', async ({ folder }) => {
    await folder.save('in.npy', counts);
    const { stdout, stderr } = await folder.run('info in.npy --json');
    expect(JSON.parse(stdout)).toEqual(describeDataset(await folder.load('in.npy')));
    expect(stderr).toContain('--missing 0');
  });

  test('lists the variables where it cannot tell which is meant, without their escape sequences', async ({
    folder,
  }) => {
    await folder.save('in.npy', holed);
    folder.put('in.npz', zipSync({ 'first.npy': folder.bytes('in.npy'), '\x1b[2Jsecond.npy': folder.bytes('in.npy') }));
    const { status, stdout, stderr } = await folder.run('info in.npz');
    expect(status).toBe(0);
    expect(stdout).toMatch(/first: 20 x 24 x 8 float32\n.*second: /);
    expect(stderr).toContain('--variable');
    expect(stdout + stderr).not.toContain('\x1b');
  });
});

describe.concurrent('dtnn convert', () => {
  test('keeps values and gaps across formats', async ({ folder }) => {
    await folder.save('in.mat', holed);
    expect((await folder.run('convert in.mat -o OUT.NII.GZ')).status).toBe(0);
    expect(await folder.load('OUT.NII.GZ')).toMatchObject({ format: 'nifti', ...holed });
  });

  test('turns --missing into NaN, or into --nodata', async ({ folder }) => {
    await folder.save('in.npy', counts);
    await folder.run('convert in.npy --missing 0 -o nan.npy');
    await folder.run('convert in.npy --missing 0 --dtype int16 --nodata -1 -o marked.npy');
    expect((await folder.load('nan.npy')).data).toEqual(Float32Array.of(NaN, NaN, 3, 4, 5, 200));
    expect((await folder.load('marked.npy')).data).toEqual(Int16Array.of(-1, -1, 3, 4, 5, 200));
  });

  test('names --nodata where integers cannot hold the gaps', async ({ folder }) => {
    await folder.save('in.npy', holed);
    expectRefusal(await folder.run('convert in.npy --dtype uint8 -o out.npy'), 1, /--nodata/);
  });
});
