import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { complete, type CompleteOptions, type Tensor } from 'dtnn';
import { describe, read, write } from 'dtnn/io';
import {
  assertFilled,
  assertHas,
  COMMAND,
  dtnn,
  GAPS,
  generate,
  manifest,
  mask,
  observed,
  open,
  REPORT,
  TABLES,
  truth,
  values,
} from './support.js';

process.chdir(mkdtempSync('command-'));

async function save(name: string, tensor: Tensor): Promise<Tensor> {
  writeFileSync(name, (await write(tensor, { name }))[0].bytes);
  return tensor;
}
const json = (line: string) => JSON.parse(String(dtnn(`${line} --json`)));

await save('in.npy', observed);
await save('truth.npz', truth);
await save(
  'holes.mat',
  generate(mask.shape, (i) => 1 - mask.data[i]),
);
const dictionary = await save(
  'atoms.npy',
  generate([6, 8], (i) => Math.sin(i * i + 1)),
);
const codes = await save('codes.npy', generate([12, 12, 8], Math.sin));
const transform = await save(
  'transform.npy',
  generate([8, 6], (i) => Math.sin(i * i + 1)),
);

const FLAGS_OF_INPUT =
  'truth.npz --from npz --variable data --missing -1 --mask holes.mat --mask-variable data --invert-mask';

/** Every flag of a method, and the options that they stand for. */
const SETTINGS: [string, CompleteOptions][] = [
  [
    '--effort fast --bounds 90, --axis 1 --range 0,200 --workers 1 --seed 4',
    { effort: 'fast', bounds: [90, Infinity], axis: 1, range: [0, 200], workers: 1, seed: 4 },
  ],
  [
    `--method dtnn --solver exact --preset printed --coding l12 --atoms 8 --beta 3 --beta-growth 1.1 --rho-z 2 --rho-d 3
     --rho-x 4 --hold-dictionary 1 --hold-estimate 2 --momentum 0.2 --start truth.npz --dictionary atoms.npy
     --codes codes.npy --max-iterations 5 --tolerance 0`,
    {
      ...({ method: 'dtnn', solver: 'exact', preset: 'printed', coding: 'l12', atoms: 8, beta: 3 } as const),
      ...{ betaGrowth: 1.1, rhoZ: 2, rhoD: 3, rhoX: 4, holdDictionary: 1, holdEstimate: 2, momentum: 0.2 },
      ...{ start: truth, dictionary, codes, maxIterations: 5, tolerance: 0 },
    },
  ],
  ['--method dtnn --rank 2 --tile 8 --overlap 2', { method: 'dtnn', rank: 2, tile: 8, overlap: 2 }],
  ['--method halrtc --weights 1,9,1', { method: 'halrtc', weights: [1, 9, 1] }],
  ['--method tnn --transform transform.npy', { method: 'tnn', transform }],
  ['--method ftnn --framelet cubic --levels 1', { method: 'ftnn', framelet: 'cubic', levels: 1 }],
  ['--method trlrf --rank 2 --lambda 3', { method: 'trlrf', rank: 2, lambda: 3 }],
];

test('complete, with the flags of each method', async () => {
  for (const [flags, options] of SETTINGS) {
    dtnn(`complete in.npy -q -o out.npy ${flags}`);
    assert.deepEqual(values(await open('out.npy')), values(await complete(observed, options)), flags);
  }
});

test('complete, with the flags of files', async () => {
  assertHas(json(`complete ${FLAGS_OF_INPUT} --output out.nii --quiet`), REPORT);
  assertFilled(await open('out.nii'));
  const piped = dtnn('complete - -o - --to mat --dtype uint8', { input: readFileSync('in.npy') });
  assertHas(await read({ name: 'piped', bytes: piped }), { format: 'mat', dtype: 'uint8', shape: truth.shape });

  await save('twice.npy', observed);
  dtnn('complete twice.npy -o twice.npy', { status: 2 });
  dtnn('complete twice.npy -o twice.npy -f');
  assertFilled(await open('twice.npy'));
  dtnn('complete absent.npy -o out.npy', { status: 1 });
});

test('complete saves what DTNN learned', async () => {
  dtnn('complete in.npy -o out.npy --method dtnn --save-dictionary d.mat --save-codes z.npz --save-history h.json');
  const { model, history } = await complete(observed, { method: 'dtnn', model: true, history: true });
  assert.deepEqual(values(await open('d.mat')), values(model!.dictionary));
  assert.deepEqual(values(await open('z.npz')), values(model!.codes));
  assertHas(JSON.parse(readFileSync('h.json', 'utf8')), history);
});

test('info and convert', async () => {
  assertHas(json('info in.npy'), describe(await open('in.npy')));
  assert.equal(json(`info ${FLAGS_OF_INPUT}`).missing, GAPS);
  dtnn(`convert ${FLAGS_OF_INPUT} --output marked --to npy --dtype int16 --nodata -9 --force`);
  assert.deepEqual(
    values(await open('marked')),
    values(observed).map((value) => Math.round(value) || -9),
  );
  for (const { text, flags, shape, holds } of TABLES) {
    writeFileSync('table.csv', text, 'latin1');
    dtnn(`convert table.csv ${flags} -o table.npy`);
    assertHas(await open('table.npy'), { shape, data: holds });
  }
});

test('evaluate', () => {
  const scores = { psnr: Number, ssim: Number, uiqi: Number, sam: Number, rmse: Number, mape: Number };
  const runs = [{ method: 'auto', scores, seconds: Number, report: { method: 'auto' }, error: null }];
  const trials = [{ pattern: 'random', rate: 0.5, hidden: 432, observed: scores, runs }];
  const expected = { file: 'truth.npz', shape: truth.shape, missing: 0, scope: 'all', seed: 0, trials };
  assertHas(json('evaluate truth.npz --rate 50% -q'), expected);

  const design = '--rate 0.7,0.9 --pattern blocks --gap-size 3 --metric psnr --gaps-only --peak 200 --seed 2';
  const trial = { pattern: 'blocks', runs: ['dctnn', 'bcpf'].map((method) => ({ method, scores: { psnr: Number } })) };
  const printed = json(`evaluate truth.npz ${design} --method dctnn,bcpf --max-iterations 5 --report r.html -f`);
  assertHas(printed, { scope: 'hidden', seed: 2, trials: [trial, trial] });
  assert.match(readFileSync('r.html', 'utf8'), /<table/);
});

test('each command still has the flags that it shares with complete', () => {
  const flagsIn = (lines: string[]) => lines.join(' ').match(/--[a-z-]+/g)!;
  const input = flagsIn([FLAGS_OF_INPUT, ...TABLES.map(({ flags }) => flags)]);
  const settings = flagsIn(SETTINGS.map(([flags]) => flags));
  for (const [line, flags] of [
    ['complete --help', [...input, '--force']],
    ['info -h', input],
    ['help evaluate', [...input, ...settings, '--force', '--quiet']],
  ] as const) {
    const listed: string[] = flagsIn([String(dtnn(line))]);
    assert.deepEqual(
      flags.filter((flag) => !listed.includes(flag)),
      [],
      line,
    );
  }
});

test('demo, studio and the version', async () => {
  dtnn('demo --sample traffic --rate 50% --pattern outages --method dctnn --seed 1 --output demo.png');
  assert.equal((await open('demo.png')).shape[2], 3);
  for (const flag of ['-V', '--version']) assert.equal(String(dtnn(flag)).trim(), manifest.version);
  assert.ok(existsSync(join(String(dtnn('studio --path')).trim(), 'index.html')));

  const server = spawn(process.execPath, [COMMAND, 'studio', '--port', '0']);
  try {
    const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(String(await once(server.stdout, 'data')))!;
    assert.match(await (await fetch(address)).text(), /<title>/);
  } finally {
    server.kill();
  }
});
