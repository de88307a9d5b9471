// From the filled `Table` back to cells of the types that the records have.
import type { Arrangement } from './arrange.js';
import { isConstantInGroups, type Source } from './columns/fields.js';
import type { Order } from './order.js';
import type { Field } from './records.js';
import { isGap } from './text/numbers.js';
import { cellFor, textOf } from './text/record-texts.js';

/** What the engine made of one column. Its arrays go by the table's rows. */
export interface Estimate {
  values: ArrayLike<number>;
  filled: Uint8Array;
  levels?: readonly string[];
  decimals: number | null;
}

/** A field of the result. */
export interface Restored {
  cells: unknown[] | Float32Array | Float64Array;
  /** 1 for each cell that the records did not have. */
  filled: Uint8Array;
}

/** One for each field. `estimates` has one for each column of the table, or none if nothing was filled. */
export function restoreFields(arrangement: Arrangement, order: Order, estimates: readonly Estimate[]): Restored[] {
  const { records, keys, sources } = arrangement;
  const restored = records.fields.map((field) => copyOf(field, order));
  sources.forEach((source, column) => putEstimates(restored[source.field], source, order, estimates.at(column)));
  putTimes(restored, arrangement, order);
  if (keys.by.length === 0 || !order.origins.includes(-1)) return restored;

  // A new row has its group's labels, and whatever always comes with them, such as a site's name.
  const texts = { cell: (record: number, field: number) => textOf(records.fields[field].cells[record]) };
  const isProperty = (field: number): boolean =>
    !sources.some((source) => source.field === field) &&
    !keys.clock?.columns.includes(field) &&
    isConstantInGroups(texts, field, keys);
  const firsts = new Int32Array(keys.groups.count);
  keys.groups.codes.forEach((group, record) => (firsts[group] = record));
  records.fields.forEach(({ cells }, field) => {
    // One that is the same in all groups may be a claim, such as "checked".
    const isTelling = firsts.some((record) => texts.cell(record, field) !== texts.cell(firsts[0], field));
    if (!keys.by.includes(field) && !(isTelling && isProperty(field))) return;
    order.origins.forEach((record, at) => {
      const member = record < 0 ? firsts[arrangement.rows.groups[order.rows[at]]] : -1;
      if (member >= 0 && texts.cell(member, field) !== '') put(restored[field], at, cells[member]);
    });
  });
  return restored;
}

function copyOf({ cells }: Field, { origins }: Order): Restored {
  const filled = new Uint8Array(origins.length);
  if (!(cells instanceof Float64Array || cells instanceof Float32Array)) {
    return { filled, cells: Array.from(origins, (record) => (record < 0 ? null : cells[record])) };
  }
  const copy = new (cells instanceof Float32Array ? Float32Array : Float64Array)(origins.length);
  origins.forEach((record, at) => (copy[at] = record < 0 ? NaN : cells[record]));
  return { filled, cells: copy };
}

function put(target: Restored, at: number, cell: unknown): void {
  // A model may fill an array of NaN with text.
  if (typeof cell !== 'number' && !Array.isArray(target.cells)) target.cells = [...target.cells];
  (target.cells as unknown[])[at] = cell;
  target.filled[at] = 1;
}

function putEstimates(
  target: Restored,
  { cellOf, marked }: Source,
  { origins, rows }: Order,
  estimate: Estimate | undefined,
): void {
  const markers = new Set(marked);
  rows.forEach((row, at) => {
    if (estimate?.filled[row]) put(target, at, cellOf(estimate.values[row], estimate.levels, estimate.decimals));
    else if (markers.has(origins[at])) target.cells[at] = Array.isArray(target.cells) ? null : NaN;
  });
}

/** New rows get their time, and so do rows that had lost it. */
function putTimes(restored: Restored[], { records, keys: { clock }, rows }: Arrangement, order: Order): void {
  if (!clock) return;
  const stamped = clock.steps.findIndex((step) => step >= 0);
  const spelled = new Map<number, string[]>();
  order.origins.forEach((record, at) => {
    if (order.rows[at] < 0 || clock.steps[record] >= 0) return;
    const step = rows.steps[order.rows[at]];
    const texts = spelled.get(step) ?? clock.spell(step);
    spelled.set(step, texts);
    clock.columns.forEach((field, part) => {
      const { cells, isInstant } = records.fields[field];
      if (isGap(textOf(cells[record]))) put(restored[field], at, cellFor(texts[part], cells[stamped], isInstant));
    });
  });
}

/** An array that goes by the table's rows, in the order of the result. */
export function inOrder<Values extends Float64Array | Uint8Array>(
  values: ArrayLike<number>,
  { rows }: Order,
  target: Values,
): Values {
  // A typed array of integers stores NaN as 0.
  rows.forEach((row, at) => (target[at] = row < 0 ? NaN : values[row]));
  return target;
}

/** New objects. A field that the caller's own row lacks is still absent, unless it was filled. */
export function rowObjects({ records }: Arrangement, { origins }: Order, restored: readonly Restored[]): object[] {
  const { fields, objects } = records;
  return Array.from(origins, (record, at) => {
    const own = objects?.[record];
    const entries: [string, unknown][] = [];
    fields.forEach(({ name, cells }, field) => {
      const cell = restored[field].cells[at];
      if (!own || !Object.is(cell, cells[record])) entries.push([name, cell]);
    });
    return own ? { ...own, ...Object.fromEntries(entries) } : Object.fromEntries(entries);
  });
}
