import type { AxisHint, Hints } from '../base/hints.js';
import type { Axis } from './dataset.js';

const ROLES = new Map<string, AxisHint['role']>([
  ...['height', 'width', 'x', 'y', 'z'].map((name) => [name, 'space'] as const),
  ['frame', 'time'],
  ['time', 'time'],
  ['band', 'band'],
  ['channel', 'channel'],
]);

/** What the names of a file's axes say about them. A reader that knows more gives its own hints. */
export function hintsFromNames(axes: readonly Axis[]): Hints {
  return { axes: axes.map((axis) => (ROLES.has(axis.name) ? { role: ROLES.get(axis.name), ...axis } : { ...axis })) };
}
