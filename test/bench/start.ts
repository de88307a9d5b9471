// What a first call waits for, each in a new process, and what one job's round trip costs in a warm pool.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { rounded } from './clip.js';

const REPEATS = 7;
const script = fileURLToPath(new URL('first-call.js', import.meta.url));

const runs = Array.from(
  { length: REPEATS },
  () => JSON.parse(String(execFileSync(process.execPath, [script]))) as Record<string, number>,
);
const least = (step: string): number => Math.min(...runs.map((run) => run[step]));
console.table(Object.fromEntries(Object.keys(runs[0]).map((step) => [step, rounded({ 'least ms': least(step) })])));
