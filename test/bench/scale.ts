// Time and peak memory of the whole `dtnn complete` process as the tensor grows. Larger tensors mirror the base clip,
// so that they are as hard per entry. Takes a file of 144 x 176 x 50; `--cube` adds 1024 x 1024 x 100.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { write } from '../../dist/io.js';
import { entryCount } from '../../ts/base/tensor.js';
import { halfObserved, loadTruth, rounded } from './clip.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { cube: { type: 'boolean' } } });
const base = await loadTruth(positionals[0]);
const REPORT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

function mirrored(shape) {
  const [rows, cols, depths] = shape.map((length, axis) => {
    const period = 2 * base.shape[axis] - 2;
    return Array.from({ length }, (_, i) => Math.min(i % period, period - (i % period)));
  });
  const data = new Float32Array(entryCount(shape));
  let at = 0;
  for (const i of rows)
    for (const j of cols) for (const k of depths) data[at++] = base.data[(i * base.shape[1] + j) * base.shape[2] + k];
  return { data, shape };
}

async function measure(shape, folder) {
  const [input, output] = ['in.npy', 'out.npy'].map((name) => join(folder, name));
  await writeFile(input, (await write(halfObserved(mirrored(shape)), { name: input }))[0].chunks);
  const runs = Array.from({ length: entryCount(shape) < 2e6 ? 3 : 1 }, () => {
    const began = performance.now();
    // Through a shell that forks, or the child would inherit this process's peak.
    const run = spawnSync('sh', [
      '-c',
      '"$@"; exit',
      'sh',
      process.execPath,
      '--import',
      REPORT_PEAK,
      'dist/cli.js',
      'complete',
      input,
      '-o',
      output,
    ]);
    if (run.status !== 0) throw new Error(String(run.stderr));
    return { seconds: (performance.now() - began) / 1000, peak: (Number(run.stdout) * 1024) / 1e6 };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

const [rows, cols, depth] = base.shape;
const shapes = [
  base.shape,
  [2 * rows, 2 * cols, 2.5 * depth],
  [rows, cols, 10 * depth],
  [rows / 4, cols / 4, 160 * depth],
];
if (values.cube) shapes.push([1024, 1024, 100]);

const folder = mkdtempSync(join(tmpdir(), 'dtnn-bench-'));
try {
  const table = {};
  let first;
  for (const shape of shapes.map((lengths) => lengths.map(Math.round))) {
    const { seconds, peak } = await measure(shape, folder);
    first ??= seconds;
    const entries = entryCount(shape);
    const row = {
      'x entries': entries / base.data.length,
      seconds,
      'x time': seconds / first,
      'peak MB': peak,
      'allowed MB': 250 + 32e-6 * entries,
    };
    table[shape.join(' x ')] = rounded(row, 1);
  }
  console.table(table);
} finally {
  rmSync(folder, { recursive: true });
}
