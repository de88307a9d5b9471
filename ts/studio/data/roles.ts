// What is done to each column of a table, and the options that change it.
import type { CarriedColumn, Kind } from 'dtnn';
import type { TableChoices } from '../engine/request.js';
import type { Source } from '../engine/source.js';
import { memoLast } from '../ui/memo.js';
import { partsByName } from './errors.js';

/** `fill` leaves the kind to be found. */
export type Role = 'fill' | Kind | 'carry' | 'group' | 'time';

export interface ColumnRole {
  name: string;
  role: Role;
  /** Why it is carried along, if it is. */
  reason?: CarriedColumn['reason'];
}

/** In the file's order. Every column of an array is filled. */
export const rolesOf = memoLast(({ matrix, table, request }: Source): ColumnRole[] => {
  const { time = [], by = [], carried = [] } = matrix?.description ?? {};
  const kinds = new Map(Object.entries(request.options.kinds ?? {}));
  const reasons = new Map(carried.map(({ name, reason }) => [name, reason]));
  return (matrix?.file.names ?? [...(table ? partsByName(table).keys() : [])]).map((name): ColumnRole => {
    if (time.includes(name) || by.includes(name)) return { name, role: time.includes(name) ? 'time' : 'group' };
    return { name, role: reasons.has(name) ? 'carry' : (kinds.get(name) ?? 'fill'), reason: reasons.get(name) };
  });
});

/** The choices with a new role for one column. What they left to be found stays so, unless that column was it. */
export function withRole(
  { matrix, request }: Source,
  { name, role: was, reason }: ColumnRole,
  role: Role,
): TableChoices {
  const { time = [], by = [], carried = [] } = matrix?.description ?? {};
  const others = (names: readonly string[]): string[] => names.filter((other) => other !== name);
  const ignored = carried.filter((column) => column.reason === 'ignored').map((column) => column.name);
  const ignore = [...others(request.options.ignore ? ignored : []), ...(role === 'carry' ? [name] : [])];
  // What the library would carry of itself is filled only if it is told the kind.
  const hasWords = Array.from(matrix?.file.columns[name] ?? []).some(
    (cell) => Number.isNaN(Number(cell)) && typeof cell === 'string',
  );
  const forced = role === 'fill' && reason !== undefined && reason !== 'ignored' && (hasWords ? 'class' : 'number');
  const kind = role === 'fill' || role === 'carry' || role === 'group' || role === 'time' ? forced : role;
  const kinds = Object.entries(request.options.kinds ?? {}).filter(([other]) => other !== name);
  if (kind) kinds.push([name, kind]);
  return {
    ...(role === 'time' ? { time: [name] } : was === 'time' && { time: others(time) }),
    ...(role === 'group' ? { by: [...by, name] } : was === 'group' && { by: others(by) }),
    ignore: ignore.length > 0 ? ignore : undefined,
    kinds: kinds.length > 0 ? Object.fromEntries(kinds) : undefined,
  };
}
