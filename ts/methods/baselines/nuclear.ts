// What the four convex methods share: they are one solver, `cpp/baselines/nuclear_completion.h`.
import type { IterationOptions } from '../../pipeline/options.js';
import { stopping } from '../stopping.js';

export function nuclearStopping(options: IterationOptions): Required<IterationOptions> {
  return stopping(options, 500, 1e-3);
}

/**
 * The wasm memory for a transform that makes `slices` frontal slices. It holds them twice, the tensor five times, and
 * what thresholding one complex slice takes.
 */
export function nuclearBytes([rows, cols, depth]: readonly number[], slices: number): number {
  return 8 * (rows * cols * (2 * slices + 5 * depth + 6) + 12 * Math.min(rows, cols) ** 2 + 32 * depth);
}
