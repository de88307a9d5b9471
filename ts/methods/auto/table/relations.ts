// Exact relations between variables: found in the readings, and kept in the fills. `cpp/relations` does both.
import { clamp, sum } from '../../../base/statistics.js';
import type { FloatArray } from '../../../base/tensor.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { FilledColumn } from './answer.js';
import { limitsFor, type Coding } from './coding.js';
import { listNames } from './match.js';
import type { Relation } from './model.js';
import { runJob } from './jobs.js';
import { forEachMarked } from './marked.js';
import type { TableSettings } from './settings.js';
import { excerptOf, type Sheet } from './sheet.js';

/** Relations are looked for in up to this many entries, and not among more variables than this. */
const MOST = { entries: 2_000_000, variables: 512 };
/** The numbers that come before a relation's weights in `cpp/boundary/relations.cpp`. */
const FIELDS = 3;
/** A smaller relative error is that of the arithmetic. */
const EXACT = 1e-6;

const stepOf = ({ decimals }: Coding): number => (decimals === null ? 0 : 10 ** -decimals);

export async function findRelations(whole: Sheet, run: Run): Promise<Relation[]> {
  const { length } = whole.variables;
  if (length > MOST.variables || length + +whole.isGrouped < 2) return [];
  const count = Math.min(whole.rowCount, Math.ceil(MOST.entries / length));
  const stride = whole.isGrouped ? 1 : whole.rowCount / count;
  const { variables, starts } = count < whole.rowCount ? excerptOf(whole, 0, count, stride) : whole;
  const data = new Float64Array(count * length);
  const copy = (start: number, end: number): void => {
    for (let n = start; n < end; n++) data.set(variables[n].readings, n * count);
  };
  await run.inSlices(length, copy, count / 8);
  // Classes are not rounded.
  const steps = variables.map(({ model }) => (model.kind === 'class' ? 0 : stepOf(model)));
  const inputs = { data, shape: [count, 1, length], starts, steps };
  const { relations } = await runJob({ task: 'tableFindRelations', inputs }, (0.2 * count + length) * length ** 2, run);
  return Array.from({ length: relations.length / (FIELDS + length) }, (_, n) => {
    const [isPerGroup, total, variance, ...all] = relations.subarray(
      n * (FIELDS + length),
      (n + 1) * (FIELDS + length),
    );
    const members = [...all.keys()].filter((variable) => all[variable] !== 0);
    const weights = members.map((variable) => all[variable]);
    return { variables: members, weights, total: isPerGroup ? null : total + 0, variance };
  });
}

export function describeRelations(relations: readonly Relation[], codings: readonly Coding[]): Decision[] {
  const MOST_NAMED = 4;
  const names = relations.slice(0, MOST_NAMED).map(({ variables, total }) => {
    const list = listNames([...variables].sort((a, b) => a - b).map((variable) => codings[variable]));
    return total === null ? `${list} within each group` : list;
  });
  const more = relations.length > MOST_NAMED ? `; and ${relations.length - MOST_NAMED} more` : '';
  const choice = `Exact relations are kept: ${names.join('; ')}${more}`;
  return relations.length > 0 ? [{ choice, reason: 'They hold in every row that has those readings.' }] : [];
}

/** The sets of two-valued variables that a relation ties together, as it does one-hot columns. */
export function tiedClasses(relations: readonly Relation[], codings: readonly Coding[]): number[][] {
  const areTwoValued = (variables: number[]): boolean => variables.every((n) => codings[n].classes.length === 2);
  return relations.flatMap(({ variables, total }) => (total !== null && areTwoValued(variables) ? [variables] : []));
}

/** One variable of the relations, between a filled column and the numbers that they are about. */
class Member {
  readonly column: FilledColumn;
  readonly #coding: Coding;
  /** For a category: the column's value for each number. The model's levels come first. */
  readonly #values: number[] | undefined;
  readonly #numbers: Map<number, number> | undefined;

  constructor(column: FilledColumn, coding: Coding) {
    this.column = column;
    this.#coding = coding;
    if (!coding.levels) return;
    const { levels } = column;
    const known = coding.levels.map((level) => (levels ? levels.indexOf(level) : Number(level)));
    this.#values = [...new Set([...known, ...(levels?.keys() ?? [])])];
    this.#numbers = new Map(this.#values.map((value, number) => [value, number]));
  }

  /** As `Domain` in `cpp/relations/relation.h`. */
  domain({ limits }: TableSettings): number[] {
    const coding = this.#coding;
    const { classes, range, floor, ceiling } = coding;
    const [low, high] = this.#values ? [0, this.#values.length - 1] : classes.length > 0 ? range : [floor, ceiling];
    const ends = [low ?? -Infinity, high ?? Infinity].map((end) => clamp(end, ...limitsFor(coding, limits)));
    const step = classes.length > 0 && classes.every(Number.isInteger) ? 1 : stepOf(coding);
    const { warp, spread } = coding.features.at(0)?.plain ?? {};
    const isOwnSpread = warp === 'linear' && coding.kind !== 'angle' && classes.length === 0;
    return [step, ...ends, (isOwnSpread ? spread : 0) || (range[1] - range[0]) / 4 || 1];
  }

  /** Of two classes, an estimate lies between them by their chances, so that the likeliest of a one-hot set wins. */
  read(values: FloatArray, row: number): number {
    const { filled, chances } = this.column;
    const number = this.#numbers ? (this.#numbers.get(values[row]) ?? NaN) : values[row];
    const { classes } = this.#coding;
    if (!filled[row] || classes.length !== 2 || !(chances && chances[row] >= 0)) return number;
    return chances[row] * number + (1 - chances[row]) * (sum(classes) - number);
  }

  /** A number that stands for no class is not taken. */
  write(values: FloatArray, row: number, number: number): void {
    const { classes } = this.#coding;
    const value = this.#values ? this.#values[number] : number;
    const isValid = this.#values ? number in this.#values : classes.length === 0 || classes.includes(number);
    if (!isValid || !Number.isFinite(value) || value === values[row]) return;
    values[row] = value;
    const { chances } = this.column;
    // Another class was the likeliest, until the relation ruled it out.
    if (chances) chances[row] = Math.max(chances[row], 1 - chances[row]);
  }

  /** `errors` are the standard errors of the entries that the relations determine, and infinite for the others. */
  async revise(errors: FloatArray, settings: TableSettings, run: Run): Promise<void> {
    const { values, filled, lower, upper, chances, count, error } = this.column;
    const [, low, high] = this.domain(settings);
    // By Chebyshev's inequality, since the errors of rounding have no one distribution.
    const width = 1 / Math.sqrt(1 - (settings.level ?? 0));
    const isClass = this.#coding.classes.length > 0;
    let squares = 0;
    await forEachMarked(filled, run, (row) => {
      const isDetermined = errors[row] < Infinity;
      const reach = isClass || errors[row] < EXACT * Math.abs(values[row]) ? 0 : width * errors[row];
      squares += errors[row] ** 2;
      if (chances && isDetermined) chances[row] = 1;
      if (!lower || !upper || (settings.draws && !isDetermined)) return;
      lower[row] = Math.min(values[row], isDetermined ? Math.max(values[row] - reach, low) : lower[row]);
      upper[row] = Math.max(values[row], isDetermined ? Math.min(values[row] + reach, high) : upper[row]);
    });
    if (error !== null && count > 0) this.column.error = Math.min(error, Math.sqrt(squares / count));
  }
}

/** Mends each version of the filled columns, in place. `groups` has the first row of each, and then the rows. */
export async function keepRelations(
  columns: readonly FilledColumn[],
  { relations, variables: codings }: { relations: readonly Relation[]; variables: readonly Coding[] },
  groups: readonly number[] | undefined,
  settings: TableSettings,
  run: Run,
): Promise<void> {
  const columnOf = (variable: number): FilledColumn | undefined =>
    columns.find(({ name }) => name === codings[variable].name);
  const kept = relations.filter(
    ({ variables, total }) =>
      (total !== null || groups) &&
      variables.every(columnOf) &&
      variables.some((variable) => columnOf(variable)?.filled.includes(1)),
  );
  const used = [...new Set(kept.flatMap(({ variables }) => variables))];
  if (used.length === 0) return;
  const members = used.map((variable) => new Member(columnOf(variable) as FilledColumn, codings[variable]));
  const rows = members[0].column.values.length;
  const estimated = new Float32Array(rows * members.length);
  for (const [m, member] of members.entries()) {
    const [{ filled, misses }, spread] = [member.column, member.domain(settings)[3]];
    await forEachMarked(filled, run, (row) => (estimated[m * rows + row] = misses?.[row] || spread));
  }
  const inputs = {
    shape: [rows, 1, members.length],
    starts: groups ?? [0, rows],
    estimated,
    domains: members.flatMap((member) => member.domain(settings)),
    relations: kept.flatMap(({ variables, weights, total, variance }) => [
      ...[+(total === null), total ?? 0, variance],
      ...used.map((variable) => weights[variables.indexOf(variable)] || 0),
    ]),
  };
  for (let version = 0; version < Math.max(settings.draws ?? 0, 1); version++) {
    const arrays = members.map(({ column }) => (version > 0 && column.draws?.[version - 1]) || column.values);
    const data = new Float64Array(estimated.length);
    for (const [m, member] of members.entries()) {
      await run.inSlices(rows, (start, end) => {
        for (let row = start; row < end; row++) data[m * rows + row] = member.read(arrays[m], row);
      });
      for (const row of member.column.bad) if (!member.column.filled[row]) data[m * rows + row] = NaN;
    }
    const { values, errors } = await runJob(
      { task: 'tableKeepRelations', inputs: { ...inputs, data } },
      0.2 * data.length * members.length,
      run,
    );
    for (const [m, member] of members.entries()) {
      await forEachMarked(member.column.filled, run, (row) => member.write(arrays[m], row, values[m * rows + row]));
      if (version === 0) await member.revise(errors.subarray(m * rows, (m + 1) * rows), settings, run);
    }
  }
}
