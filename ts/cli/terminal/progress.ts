import type { Progress } from 'dtnn';
import { formatCount, formatDuration } from '../../display/numbers.js';

const REDRAW_INTERVAL_MS = 100;
const BAR_WIDTH = 30;
const ERASE_TO_END = '\x1b[K';

export interface ProgressOptions {
  /** Shown in place of the stage. */
  label?: string;
  quiet?: boolean;
}

/**
 * Runs a step under a progress bar, which is erased afterwards. Without a terminal the step gets no callback, which
 * spares the workers their reports.
 */
export function withProgress<Result>(
  { label, quiet = false }: ProgressOptions,
  step: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (quiet || !stderr.isTTY || process.env.TERM === 'dumb') return step();
  let lastDrawn = -Infinity;
  const draw = (progress: Progress): void => {
    if (performance.now() - lastDrawn < REDRAW_INTERVAL_MS) return;
    lastDrawn = performance.now();
    stderr.write(`\r${progressLine(progress, stderr.columns || 80, label)}${ERASE_TO_END}`);
  };
  draw({ fraction: 0, stage: 'preparing', etaSeconds: null });
  const erase = (): void => void stderr.write(`\r${ERASE_TO_END}`);
  process.on('exit', erase);
  return step(draw).finally(() => {
    process.off('exit', erase);
    erase();
  });
}

/** It stays short of the last column: a line that wrapped could not be redrawn. */
function progressLine({ fraction, stage, etaSeconds, frames }: Progress, columns: number, label?: string): string {
  // A pipe does not tell its length.
  if (frames && fraction === 0) return `${formatCount(frames)} frames done`.slice(0, columns - 1);
  const width = Math.min(BAR_WIDTH, Math.floor(columns / 3));
  const bar = '█'.repeat(Math.floor(fraction * width)).padEnd(width, '░');
  const percent = `${Math.floor(100 * fraction)}%`.padStart(4);
  const left = etaSeconds === null ? '' : `, ${formatDuration(etaSeconds)} left`;
  return `${bar} ${percent}  ${label ?? stage}${left}`.slice(0, columns - 1);
}
