// Sites: long groups on a shared clock. Side by side, with a column for each site and variable, they are one series,
// in which each site informs the others.
import { allocate, typeOf } from '../../../base/allocate.js';
import { sum } from '../../../base/statistics.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { Column, Table } from '../../../table/table.js';
import type { FilledColumn } from './answer.js';
import { firstFrom } from './blocks.js';
import { startsOf } from './clock.js';
import { withDistinctNames } from './match.js';
import type { Site } from './model.js';

/** Fewer readings of one variable at one site do not bear a model of their own. */
const LEAST_READINGS = 32;
/** A gap that is longer than this share of a site's readings cannot be tried on them, but can at the other stations. */
const LONGEST_GAP = 1 / 8;
/** Beyond this many columns for each moment, what the sites have in common is learned better as one model for all. */
const MOST_COLUMNS_FOR_A_MOMENT = 4;
/** A site must have rows at this share of all the moments on average, and share each with this share of the others. */
const LEAST_OVERLAP = 0.25;

/** Where the sites lie in a table. */
export interface SiteLayout {
  /** Those of all the sites' rows, rising. */
  moments: Float64Array;
  /** For each row of a site, the index of its moment. */
  steps: Int32Array;
  /** For each site: the index of its column, or -1, and its rows, which are none if the table lacks it. */
  places: { site: Site; column: number; first: number; end: number }[];
}

function spansOf(table: Table): Map<string, [first: number, end: number]> {
  const { groups } = table;
  const starts = startsOf(table);
  return new Map(groups && starts.slice(1).map((end, k) => [groups.labels[groups.codes[starts[k]]], [starts[k], end]]));
}

export async function layOutSites(table: Table, sites: readonly Site[], run: Run): Promise<SiteLayout> {
  const [spans, given] = [spansOf(table), table.time?.moments];
  const columns = new Map(table.columns.map(({ name }, c) => [name, c]));
  const places = sites.map((site) => {
    const column = columns.get(site.column) ?? -1;
    const [first, end] = (given && column >= 0 && spans.get(site.group)) || [0, 0];
    return { site, column, first, end };
  });
  const distinct = [...new Map(places.map(({ first, end }) => [end, first]))];
  const forEachRow = async (visit: (row: number, moment: number) => void): Promise<void> => {
    for (const [end, first] of distinct) {
      const visitAll = (from: number, to: number): void => {
        for (let row = first + from; row < first + to; row++) visit(row, given?.[row] ?? NaN);
      };
      await run.inSlices(end - first, visitAll, 8);
    }
  };
  const seen = new Set<number>();
  await forEachRow((_, moment) => seen.add(moment));
  const [moments, steps] = [Float64Array.from(seen).sort(), new Int32Array(table.rowCount)];
  await forEachRow((row, moment) => (steps[row] = firstFrom(moments, moment)));
  return { moments, steps, places };
}

/** Whether a column has enough readings in these rows, and at a station no gap that is better left to kriging. */
function bearsModel({ values, levels, excluded }: Column, [first, end]: [number, number], isStation: boolean): boolean {
  let [readings, gap, longest] = [0, 0, 0];
  for (let row = first; row < end && !levels && (isStation || readings < LEAST_READINGS); row++) {
    readings += +!Number.isNaN(values[row]);
    gap = Number.isNaN(values[row]) && !excluded?.[row] ? gap + 1 : 0;
    longest = Math.max(longest, gap);
  }
  return readings >= LEAST_READINGS && !(isStation && longest > LONGEST_GAP * readings);
}

/** Undefined unless the table has long groups on a shared clock. Text stays with the model for all groups. */
export async function findSites(
  table: Table,
  run: Run,
): Promise<{ layout: SiteLayout; decision: Decision } | undefined> {
  const moments = table.time?.moments;
  if (!table.groups || !moments) return undefined;
  // Two rows of one group at one moment cannot share a row of the series.
  const spans = [...spansOf(table)].filter(([, [first, end]]) => {
    for (let row = first + 1; row < end; row++) if (!(moments[row] > moments[row - 1])) return false;
    return true;
  });
  const sites = table.columns.flatMap((column) =>
    spans.flatMap(([group, span]) =>
      bearsModel(column, span, !!table.stations) ? { group, column: column.name } : [],
    ),
  );
  const layout = await layOutSites(table, sites, run);
  const lengths = [...new Map(layout.places.map(({ first, end }) => [first, end - first])).values()];
  const [count, steps] = [lengths.length, layout.moments.length];
  const overlap = (sum(lengths) / steps - 1) / (count - 1);
  if (!(overlap >= LEAST_OVERLAP) || sites.length > MOST_COLUMNS_FOR_A_MOMENT * steps) return undefined;
  const choice = `${count} groups side by side, as one series`;
  return { layout, decision: { choice, reason: 'They are long and share a clock, so each can inform the others.' } };
}

/** Outside its own rows, a site stays empty. */
export async function sideBySide(table: Table, { moments, steps, places }: SiteLayout, run: Run): Promise<Table> {
  const columns: Column[] = [];
  for (const { site, column, first, end } of places) {
    const source = column >= 0 ? table.columns[column] : undefined;
    const values = allocate(source ? typeOf(source.values) : Float32Array, moments.length).fill(NaN);
    const excluded = new Uint8Array(moments.length).fill(1);
    await run.inSlices(end - first, (from, to) => {
      for (let row = first + from; source && row < first + to; row++) {
        values[steps[row]] = source.values[row];
        excluded[steps[row]] = source.excluded?.[row] ?? 0;
      }
    });
    columns.push({ name: `${site.group}/${site.column}`, values, kind: source?.kind, excluded });
  }
  return { rowCount: moments.length, columns: withDistinctNames(columns), time: { ...table.time, moments } };
}

/** The table, with the sites' gaps excluded: what is left for the model of all groups. */
export function besideSites(table: Table, { places }: SiteLayout): Table {
  const masks = table.columns.map(({ excluded }) => excluded?.slice() ?? new Uint8Array(table.rowCount));
  for (const { column, first, end } of places) masks[column]?.fill(1, first, end);
  return { ...table, columns: table.columns.map((column, c) => ({ ...column, excluded: masks[c] })) };
}

/** Writes the filled columns of the series into those of the table. */
export async function takeSites(
  columns: FilledColumn[],
  series: readonly FilledColumn[],
  { steps, places }: SiteLayout,
  run: Run,
): Promise<void> {
  for (const [c, column] of columns.entries()) {
    const own = [...places.keys()].filter((n) => places[n].column === c);
    const isSite = new Uint8Array(own.length > 0 ? steps.length : 0);
    for (const n of own) isSite.fill(1, places[n].first, places[n].end);
    const counts = { ...column, count: column.count - sum(column.bad.map((row) => isSite[row] & column.filled[row])) };
    column.bad = column.bad.filter((row) => !isSite[row]);
    for (const n of own) await takeSite(column, series[n], places[n], steps, run);
    const parts = [counts, ...own.map((n) => series[n])];
    const known = parts.filter(({ error, count }) => error !== null && count > 0);
    const squares = sum(known.map(({ error, count }) => count * (error ?? 0) ** 2));
    column.count = sum(parts.map(({ count }) => count));
    column.error = known.length > 0 ? Math.sqrt(squares / sum(known.map(({ count }) => count))) : null;
  }
}

async function takeSite(
  column: FilledColumn,
  site: FilledColumn,
  { first, end }: SiteLayout['places'][number],
  steps: Int32Array,
  run: Run,
): Promise<void> {
  if (site.chances) column.chances ??= new Float32Array(steps.length).fill(NaN);
  if (site.draws) column.draws ??= site.draws.map(() => column.values.slice());
  const pairs = [
    ...(['values', 'filled', 'lower', 'upper', 'chances'] as const).map((key) => [column[key], site[key]]),
    ...(column.draws ?? []).map((version, n) => [version, site.draws?.[n] ?? site.values]),
  ];
  for (const [target, source] of pairs) {
    if (!source || !target) continue;
    await run.inSlices(end - first, (from, to) => {
      for (let row = first + from; row < first + to; row++) target[row] = source[steps[row]];
    });
  }
  for (const step of site.bad) column.bad.push(first + firstFrom(steps.subarray(first, end), step));
}
