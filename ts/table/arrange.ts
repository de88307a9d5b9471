// From records to the `Table` that the engine takes.
import { DtnnError } from '../base/errors.js';
import type { Positions } from '../base/hints.js';
import { pairOf } from '../base/positions.js';
import { readFields, type FieldOptions, type Fields, type Source } from './columns/fields.js';
import { findKeys, type Keys } from './keys.js';
import { forEachGap, gapTest, type GapTest } from './long-gaps.js';
import { listed, quoted } from './messages.js';
import { findFields, type Records } from './records.js';
import { layOutRows, type Rows } from './rows.js';
import { positionFields, stationsOf, type PositionOptions } from './stations.js';
import type { Column, Groups, Table, Timeline } from './table.js';
import { warnOfMistypedKeys } from './text/lookalikes.js';
import { RecordTexts } from './text/record-texts.js';
import type { ClockOptions } from './time/clock.js';
import { periodLength } from './time/fold.js';
import type { KnownColumn } from './columns/variable.js';

type Names = string | readonly string[];

/** The public options of these names say what each means. */
export interface ArrangeOptions extends ClockOptions, FieldOptions, PositionOptions {
  time?: Names;
  by?: Names;
  ignore?: Names;
  newRows?: boolean;
  maxGap?: number | string;
  exclude?: 'unobserved';
}

/** How a model's own table was read. One row alone, or an empty column, could not tell. */
export interface Schema {
  /** Unless it was fitted on a tensor. */
  time?: readonly string[];
  by?: readonly string[];
  positions?: Positions<string> | null;
  columns: readonly KnownColumn[];
}

/** A table, and the way back from it to the records. */
export interface Arrangement extends Fields {
  table: Table;
  records: Records;
  keys: Keys;
  rows: Rows;
  /** What was assumed where two readings are plausible. */
  notes: string[];
}

/** So few rows cannot show whether they have an order. If they are described in words, they are samples. */
const FEW_ROWS = 24;

export function arrange(records: Records, given: ArrangeOptions, schema?: Schema): Arrangement {
  const { dateOrder, timeZone, period } = records.file ?? {};
  const options = {
    ...given,
    dateOrder: given.dateOrder ?? dateOrder,
    timeZone: given.timeZone ?? timeZone,
    period: given.period ?? period,
    positions: given.positions ?? (schema && (schema.positions ?? false)),
  };
  const notes: string[] = [];
  const warn = (note: string): void => void notes.push(note);

  const ignored = new Set(findFields(records, options.ignore ?? [], 'ignore'));
  const texts = new RecordTexts(records, ignored);
  const named = namedKeys(records, given, ignored, schema);
  const place = positionFields(records, texts, ignored, options);
  const keys = findKeys(texts, { ...options, ...named, place: place && pairOf(place).sort((a, b) => a - b) }, warn);
  const rows = layOutRows(texts, keys, options.period !== undefined, warn);
  for (const field of rows.areEven ? keys.by : []) warnOfMistypedKeys(texts, field, warn);
  const { sources, carried } = readFields(
    { records, texts, keys, rows, ignored, options, known: schema?.columns },
    warn,
  );

  const leavesEmpty = gapTest(options, rows, keys.clock);
  const columns = sources.map((source) => columnOf(records, source, rows, options.newRows ?? true, leavesEmpty));
  const time = timelineOf(records, keys, rows, options.period);
  const areSamples = keys.by.length > 0 || (rows.count <= FEW_ROWS && texts.kinds.includes('text'));
  const table: Table = {
    rowCount: rows.count,
    columns,
    ...(time ? { time } : areSamples && { unordered: true }),
    ...(keys.by.length > 0 && { groups: groupsOf(texts, keys, rows) }),
  };
  if (place) table.stations = stationsOf(records, place, rows, table, options);
  return { table, records, keys, rows, sources, carried, notes };
}

/** The keys that the caller, the model or the file's reader names. */
function namedKeys(
  records: Records,
  options: ArrangeOptions,
  ignored: ReadonlySet<number>,
  schema: Schema | undefined,
): Record<'time' | 'by' | 'keys', number[] | undefined> {
  if (schema)
    checkHasColumns(records, [
      ...(options.time ? [] : (schema.time ?? [])),
      ...(options.by ? [] : (schema.by ?? [])),
      ...(options.positions || !schema.positions ? [] : pairOf(schema.positions)),
      ...schema.columns.map(({ name }) => name),
    ]);
  const find = (names: Names | undefined, option: string): number[] | undefined =>
    names === undefined ? undefined : findFields(records, names, option);
  const [time, by] = [find(options.time ?? schema?.time, 'time'), find(options.by ?? schema?.by, 'by')];
  const all = [...(time ?? []), ...(by ?? []), ...ignored];
  const twice = all.find((field, at) => all.indexOf(field) < at);
  if (twice !== undefined) {
    const message = `Column ${quoted(records.fields[twice].name)} can be only one of \`time\`, \`by\` and \`ignore\`.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  return { time, by, keys: find(records.file?.keys, 'keys') };
}

function checkHasColumns({ fields }: Records, needed: readonly string[]): void {
  const names = new Set(fields.map(({ name }) => name));
  const absent = needed.filter((name) => !names.has(name));
  if (absent.length === 0) return;
  const [lacks, has] = [absent, [...names]].map((list) => listed(list.map(quoted)));
  throw new DtnnError('MODEL_MISMATCH', `The model was fitted with ${lacks}, which the table lacks. It has ${has}.`);
}

function columnOf(records: Records, source: Source, rows: Rows, addsRows: boolean, leavesEmpty?: GapTest): Column {
  const { name, isSingle } = records.fields[source.field];
  const values = new (isSingle && !source.levels ? Float32Array : Float64Array)(rows.count);
  const excluded = new Uint8Array(rows.count);
  rows.records.forEach((record, row) => {
    values[row] = record < 0 ? NaN : source.values[record];
    if (record < 0 && (!addsRows || rows.skipped.has(rows.steps[row]))) excluded[row] = 1;
  });
  for (const record of source.kept) excluded[rows.rowOf[record]] = 1;
  if (leavesEmpty) {
    const isGap = (row: number): boolean => Number.isNaN(values[row]);
    forEachGap(rows, isGap, (from, to, start, end) => leavesEmpty(from, to, start, end) && excluded.fill(1, from, to));
  }
  const { kind, levels } = source;
  return { name, values, ...(kind && { kind }), ...(levels && { levels }), ...(excluded.includes(1) && { excluded }) };
}

function timelineOf(
  { fields }: Records,
  { clock }: Keys,
  rows: Rows,
  period: ClockOptions['period'],
): Timeline | undefined {
  if (!clock) return period === undefined ? undefined : { period: periodLength(period, undefined) };
  // Counted in steps, a night without rows is no longer than any other step, and every day has the same rows.
  const countsSteps = rows.areEven && clock.firstOpenStep !== undefined;
  const moments = Float64Array.from(rows.steps, (step) =>
    countsSteps ? step + Number(clock.firstOpenStep) : clock.moments[step],
  );
  // Two visits on one day still follow one another.
  const instant = clock.unitless ? 1e-6 : 1e-3;
  for (let row = 1; row < rows.count; row++) {
    if (rows.groups[row] === rows.groups[row - 1])
      moments[row] = Math.max(
        moments[row],
        rows.steps[row] === rows.steps[row - 1] ? moments[row - 1] + instant : -Infinity,
      );
  }
  return {
    names: clock.columns.map((field) => fields[field].name),
    moments,
    ...((clock.unitless || countsSteps) && { unitless: true }),
    ...(rows.areEven && clock.period && { period: clock.period }),
  };
}

function groupsOf(texts: RecordTexts, { by, groups }: Keys, rows: Rows): Groups {
  const labels = new Array<string>(groups.count);
  groups.codes.forEach((group, record) => {
    labels[group] ??= by.map((field) => texts.labels(field).levels[texts.labels(field).codes[record]]).join('/');
  });
  return { by: by.map((field) => texts.names[field]), labels, codes: rows.groups };
}
