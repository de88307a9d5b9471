import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, linkSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, expect } from 'vitest';
import { sampleVideo } from '../../ts/samples/index.js';
import { AS_TERMINAL, expectRefusal, holed, POSIX, test, truth } from './harness.js';

const ENDLESS = '--method dtnn --max-iterations 100000 --tolerance 0 --beta-growth 1';

/** A module that runs `fault` in place of the nth call of a function of `fs`. */
const failing = (name, nth, fault) => `
  import fs from 'node:fs';
  import { syncBuiltinESMExports } from 'node:module';
  const real = fs.${name};
  const systemError = (code) => Object.assign(new Error(code), { code, errno: -1 });
  let calls = 0;
  fs.${name} = Object.defineProperties(
    (...args) => { if (++calls !== ${nth}) return real(...args); ${fault} },
    Object.getOwnPropertyDescriptors(real),
  );
  syncBuiltinESMExports();`;

const snapshot = (folder) =>
  folder.list().map((name) => [name, statSync(folder.path(name)).isFile() && folder.bytes(name).toString('base64')]);

/** Runs a step that fails, which must leave every file as it was and add none. */
async function leavingNoTrace(folder, step) {
  const before = snapshot(folder);
  const run = await step();
  expect(snapshot(folder)).toEqual(before);
  return run;
}

describe.concurrent('a bad output is refused before the work starts', () => {
  test.for([
    ['absent/out.npy', /the folder absent does not exist/],
    ['absent/frames/ --to png', /the folder absent does not exist/],
    ['in.npy/out.npy', /not a folder/],
    ['taken.npy', /it is a folder/],
    ['out.xyz', /does not tell a format/],
  ])('%s', async ([output, message], { folder }) => {
    await folder.save('in.npy', holed);
    folder.put('taken.npy/file', '');
    const run = await leavingNoTrace(folder, () =>
      folder.run(`complete in.npy ${ENDLESS} -o ${output}`, { preload: AS_TERMINAL }),
    );
    expectRefusal(run, 1, message);
    expect(run.stderr).not.toContain('preparing');
  });
});

describe.concurrent.skipIf(!POSIX)('an input', () => {
  test.for([
    'in.npy -o ./in.npy',
    'in.npy -o soft.npy',
    'in.npy -o hard.npy',
    'in.npy --mask mask.npy -o mask.npy',
    'cube.hdr -o cube.bip',
    'frames -o frames',
  ])('is not overwritten by "%s"', async (words, { folder }) => {
    await folder.save('in.npy', holed);
    await folder.save('mask.npy', { data: new Uint8Array(20).fill(1), shape: [20] });
    await folder.save('cube.hdr', holed);
    await folder.save('frames', sampleVideo({ shape: [8, 8, 6] }), { format: 'png' });
    symlinkSync('in.npy', folder.path('soft.npy'));
    linkSync(folder.path('in.npy'), folder.path('hard.npy'));
    expectRefusal(await leavingNoTrace(folder, () => folder.run(`complete ${words}`)), 2, /is an input.*--force/);
  });

  test('is overwritten with --force, through a link that stays one, and keeps its permissions', async ({ folder }) => {
    await folder.save('in.npy', truth);
    chmodSync(folder.path('in.npy'), 0o660);
    symlinkSync('in.npy', folder.path('soft.npy'));
    expect((await folder.run('convert in.npy -o soft.npy --dtype float64 --force')).status).toBe(0);
    expect((await folder.load('in.npy')).dtype).toBe('float64');
    expect(lstatSync(folder.path('soft.npy')).isSymbolicLink()).toBe(true);
    expect(statSync(folder.path('in.npy')).mode & 0o777).toBe(0o660);
    expect(folder.list()).toEqual(['in.npy', 'soft.npy']);
  });
});

describe.concurrent.skipIf(!POSIX)('a fault leaves no partial file and any old output intact', () => {
  async function prepare(folder) {
    await folder.save('in.npy', holed);
    for (const name of ['out.npy', 'out.hdr', 'out.img']) folder.put(name, `the old ${name}`);
  }

  test.for([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s during the work', async ([signal, status], { folder }) => {
    await prepare(folder);
    const run = await leavingNoTrace(folder, async () => {
      const { child, finished } = folder.start(`complete in.npy -o out.npy ${ENDLESS}`, { preload: AS_TERMINAL });
      await new Promise((resolve) => child.stderr.on('data', (text) => text.includes('solving') && resolve()));
      child.kill(signal);
      return finished;
    });
    expect(run.status).toBe(status);
    expect(run.stderr.endsWith('\r\x1b[K')).toBe(true);
  });

  test.for(['out.npy', 'out.hdr', 'frames/ --to png'])(
    'Ctrl-C or a full disk while %s is written',
    async (output, { folder }) => {
      await prepare(folder);
      const withFault = (fault) =>
        leavingNoTrace(folder, () =>
          folder.run(`convert in.npy -o ${output}`, { preload: failing('write', 2, fault) }),
        );
      expect((await withFault(`process.kill(process.pid, 'SIGINT'); setTimeout(() => {}, 60000);`)).status).toBe(130);
      expectRefusal(await withFault(`args.at(-1)(systemError('ENOSPC'));`), 1, /Cannot write .*: the disk is full/);
    },
  );

  test("the system's own limit on a file's size", async ({ folder }) => {
    await prepare(folder);
    const run = () => folder.run('convert in.npy -o out.npy', { shell: 'ulimit -f 4; exec "$@"' });
    expectRefusal(await leavingNoTrace(folder, run), 1, /Cannot write out.npy: file too large/);
  });

  test('a failure to rename the second file of a pair', async ({ folder }) => {
    await prepare(folder);
    const preload = failing('renameSync', 3, `throw systemError('EPERM');`);
    expectRefusal(
      await leavingNoTrace(folder, () => folder.run('convert in.npy -o out.hdr', { preload })),
      1,
      /Cannot write/,
    );
  });

  test('a closed pipe', async ({ folder }) => {
    await prepare(folder);
    const run = await leavingNoTrace(folder, async () => {
      const { child, finished } = folder.start(
        'complete - -o - --method dtnn --max-iterations 2 --save-dictionary out.npy',
      );
      await once(child.stdout.destroy(), 'close');
      child.stdin.end(folder.bytes('in.npy'));
      return finished;
    });
    expectRefusal(run, 1, /Cannot write to standard output: the reader closed the pipe/);
  });
});

describe.concurrent.skipIf(!POSIX)('an output', () => {
  test('that is a named pipe is written to, not replaced', async ({ folder }) => {
    await folder.save('in.npy', truth);
    execFileSync('mkfifo', [folder.path('pipe')]);
    const [received, run] = await Promise.all([readFile(folder.path('pipe')), folder.run('convert in.npy -o pipe')]);
    expect(run.status).toBe(0);
    expect(received).toEqual(folder.bytes('in.npy'));
    expect(statSync(folder.path('pipe')).isFIFO()).toBe(true);
  });

  test('of several files replaces the old ones, and leaves nothing else', async ({ folder }) => {
    await folder.save('in.npy', truth);
    await folder.save('out.hdr', holed);
    const names = folder.list();
    expect((await folder.run('convert in.npy -o out.hdr')).status).toBe(0);
    expect(folder.list()).toEqual(names);
    expect((await folder.load(...names.slice(1))).data).toEqual(truth.data);
  });
});
