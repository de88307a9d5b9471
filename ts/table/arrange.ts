// From records to the `Table` that the engine takes.
import { DtnnError } from '../base/errors.js';
import { hasOwn } from '../base/portable.js';
import { sortCells, type Cells } from './cells.js';
import { findKeys, type Keys } from './keys.js';
import { forEachGap, gapTest, type GapTest } from './long-gaps.js';
import { listed, quoted, type Warn } from './messages.js';
import { findFields, type Records } from './records.js';
import { roleOf, settingOf, type Role } from './roles.js';
import { layOutRows, type Rows } from './rows.js';
import type { CarriedColumn, Column, Groups, Kind, Table, Timeline } from './table.js';
import { RecordTexts } from './text/record-texts.js';
import type { ClockOptions } from './time/clock.js';
import { periodLength } from './time/fold.js';
import { asCategory, asNumbers, type Variable } from './variables.js';

type Names = string | readonly string[];

/** The public options of these names say what each means. */
export interface ArrangeOptions extends ClockOptions {
  time?: Names;
  by?: Names;
  ignore?: Names;
  newRows?: boolean;
  missing?: number | string | readonly (number | string)[];
  kinds?: Kind | Readonly<Record<string, Kind>>;
  maxGap?: number | string;
  exclude?: 'unobserved';
}

/** How a model's own table was read. One row alone, or an empty column, could not tell. */
export interface Schema {
  /** Unless it was fitted on a tensor. */
  time?: readonly string[];
  by?: readonly string[];
  columns: readonly { name: string; levels?: readonly string[] }[];
}

/** A variable, with its field among the records. */
export interface Source extends Variable {
  field: number;
  /** The records whose gap is marked by a value of `missing`. */
  marked: readonly number[];
}

/** A table, and the way back from it to the records. */
export interface Arrangement {
  table: Table;
  records: Records;
  keys: Keys;
  rows: Rows;
  /** One for each column of the table. */
  sources: Source[];
  carried: CarriedColumn[];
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
  };
  const notes: string[] = [];
  const warn = (note: string): void => void notes.push(note);

  const ignored = new Set(findFields(records, options.ignore ?? [], 'ignore'));
  const texts = new RecordTexts(records, ignored);
  const keys = findKeys(texts, { ...options, ...namedKeys(records, options, ignored, schema) }, warn);
  const rows = layOutRows(texts, keys, options.period !== undefined, warn);
  const { sources, carried } = readFields({ records, texts, keys, rows, ignored, options, schema }, warn);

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
  return { table, records, keys, rows, sources, carried, notes };
}

/** The keys that the caller, the model or the file's reader names. */
function namedKeys(
  records: Records,
  options: ArrangeOptions,
  ignored: ReadonlySet<number>,
  schema: Schema | undefined,
): Record<'time' | 'by' | 'keys', number[] | undefined> {
  const lacking = schema && (['time', 'by'] as const).flatMap((key) => (options[key] ? [] : (schema[key] ?? [])));
  const absent = lacking?.find((name) => !records.fields.some((field) => field.name === name));
  if (absent !== undefined) {
    throw new DtnnError(
      'MODEL_MISMATCH',
      `The model was fitted with the column ${quoted(absent)}, which the table lacks.`,
    );
  }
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

interface Context extends Pick<Arrangement, 'records' | 'keys' | 'rows'> {
  texts: RecordTexts;
  ignored: ReadonlySet<number>;
  options: ArrangeOptions;
  schema: Schema | undefined;
}

function readFields(context: Context, warn: Warn): Pick<Arrangement, 'sources' | 'carried'> {
  const { records, texts, keys, rows, ignored, options, schema } = context;
  const { values, derived } = records.file ?? {};
  const missing = [options.missing ?? []].flat();
  const fields = texts.columns.filter((field) => !keys.by.includes(field) && !keys.clock?.columns.includes(field));
  const cellsOf = new Map(
    fields.filter((field) => !ignored.has(field)).map((field) => [field, sortCells(records.fields[field], missing)]),
  );
  const setting = settingOf(
    [...cellsOf.values()],
    keys.clock !== undefined,
    missing.some((marker) => typeof marker === 'string'),
  );
  const kindOf = kindsOf(
    options.kinds,
    fields.map((field) => texts.names[field]),
  );

  const choose = (field: number, cells: Cells): Role => {
    const name = texts.names[field];
    const known = schema?.columns.find((column) => column.name === name);
    const kind =
      kindOf(name, false) ?? (values?.includes(name) && texts.kinds[field] === 'number' ? 'number' : undefined);
    const role = roleOf({ name, cells, looks: texts.kinds[field], isFirst: field === 0, kind, known }, setting);
    if (known || role.as === 'carried' || values?.includes(name)) return role;
    if (derived?.includes(name)) return { as: 'carried', reason: 'other' };
    // A whole category still tells which rows are alike.
    const isWhole = cells.blankCount + cells.marked.length === 0;
    if (values && !(role.as === 'category' && isWhole && !keys.clock)) return { as: 'carried', reason: 'ignored' };
    const isProperty =
      !schema && rows.areEven && keys.by.length > 0 && isWhole && isConstantInGroups(texts, field, keys);
    return isProperty ? { as: 'carried', reason: 'constant' } : role;
  };

  const found: Pick<Arrangement, 'sources' | 'carried'> = { sources: [], carried: [] };
  for (const field of fields) {
    const [own, cells] = [records.fields[field], cellsOf.get(field)];
    const role = cells && choose(field, cells);
    if (!role || role.as === 'carried') {
      found.carried.push({ name: own.name, reason: role?.reason ?? 'ignored' });
      continue;
    }
    const knows = schema?.columns.find(({ name }) => name === own.name)?.levels ?? [];
    const variable =
      role.as === 'number'
        ? asNumbers(records, own, cells, kindOf(own.name, true), warn)
        : asCategory(own, cells, role.words, knows, warn);
    found.sources.push({ ...variable, field, marked: cells.marked });
  }
  return found;
}

/** The kind that the caller gives a column by its name, or else, if `orCommon`, the one for all the rest. */
function kindsOf(
  kinds: ArrangeOptions['kinds'],
  names: readonly string[],
): (name: string, orCommon: boolean) => Kind | undefined {
  const given = typeof kinds === 'string' ? { '*': kinds } : (kinds ?? {});
  // The columns of a file that share a heading have their numbers after it.
  const aliasesOf = (name: string): string[] => [name, name.replace(/ \(\d+\)$/, '')];
  const stray = Object.keys(given).find((name) => name !== '*' && !names.flatMap(aliasesOf).includes(name));
  if (stray !== undefined) {
    const message = `The option \`kinds\` names '${stray}', which is no variable. They are ${listed(names.map((name) => `'${name}'`))}.`;
    throw new DtnnError('INVALID_OPTION', message);
  }
  return (name, orCommon) => {
    const alias = [...aliasesOf(name), ...(orCommon ? ['*'] : [])].find((each) => hasOwn(given, each));
    return alias === undefined ? undefined : given[alias];
  };
}

/** Whether each group has one cell throughout, as a site has its latitude. */
export function isConstantInGroups(texts: Pick<RecordTexts, 'cell'>, field: number, { groups }: Keys): boolean {
  const firsts = new Array<string | undefined>(groups.count);
  return groups.codes.every(
    (group, record) => (firsts[group] ??= texts.cell(record, field)) === texts.cell(record, field),
  );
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
