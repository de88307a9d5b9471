// The fields that are no keys: each becomes a variable, or is carried along.
import { DtnnError } from '../../base/errors.js';
import { hasOwn } from '../../base/portable.js';
import { asCategory } from './categories.js';
import { sortCells, type Cells } from './cells.js';
import type { Keys } from '../keys.js';
import { listed, type Warn } from '../messages.js';
import { asNumbers } from './quantities.js';
import type { Records } from '../records.js';
import { roleOf, settingOf, type Role } from './roles.js';
import type { Rows } from '../rows.js';
import type { CarriedColumn, Kind } from '../table.js';
import type { RecordTexts } from '../text/record-texts.js';
import type { KnownColumn, Variable } from './variable.js';

export interface FieldOptions {
  missing?: number | string | readonly (number | string)[];
  kinds?: Kind | Readonly<Record<string, Kind>>;
}

/** A variable, with its field among the records. */
export interface Source extends Variable {
  field: number;
  /** The records whose gap is marked by a value of `missing`. */
  marked: readonly number[];
}

export interface Fields {
  /** One for each column of the table. */
  sources: Source[];
  carried: CarriedColumn[];
}

interface Context {
  records: Records;
  keys: Keys;
  rows: Rows;
  texts: RecordTexts;
  ignored: ReadonlySet<number>;
  options: FieldOptions;
  /** With a model: its columns. */
  known: readonly KnownColumn[] | undefined;
}

export function readFields(context: Context, warn: Warn): Fields {
  const { records, texts, keys, rows, ignored, options } = context;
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
    const known = context.known?.find((column) => column.name === name);
    const kind =
      kindOf(name, false) ?? (values?.includes(name) && texts.kinds[field] === 'number' ? 'number' : undefined);
    const role = roleOf({ name, cells, looks: texts.kinds[field], isFirst: field === 0, kind, known }, setting);
    if (known || role.as === 'carried' || values?.includes(name)) return role;
    if (derived?.includes(name)) return { as: 'carried', reason: 'other' };
    // A whole category still tells which rows are alike.
    const isWhole = cells.blankCount + cells.marked.length === 0;
    if (values && !(role.as === 'category' && isWhole && !keys.clock)) return { as: 'carried', reason: 'ignored' };
    const isProperty = rows.areEven && keys.by.length > 0 && isWhole && isConstantInGroups(texts, field, keys);
    return isProperty ? { as: 'carried', reason: 'constant' } : role;
  };

  const found: Fields = { sources: [], carried: [] };
  for (const field of fields) {
    const [own, cells] = [records.fields[field], cellsOf.get(field)];
    const role = cells && choose(field, cells);
    if (!role || role.as === 'carried') {
      found.carried.push({ name: own.name, reason: role?.reason ?? 'ignored' });
      continue;
    }
    const known = context.known?.find(({ name }) => name === own.name);
    const variable =
      role.as === 'number'
        ? asNumbers(records, own, cells, { kind: kindOf(own.name, true), known }, warn)
        : asCategory(own, cells, role.words, known?.levels ?? [], warn);
    found.sources.push({ ...variable, field, marked: cells.marked });
  }
  return found;
}

/** The kind that the caller gives a column by its name, or else, if `orCommon`, the one for all the rest. */
function kindsOf(
  kinds: FieldOptions['kinds'],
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
