import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { complete, type Tensor } from 'dtnn';
import { read, write } from 'dtnn/io';
import { assertClose, assertFilled, assertHas, dtnn, generate, observed, open, truth, values } from '../support.js';
import { BAD, coast, emptyIn, filesAt, land, LOG_TEXT, spiked } from './support.js';

process.chdir(mkdtempSync('command-'));

const tensors: Record<string, Tensor> = { in: observed, truth, coast, land, spiked };
for (const [stem, tensor] of Object.entries(tensors)) {
  writeFileSync(`${stem}.npy`, (await write(tensor, { format: 'npy' }))[0].bytes);
}
writeFileSync('log.csv', LOG_TEXT);
const json = (line: string, status = 0) => JSON.parse(String(dtnn(`${line} --json`, { status })));

test('LRTC-TNN, and several markers', async () => {
  const missing = [truth.data[1], truth.data[BAD]];
  dtnn(`complete in.npy -o out.npy --method lrtc-tnn --truncation 0.3 --missing ${missing.join(' --missing ')}`);
  const expected = await complete(observed, { method: 'lrtc-tnn', truncation: 0.3, missing });
  assert.deepEqual(values(await open('out.npy')), values(expected));
});

test('what stays empty', async () => {
  assertHas(json('complete coast.npy -o out.npy --exclude unobserved --axis 2'), { excluded: 144, timeAxes: [2] });
  dtnn('complete in.npy -o out.npy --exclude land.npy --invert-exclude --nodata -9');
  assert.equal(values(await open('out.npy')).filter((value) => value === -9).length, 720);
  const variables = [{ name: 'level' }, { name: 'state', kind: 'count' }];
  assertHas(json('complete log.csv -o out.xlsx --to xlsx --max-gap 3h --kind state=count'), { table: { variables } });
  assert.equal(emptyIn(await open('out.xlsx')), 8);
});

test('intervals and bad readings', async () => {
  const saves = '--save-lower low.npy --save-upper high.npy --save-outliers bad.npy';
  dtnn(`complete spiked.npy -o out.npy --outliers replace --level 80% ${saves}`);
  const { data, shape, interval, outliers } = await complete(spiked, { outliers: 'replace', interval: 0.8 });
  const expected = { out: { data, shape }, low: interval!.lower, high: interval!.upper, bad: outliers! };
  for (const [stem, tensor] of Object.entries(expected)) {
    assert.deepEqual(values(await open(`${stem}.npy`)), values(tensor), stem);
  }
});

test('evaluate gives baselines, columns and coverage', () => {
  const columns = ['level', 'state'].map((name) => ({ name, rmse: Number }));
  const baselines = Array(2).fill({ name: String, scores: { rmse: Number }, columns });
  const trials = [{ baselines, runs: [{ coverage: Number, columns }] }];
  assertHas(json('evaluate log.csv --level 0.8 --kind number --outliers trust'), { level: 0.8, trials });
});

test('grids and shards', async () => {
  dtnn('convert in.npy -o in.grid --to netcdf');
  for (const shard of ['2/2', '1/2']) {
    dtnn(`complete in.grid --from netcdf -o out.zarr --shard ${shard}`);
    const complete = shard === '1/2';
    assertHas(json('info out.zarr', complete ? 0 : 1), { shards: { complete, chunks: 1, written: Number(complete) } });
  }
  assertFilled(await read(filesAt('out.zarr')));
  dtnn('complete in.grid --from netcdf -o out.zarr --shard 1/2 --seed 1', { status: 2 });
});

test('video, through ffmpeg', { skip: spawnSync('ffmpeg', ['-version']).status !== 0 }, async () => {
  const clip = generate([16, 16, 3], (i) => 60 + Math.floor(i / 6));
  writeFileSync('clip.y4m', (await write(clip, { format: 'y4m', dtype: 'uint8' }))[0].bytes);
  dtnn('convert clip.y4m -o clip.mp4');
  dtnn('complete clip.mp4 -o out.y4m --effort fast');
  const { data, shape } = await open('out.y4m');
  const luma = generate(clip.shape, (i) => Number(data[i * (shape.at(3) ?? 1)]));
  assertClose(luma.data, clip.data, 16);
});
