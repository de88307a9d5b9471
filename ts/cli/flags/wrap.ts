import type { Hints } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { usageError } from '../errors.js';
import type { ReadFlags } from './files.js';

/** An input's hints, with the axes that `--wrap` names as the only ones that wrap. */
export function wrappedHints(
  { shape, axes = [], hints }: Pick<Dataset, 'shape' | 'axes' | 'hints'>,
  { wrap }: ReadFlags,
): Hints | undefined {
  if (wrap === undefined) return hints;
  const names = shape.map((_, n) => [String(n), ...axes.slice(n, n + 1).map(({ name }) => name)]);
  const wanted = wrap || [];
  const stray = wanted.find((name) => !names.flat().includes(name));
  if (stray !== undefined) {
    const known = names.map(([number, ...name]) => [number, ...name.map((own) => `(${own})`)].join(' ')).join(', ');
    throw usageError(`--wrap ${stray} names no axis. They are ${known}.`);
  }
  return {
    ...hints,
    axes: names.map((own, n) => ({ ...hints?.axes?.[n], wraps: own.some((name) => wanted.includes(name)) })),
  };
}
