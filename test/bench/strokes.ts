// A brush stroke and a thin scratch in a warm pool, beside OpenCV's Telea and scikit-image's biharmonic inpainting.
// Takes photos of at least 384 x 384; without any it takes scikit-image's own. Set PYTHON to an interpreter that has both.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { complete, createPool, type AutoOptions } from '../../dist/index.js';
import { rounded } from './clip.js';

interface Score {
  milliseconds: number;
  error: number;
}

/** What `strokes.py` prints. It leaves `name`.photo, with three bytes to a pixel, and `name`.mask, with one. */
interface Case {
  damage: string;
  name: string;
  shape: number[];
  scores: Record<string, Score>;
}

const CALLS: Record<string, AutoOptions> = {
  'dtnn, fast': { effort: 'fast' },
  dtnn: {},
  'dtnn, with intervals': { interval: true },
};

const pool = createPool({ idleTimeoutMs: Infinity });

async function scoreOf({ name, shape }: Case, options: AutoOptions): Promise<Score> {
  const [truth, mask] = ['photo', 'mask'].map((part) => readFileSync(`${name}.${part}`));
  const data = Float32Array.from(truth, (value, i) => (mask[Math.floor(i / 3)] ? NaN : value));
  const hints = { axes: [{ role: 'space' }, { role: 'space' }, { role: 'channel' }] } as const;
  const began = performance.now();
  const result = await complete({ data, shape, hints }, { pool, ...options });
  const milliseconds = performance.now() - began;
  const squares = truth.reduce((total, value, i) => total + (result.data[i] - value) ** 2, 0);
  return { milliseconds, error: Math.sqrt(squares / result.report.filled) };
}

const folder = mkdtempSync(join(tmpdir(), 'dtnn-bench-'));
try {
  const script = fileURLToPath(new URL('strokes.py', import.meta.url));
  const printed = execFileSync(process.env.PYTHON ?? 'python3', [script, folder, ...process.argv.slice(2)]);
  const cases = JSON.parse(String(printed)) as Case[];
  // The calls take turns, so that none has warmer code or a quieter machine than another.
  for (const each of [...cases.slice(0, 4), ...cases])
    for (const [name, options] of Object.entries(CALLS)) each.scores[name] = await scoreOf(each, options);
  for (const damage of new Set(cases.map((each) => each.damage))) {
    const all = cases.filter((each) => each.damage === damage).map(({ scores }) => scores);
    const rows = Object.keys(all[0]).map((method) => {
      const times = all.map((scores) => scores[method].milliseconds).sort((a, b) => a - b);
      const logError = all.reduce((total, scores) => total + Math.log(scores[method].error), 0) / all.length;
      return [method, rounded({ 'median ms': times[times.length >> 1], 'RMSE, geometric mean': Math.exp(logError) })];
    });
    console.log(`${damage}, ${all.length} times`);
    console.table(Object.fromEntries(rows));
  }
} finally {
  await pool.close();
  rmSync(folder, { recursive: true });
}
