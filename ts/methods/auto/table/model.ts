// All that was learned of a table, as plain data, and the check of a saved one.
import * as v from 'valibot';
import { sum } from '../../../base/statistics.js';
import type { Decision } from '../../../pipeline/result.js';
import { QUANTILE_COUNT } from '../shared/error-model.js';
import { MAX_PERIODS, type Clock } from './clock.js';
import { countFeatures } from './coding.js';
import { PREDICTOR_COUNT, PRIOR_SLOPES, type TableErrorModel } from './errors.js';
import type { Parameters } from './estimators/estimator.js';
import { estimatorCalled } from './estimators/index.js';
import type { Examples } from './examples.js';
import type { ColumnSet } from './scene.js';
import { columnsOf, type VariableModel } from './sheet.js';
import { SITUATIONS } from './situations.js';
import { WARPS } from './warps.js';

/** A weighted sum of variables that is the same in every row. A category counts as the index of its level. */
export interface Relation {
  variables: number[];
  weights: number[];
  /** Null where each group has its own. */
  total: number | null;
  /** About the total: what the rounding of the readings leaves. */
  variance: number;
}

/** One variable of one group, which is a column of the series of `sites.ts`. */
export interface Site {
  group: string;
  column: string;
}

export interface TableModel {
  /** Otherwise it has only what fills the table that it was fitted on. */
  reusable: boolean;
  ordered: boolean;
  clock: Clock;
  variables: VariableModel[];
  /** The number of variables that, by leaping at once, show an event to be real. */
  witnesses: number;
  /** The mean number of readings in a row, or 0 for a single variable. */
  typicalReadings: number;
  sets: ColumnSet[];
  /** Each has parameters for each set. They are empty where it has no weight. */
  estimators: { id: string; parameters: Parameters[] }[];
  /** For each variable and situation, those of the estimators. A variable without features has none. */
  weights: number[][][];
  errors: TableErrorModel;
  relations: Relation[];
  /** Without them, draws learn from the table that they fill. */
  examples: Examples | null;
  /** Long groups on a shared clock, and the model of the series that has a variable for each. It has no sites itself. */
  sites: { list: Site[]; series: TableModel } | null;
  route: Decision[];
}

export function usesPositions({ estimators }: TableModel): boolean {
  return estimators.some(({ id }) => estimatorCalled(id)?.isSpatial);
}

/** What is standardised, or learned from that, stays far below this. Its square still fits float32. */
const LARGEST = 1e18;

const finite = v.pipe(v.number(), v.finite());
const from = (least: number, most = Number.MAX_VALUE): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));
const whole = (least: number, most = 2 ** 30): v.GenericSchema<number> => v.pipe(from(least, most), v.integer());
const listOf = <Item>(item: v.GenericSchema<Item>, length: number): v.GenericSchema<Item[]> =>
  v.pipe(v.array(item), v.length(length));
const positive = from(Number.MIN_VALUE);
const warp = v.picklist(WARPS);
const standard = v.object({ warp, mean: finite, spread: positive });
const span = v.pipe(
  v.strictTuple([finite, finite]),
  v.check(([low, high]) => low <= high, 'The ends are in the wrong order'),
);
/** Parameters and examples are many, and each list of them is checked in one loop. */
const numbers = v.custom<number[]>(
  (list) => isListWithin(list, LARGEST),
  'Expected a list of numbers of moderate size',
);
const readings = v.custom<(number | null)[]>(
  (list) => isListWithin(list, Number.MAX_VALUE, true),
  'Expected a list of finite numbers and nulls',
);

function isListWithin(list: unknown, largest: number, mayHaveGaps = false): boolean {
  if (!Array.isArray(list)) return false;
  for (let n = 0; n < list.length; n++) {
    const entry: unknown = list[n];
    if (typeof entry === 'number' ? !(Math.abs(entry) <= largest) : !mayHaveGaps || entry !== null) return false;
  }
  return true;
}

const VARIABLE = v.object({
  name: v.string(),
  kind: v.picklist(['number', 'positive', 'count', 'class', 'angle', 'cumulative', 'constant', 'empty']),
  decimals: v.nullable(whole(0, 20)),
  range: span,
  floor: v.nullable(finite),
  ceiling: v.nullable(finite),
  classes: v.array(finite),
  levels: v.optional(v.array(v.string())),
  features: v.array(v.object({ plain: standard, even: standard })),
  step: from(0, LARGEST),
  fences: span,
  leaps: v.nullable(v.object({ warp, lowest: finite, unit: from(0), least: v.nullable(positive) })),
  idle: v.nullable(v.object({ period: whole(2), phases: v.array(whole(0, 1)) })),
});

const VARIABLE_ERRORS = v.object({
  offsets: listOf(from(-100, 100), SITUATIONS),
  disagreement: positive,
  unit: from(0),
  quantiles: v.nullable(listOf(from(0), QUANTILE_COUNT)),
});

/** A model may lack the last, which is for stations alone. */
const SLOPES = v.pipe(
  v.array(from(-100, 100)),
  v.minLength(PREDICTOR_COUNT - 1),
  v.maxLength(PREDICTOR_COUNT),
  v.transform((slopes) => PRIOR_SLOPES.map((prior, p) => slopes.at(p) ?? prior)),
);

const RELATION = v.object({
  variables: v.array(whole(0)),
  weights: v.array(finite),
  total: v.nullable(finite),
  variance: from(0),
});

const EXAMPLES = v.object({
  readings: v.array(readings),
  starts: v.array(whole(0)),
  times: numbers,
});

const modelWith = (sites: v.GenericSchema<unknown, TableModel['sites']>): v.GenericSchema<unknown, TableModel> =>
  v.pipe(
    v.object({
      reusable: v.pipe(v.boolean(), v.value(true)),
      ordered: v.boolean(),
      clock: v.object({
        origin: v.nullable(finite),
        step: positive,
        unitless: v.boolean(),
        isEven: v.boolean(),
        periods: v.pipe(v.array(from(2)), v.maxLength(MAX_PERIODS)),
        fold: v.nullable(whole(2)),
      }),
      variables: v.array(VARIABLE),
      witnesses: whole(2),
      typicalReadings: from(0),
      sets: v.array(v.object({ members: v.array(whole(0)), guests: v.array(whole(0)) })),
      estimators: v.array(v.object({ id: v.string(), parameters: v.array(v.record(v.string(), numbers)) })),
      weights: v.array(listOf(numbers, SITUATIONS)),
      errors: v.object({
        slopes: SLOPES,
        variables: v.array(v.nullable(VARIABLE_ERRORS)),
      }),
      relations: v.array(RELATION),
      examples: v.nullable(EXAMPLES),
      sites,
      route: v.array(v.object({ choice: v.string(), reason: v.string() })),
    }),
    v.rawCheck(({ dataset, addIssue }) => {
      const isSound = dataset.typed && !dataset.issues;
      const message = isSound
        ? (faultOfVariables(dataset.value) ?? faultOfEstimators(dataset.value) ?? faultOfRows(dataset.value))
        : undefined;
      if (message !== undefined) addIssue({ message });
    }),
  );

const SITES = v.pipe(
  v.object({ list: v.array(v.object({ group: v.string(), column: v.string() })), series: modelWith(v.null()) }),
  v.check(({ list, series }) => list.length === series.variables.length, 'The sites are not one for each variable'),
);

/** A model that passes cannot make a fill read outside its arrays. */
export const TABLE_MODEL = modelWith(v.nullable(SITES));

function faultOfRows({ variables, relations, examples }: TableModel): string | undefined {
  const isRelation = (relation: Relation): boolean =>
    relation.weights.length === relation.variables.length && relation.variables.every((n) => n < variables.length);
  if (!relations.every(isRelation)) return 'A relation does not have a weight for each of some variables';
  if (!examples) return undefined;
  const { readings, starts, times } = examples;
  const isTable = readings.length === variables.length && readings.every(({ length }) => length === times.length);
  const areStarts = starts.every((start, k) => (k === 0 ? start === 0 : start > starts[k - 1]));
  return isTable && areStarts && times.length > 0 && starts.at(-1) === times.length
    ? undefined
    : 'The examples are no table of its variables';
}

function faultOfVariables({ variables, weights, errors, estimators }: TableModel): string | undefined {
  if (new Set(variables.map(({ name }) => name)).size < variables.length) return 'Two variables have one name';
  if (weights.length !== variables.length || errors.variables.length !== variables.length) {
    return 'The weights or the errors are not one for each variable';
  }
  for (const [n, variable] of variables.entries()) {
    const fault = faultOfVariable(variable, weights[n], estimators.length);
    if (fault !== undefined) return `The variable '${variable.name}' has ${fault}`;
  }
  return undefined;
}

function faultOfVariable(
  variable: VariableModel,
  weights: readonly number[][],
  estimators: number,
): string | undefined {
  const { kind, classes, levels, features, range, idle } = variable;
  if (features.length !== countFeatures(variable) || (kind === 'class' && classes.length < 2))
    return 'features that do not suit its kind';
  const isWarpable = kind !== 'class' && kind !== 'angle' && range[0] >= 0;
  const isKnownScale = ({ plain, even }: VariableModel['features'][number]): boolean =>
    even.warp === 'linear'
      ? plain.warp === 'linear'
      : isWarpable && (plain.warp === 'linear' || (plain.warp === 'log' && range[0] > 0));
  if (!features.every(isKnownScale)) return 'a scale that does not suit its range';
  const codes = kind === 'class' ? classes : kind === 'constant' ? [range[0]] : kind === 'empty' ? [] : [NaN];
  if (levels && !codes.every((code) => code in levels)) return 'a class without a level';
  if (idle && (idle.phases.length !== idle.period || features.length !== 1)) return 'idle phases that do not suit it';
  const areWeights = (own: readonly number[]): boolean =>
    features.length === 0
      ? own.length === 0
      : own.length === estimators && own.every((weight) => weight >= 0) && Math.abs(sum(own) - 1) < 1e-6;
  return weights.every(areWeights) ? undefined : 'weights that are not shares of its estimators';
}

function faultOfEstimators({ variables, sets, estimators, weights }: TableModel): string | undefined {
  const columns = columnsOf(variables);
  const members = sets.flatMap((set) => set.members);
  const exist = sets.every((set) => [...set.members, ...set.guests].every((column) => column < columns.length));
  if (!exist || members.length !== columns.length || new Set(members).size < members.length) {
    return 'The sets do not have each column once';
  }
  for (const [e, { id, parameters }] of estimators.entries()) {
    const faultOf = estimatorCalled(id)?.faultOf;
    if (!faultOf) return `The estimator '${id}' is not known to this version`;
    if (parameters.length !== sets.length) return `The estimator '${id}' does not have parameters for each set`;
    for (const [s, set] of sets.entries()) {
      const isUsed = set.members.some((column) => weights[columns[column].variable].some((own) => own[e] > 0));
      const fault = isUsed ? faultOf(parameters[s], set.members.length + set.guests.length) : undefined;
      if (fault !== undefined) return `In the estimator '${id}', ${fault}`;
    }
  }
  return undefined;
}
