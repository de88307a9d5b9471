import { complete, completeFrames, DtnnError } from 'dtnn';
import { createWorkspace, kindOfPath, listFiles, shardProgress } from 'dtnn/node';
import { expect } from 'vitest';
import { holed, test, truth } from '../cli/harness.js';

const refusal = (step: Promise<unknown>) =>
  step.then(
    () => expect.unreachable(),
    (error: DtnnError) => error,
  );

test('a workspace reads and writes by path, and replaces no input unasked', async ({ folder }) => {
  const [path, workspace] = [folder.path('cube.hdr'), createWorkspace()];
  await workspace.write(path, truth);
  await workspace.write(path, holed);
  expect(listFiles(path)).toEqual([path, folder.path('cube.img')]);
  const like = await workspace.read(path);
  expect(like.data).toEqual(holed.data);
  expect(await refusal(workspace.write(path, truth, { like }))).toMatchObject({
    code: 'INVALID_OPTION',
    options: ['overwrite'],
  });

  const bold = createWorkspace({ overwrite: true });
  await bold.write(path, truth, { like: await bold.read(path) });
  expect((await workspace.read(path)).data).toEqual(truth.data);
});

test("a failure of the system is a DtnnError, with the system's as its cause", async ({ folder }) => {
  const error = await refusal(createWorkspace().read(folder.path('absent.npy')));
  expect(error).toBeInstanceOf(DtnnError);
  expect(error).toMatchObject({ code: 'IO_FAILED', cause: { code: 'ENOENT' } });
});

test('outputs are saved together or not at all', async ({ folder }) => {
  const workspace = createWorkspace();
  const encode = await workspace.reserve(folder.path('a.npy'), truth.shape);
  const outputOf = await workspace.reserveBytes(folder.path('b.txt'));
  expect((await refusal(workspace.reserveBytes(folder.path('a.npy')))).message).toMatch(/Two outputs/);
  const failing = (function* () {
    yield Uint8Array.of(1);
    throw new Error('no more');
  })();
  await expect(workspace.save([...(await encode(truth)), outputOf(failing)])).rejects.toThrow('no more');
  expect(folder.list()).toEqual([]);
  await workspace.save([...(await encode(truth)), outputOf([Buffer.from('b')])]);
  expect(folder.list()).toEqual(['a.npy', 'b.txt']);
});

test('a name with * stands for the frames that match it', async ({ folder }) => {
  const picture = { data: new Uint8Array(4), shape: [2, 2] };
  for (const name of ['a (1).png', 'a (2).png', 'b (1).png']) await folder.save(name, picture);
  expect(['a (*).png', 'a (1).png', 'c.png', ''].map((name) => kindOfPath(folder.path(name)))).toEqual([
    'frames',
    'file',
    'absent',
    'frames',
  ]);
  expect((await createWorkspace().read(folder.path('a (*).png'))).axes?.[2].labels).toEqual(['a (1).png', 'a (2).png']);
});

test('shards make a store, and refuse one that was begun otherwise', async ({ folder }) => {
  await folder.save('in.npy', holed);
  const [path, workspace] = [folder.path('out.zarr'), createWorkspace()];
  const array = await workspace.openArray(folder.path('in.npy'));
  const run = (number: number, more = {}) =>
    workspace.completeArray(array, path, { effort: 'fast', shard: { number, count: 2 }, ...more });
  expect((await refusal(run(1, { seed: -1 }))).options).toEqual(['seed']);
  expect(kindOfPath(path)).toBe('absent');
  await run(2);
  expect(shardProgress(path)).toEqual({ complete: false, chunks: 1, written: 0 });
  expect((await refusal(run(1, { seed: 1 }))).message).toMatch(/begun from another input, with other options/);
  await run(1, { workers: 1, onProgress: () => undefined });
  workspace.close();
  expect((await workspace.read(path)).data).toEqual((await complete(holed, { effort: 'fast' })).data);
});

test('a video goes through completeFrames', async ({ folder }) => {
  await folder.save('in.y4m', { data: new Uint8Array(192).fill(90).fill(0, 30, 31), shape: [8, 8, 3] });
  const workspace = createWorkspace();
  const video = (await workspace.openVideo(folder.path('in.y4m')))!;
  expect(video).toMatchObject({ shape: [8, 8, 1], frameCount: 3 });
  await workspace.writeVideo(folder.path('out.y4m'), completeFrames(video.frames(), { missing: 0 }), { like: video });
  expect([...new Set((await folder.load('out.y4m')).data)]).toEqual([90]);
  await folder.save('in.npy', truth);
  expect(await workspace.openVideo(folder.path('in.npy'))).toBeUndefined();
  workspace.close();
});
