import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, statSync, truncateSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect } from 'vitest';
import { largestDifference } from '../../support/tensors.js';
import { CLI, expectRefusal, POSIX, test } from '../harness.js';

const has = (program) => spawnSync(program, ['--version']).error === undefined;

describe('a long video', () => {
  const [height, width] = [24, 32];
  const HEADER = `YUV4MPEG2 W${width} H${height} F25:1 Cmono\n`;
  const isGap = (i) => Math.abs((i % width) - 15) < 2 && Math.abs(Math.floor(i / width) - 11) < 2;
  const pixels = (t, hide) =>
    Uint8Array.from({ length: height * width }, (_, i) =>
      hide && isGap(i) ? 0 : 128 + 60 * Math.sin(((i % width) + t / 2) / 6) + 40 * Math.cos(Math.floor(i / width) / 5),
    );
  const video = (count, hide = true) =>
    Buffer.concat([
      Buffer.from(HEADER),
      ...Array.from({ length: count }, (_, t) => [Buffer.from('FRAME\n'), pixels(t, hide)]).flat(),
    ]);
  const mask = {
    data: Uint8Array.from({ length: height * width }, (_, i) => (isGap(i) ? 0 : 255)),
    shape: [height, width],
  };
  const FLAGS = '--missing 0 --effort fast -q';

  test('is written while its input is still open', async ({ folder }) => {
    await folder.save('mask.png', mask);
    const { child, finished } = folder.start('complete - --mask mask.png --effort fast -o -');
    const input = video(120);
    child.stdin.write(input.subarray(0, video(90).length));
    await once(child.stdout, 'data');
    child.stdin.end(input.subarray(video(90).length));
    const { status, output, stderr } = await finished;
    expect(stderr).toMatch(/^Filled 1,080 of 92,160 entries/);
    expect(status).toBe(0);
    expect(largestDifference(output, video(120, false))).toBeLessThanOrEqual(4);
  });

  test('that is cut inside a frame gives all frames before it to a pipe, and no file', async ({ folder }) => {
    const input = video(100).subarray(0, -10);
    folder.put('out.y4m', 'old');
    const [piped, saved] = await Promise.all(
      ['-', 'out.y4m'].map((to) => folder.run(`complete - ${FLAGS} -o ${to}`, { input })),
    );
    for (const run of [piped, saved])
      expectRefusal(run, 1, /standard input: The file is truncated: frame 100 needs 768 bytes/);
    expect(largestDifference(piped.output, video(99, false))).toBeLessThanOrEqual(4);
    expect(folder.list()).toEqual(['out.y4m']);
    expect(folder.text('out.y4m')).toBe('old');
  });

  test('stops when its reader closes the pipe, though its input goes on', async ({ folder }) => {
    const { child, finished } = folder.start(`complete - ${FLAGS} -o -`);
    child.stdout.destroy();
    child.stdin.write(video(90));
    expectRefusal(await finished, 1, /Cannot write to standard output: the reader closed the pipe/);
  });

  test.skipIf(!POSIX)('leaves the old file when the new one cannot be written in full', async ({ folder }) => {
    folder.put('out.y4m', 'old');
    const input = video(90, false);
    expectRefusal(
      await folder.run('complete - -o out.y4m', { input, shell: 'ulimit -f 20; exec "$@"' }),
      1,
      /Cannot write out.y4m/,
    );
    expect(folder.list()).toEqual(['out.y4m']);
    expect(folder.text('out.y4m')).toBe('old');
    if (existsSync('/dev/full'))
      expectRefusal(await folder.run('complete - -o /dev/full', { input }), 1, /the disk is full/);
  });

  test('takes a mask for each frame, and refuses one of another length', async ({ folder }) => {
    const data = Uint8Array.from(
      { length: height * width * 90 },
      (_, i) => +!(i % 90 === 70 && isGap(Math.floor(i / 90))),
    );
    await folder.save('mask.npy', { data, shape: [height, width, 90] });
    const input = Buffer.concat([
      video(70, false),
      video(71).subarray(video(70).length),
      video(90, false).subarray(video(71).length),
    ]);
    const line = 'complete - --mask mask.npy --effort fast -o -';
    const [fits, longer] = await Promise.all(
      [input, video(91, false)].map((each) => folder.run(line, { input: each })),
    );
    expect(largestDifference(fits.output, video(90, false))).toBeLessThanOrEqual(4);
    expectRefusal(longer, 1, /with 90 frames, but the video has more/);
  });

  test('is read whole for a flag that needs it so, and refused at once where it is too long for that', async ({
    folder,
  }) => {
    const run = await folder.run(`complete - ${FLAGS} --save-upper high.npy -o out.y4m`, { input: video(90) });
    expect(run.status).toBe(0);
    expect((await folder.load('high.npy')).shape).toEqual([height, width, 90]);
    // Only its first frame is there to be read.
    folder.put('long.y4m', 'YUV4MPEG2 W1280 H720 C420\nFRAME\n');
    truncateSync(folder.path('long.y4m'), 500 * 1280 * 720 * 1.5);
    expectRefusal(
      await folder.run('complete long.y4m --method tnn -o out.y4m'),
      1,
      /more than 1073741824 entries.*because of --method tnn/,
    );
  });

  test('is fitted on its first window, and filled with that model', async ({ folder }) => {
    await folder.save('mask.png', mask);
    const { stderr } = await folder.run('fit - --mask mask.png --effort fast -o model.json', { input: video(100) });
    expect(stderr).toMatch(/from 24 x 32 x 64 entries, frames 1 to 64/);
    const filled = await folder.run('complete - --missing 0 --model model.json -o -', { input: video(100) });
    expect(filled.stderr).toMatch(/Nothing was learned/);
    expect(largestDifference(filled.output, video(100, false))).toBeLessThan(6);
  });

  test('is converted while its input is still open', async ({ folder }) => {
    const { child, finished } = folder.start('convert - -o -');
    child.stdin.write(video(90));
    await once(child.stdout, 'data');
    child.stdin.end();
    expect(Buffer.compare((await finished).output, video(90))).toBe(0);
  });

  test('gets the hint of a mask that seems inverted, and the refusal of an unknown extension', async ({ folder }) => {
    await folder.save('mask.png', { ...mask, data: mask.data.map((value) => 255 - value) });
    const { child, finished } = folder.start('complete - --mask mask.png -o -');
    child.stdin.write(video(90));
    expect(String(await once(child.stderr, 'data'))).toMatch(/add --invert-mask/);
    child.kill();
    await finished;
    expectRefusal(await folder.run('complete - -o out.xyz'), 1, /"out.xyz" does not tell a format/);
  });

  test('as a folder of too many frames is refused from the first', async ({ folder }) => {
    await folder.save('frames/000.png', { data: new Uint8Array(2000 ** 2), shape: [2000, 2000] });
    for (let n = 1; n < 300; n++) folder.put(`frames/${n}.png`, 'never read');
    expectRefusal(await folder.run('complete frames -o out/'), 1, /2000 x 2000 x 300, which is more than/);
  });

  test.skipIf(!has('ffmpeg'))('goes from one container to another', async ({ folder }) => {
    const ffmpeg = (line) =>
      execFileSync('ffmpeg', ['-v', 'error', ...line.split(' ')], { cwd: folder.root, maxBuffer: 2 ** 26 });
    ffmpeg(
      '-f lavfi -i color=0x828282:640x360:25:2 -f lavfi -i sine=d=2 -vf drawbox=9:9:2:2:black:fill -pix_fmt yuv420p -c:v ffv1 in.mkv',
    );
    const data = new Uint8Array(360 * 640).fill(255);
    for (let y = 8; y < 12; y++) data.fill(0, 640 * y + 8, 640 * y + 12);
    await folder.save('mask.png', { data, shape: [360, 640] });
    expect((await folder.run('complete in.mkv --mask mask.png --effort fast -o out.mkv')).status).toBe(0);
    const corner = ffmpeg('-i out.mkv -vf crop=16:16:0:0 -pix_fmt gray -f rawvideo -');
    expect(largestDifference(corner, new Uint8Array(50 * 256).fill(130))).toBeLessThan(4);
    expect(ffmpeg('-i out.mkv -vn -f md5 -')).toEqual(ffmpeg('-i in.mkv -vn -f md5 -'));
  });
});

describe('a large array', () => {
  /** Bytes, with a few zeros near the top and near the bottom. */
  function picture(side, channels) {
    const row = Uint8Array.from(
      { length: side * channels },
      (_, i) => 128 + 100 * Math.sin(Math.floor(i / channels) / 30),
    );
    const truth = new Uint8Array(side * row.length);
    for (let y = 0; y < side; y++) truth.set(row, y * row.length);
    const data = truth.slice();
    for (const y of [20, side - 20]) data.fill(0, (y * side + y) * channels, (y * side + y + 5) * channels);
    return { truth, input: { data, shape: [side, side, channels] } };
  }
  const { truth, input } = picture(1700, 3);
  const LINE = 'complete in.npy --missing 0 --effort fast';
  const filesOf = (folder, store) =>
    folder.list().filter((name) => name.startsWith(`${store}/`) && statSync(folder.path(name)).isFile());
  const contentOf = (folder, store) =>
    Object.fromEntries(
      filesOf(folder, store)
        .filter((name) => !name.endsWith('.dtnn-shards.json'))
        .map((name) => [name.slice(store.length), folder.bytes(name).toString('base64')]),
    );
  /** Makes a fault at the nth rename, each of which gives a file of a shard its name. */
  const atRename = (nth, fault) => `
    import fs from 'node:fs/promises'; import { syncBuiltinESMExports } from 'node:module';
    const { rename } = fs; let count = 0;
    fs.rename = async (...words) => { if (++count === ${nth}) { ${fault} } return rename(...words); };
    syncBuiltinESMExports();`;

  test('is made by shards as by one run, though one is killed and one finds the disk full', async ({ folder }) => {
    await folder.save('in.npy', input);
    const shard = (k, options) => folder.run(`${LINE} -o parts.zarr --shard ${k}/2`, options);
    const [one, killed, full] = await Promise.all([
      folder.run(`${LINE} -o whole.zarr`),
      shard(2, { preload: atRename(4, `process.kill(process.pid, 'SIGKILL');`) }),
      shard(1, { preload: atRename(4, `throw Object.assign(new Error(), { code: 'ENOSPC', errno: -28 });`) }),
    ]);
    expect(one.status).toBe(0);
    expect(killed.status).not.toBe(0);
    expectRefusal(full, 1, /Cannot write parts.zarr: the disk is full/);
    const [info, convert, other] = await Promise.all([
      folder.run('info parts.zarr'),
      folder.run('convert parts.zarr -o out.npy'),
      folder.run(`${LINE} --seed 1 -o parts.zarr --shard 1/2`),
    ]);
    expect(info).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/parts.zarr is not complete: it has [456] of \d+ chunks/),
    });
    expectRefusal(convert, 1, /parts.zarr is not complete/);
    expectRefusal(other, 2, /begun from another input, with other options/);

    expect((await shard(2)).stderr).toMatch(/Shard 2 of 2 is done. parts.zarr is not complete/);
    expect((await shard(1)).stderr).toMatch(/parts.zarr is complete/);
    expect(contentOf(folder, 'parts.zarr')).toEqual(contentOf(folder, 'whole.zarr'));
    expect(largestDifference((await folder.load(...filesOf(folder, 'whole.zarr'))).data, truth)).toBeLessThanOrEqual(2);
    const again = await folder.run(`${LINE} -o parts.zarr --shard 1/2 --json`, {
      preload: atRename(1, 'process.exit(9);'),
    });
    expect(JSON.parse(again.stdout)).toMatchObject({ filled: 0, observed: 0, warnings: [] });
  });

  test('is fitted on a part, whose model all shards must share', async ({ folder }) => {
    await folder.save('in.npy', picture(2400, 3).input);
    await folder.save('mask.npy', {
      data: new Uint8Array(2400 ** 2).map((_, i) => Number(i % 100_003 > 3)),
      shape: [2400, 2400],
    });
    const [{ stderr }] = await Promise.all(
      ['-o a.json', '-o b.json --effort balanced'].map((flags) =>
        folder.run(`fit in.npy --mask mask.npy --effort fast ${flags}`),
      ),
    );
    expect(stderr).toMatch(/from 1200 x 1200 x 3 entries, those from .* of 2400 x 2400 x 3/);
    const shard = (model, number) =>
      folder.run(`complete in.npy --mask mask.npy --model ${model} -o out.zarr --shard ${number}/2`);
    expect((await shard('a.json', 1)).stderr).toMatch(/Nothing was learned/);
    expectRefusal(await shard('b.json', 2), 2, /another model/);
    expect((await shard('a.json', 2)).stderr).toMatch(/out.zarr is complete/);
  });

  test('of bytes is mended in a copy of its file', async ({ folder }) => {
    const photo = picture(2400, 3);
    await folder.save('in.npy', photo.input);
    const data = new Uint8Array(2400 ** 2).map((_, i) => +(photo.input.data[3 * i] > 0));
    await folder.save('mask.npy', { data, shape: [2400, 2400] });
    const { stdout } = await folder.run('complete in.npy --mask mask.npy --effort fast --json -o out.npy');
    expect(JSON.parse(stdout)).toMatchObject({ filled: 30, observed: 3 * 2400 ** 2 - 30 });
    expect(largestDifference((await folder.load('out.npy')).data, photo.truth)).toBeLessThanOrEqual(2);
  });

  test('that is too large to be read whole is described and refused from its header', async ({ folder }) => {
    folder.put(
      'in.zarr/.zarray',
      JSON.stringify({ zarr_format: 2, shape: [9000, 9000, 50], chunks: [90, 90, 50], dtype: '<f4', order: 'C' }),
    );
    const [info, refused] = await Promise.all([
      folder.run('info in.zarr'),
      folder.run('complete in.zarr --max-gap 3 -o out.zarr'),
    ]);
    expect(info.stdout).toMatch(/Shape\s+9000 . 9000 . 50/);
    expectRefusal(refused, 1, /more than 1073741824 entries.*because of --max-gap/);
  });

  test('refuses shards that it cannot make, and writes nothing', async ({ folder }) => {
    await folder.save('in.npy', picture(50, 1).input);
    await folder.save('old.zarr', picture(50, 1).input);
    const before = folder.list();
    const cases = [
      ['-o out.zarr --shard 0/2', /K from 1 to N/],
      ['-o out.npy --shard 1/2', /--shard writes a Zarr store/],
      ['-o out.zarr --shard 1/2 --save-lower low.npy', /cannot be used with --save-lower/],
      ['-o old.zarr --shard 1/2', /old.zarr exists, and shards did not make it/],
    ];
    await Promise.all(
      cases.map(async ([flags, message]) => expectRefusal(await folder.run(`${LINE} ${flags}`), 2, message)),
    );
    expect(folder.list()).toEqual(before);
  });

  describe.skipIf(!POSIX)('by the examples', () => {
    async function runExample(folder, script, words, variables = {}) {
      folder.put('bin/dtnn', `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`);
      chmodSync(folder.path('bin/dtnn'), 0o755);
      const env = {
        ...process.env,
        ...variables,
        HOME: folder.root,
        PATH: `${folder.path('bin')}:${process.env.PATH}`,
      };
      return execFileSync('sh', [resolve('examples/shards', script), ...words, '--missing', '0', '--effort', 'fast'], {
        cwd: folder.root,
        env,
        encoding: 'utf8',
        stdio: 'pipe',
      });
    }

    test.skipIf(!has('parallel'))('is made under GNU parallel', async ({ folder }) => {
      await folder.save('my in.npy', picture(50, 1).input);
      expect(await runExample(folder, 'parallel.sh', ['my in.npy', 'out.zarr', '2'])).toMatch(
        /Missing\s+0 [^]*Complete\s+yes/,
      );
    });

    test("is made from the variables of Slurm's array jobs", async ({ folder }) => {
      await folder.save('in.npy', picture(50, 1).input);
      const variables = { SLURM_ARRAY_TASK_ID: '1', SLURM_ARRAY_TASK_COUNT: '3', SLURM_CPUS_PER_TASK: '1' };
      await runExample(folder, 'slurm.sh', ['in.npy', 'out.zarr'], variables);
      expect(JSON.parse((await folder.run('info out.zarr --json')).stdout)).toMatchObject({
        missing: 0,
        shards: { complete: true },
      });
    });
  });
});
