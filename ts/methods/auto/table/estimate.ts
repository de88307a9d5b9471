// The jobs that fit estimators on a sheet, and that estimate its gaps.

import { sum } from '../../../base/statistics.js';
import type { Job, JobOutputs } from '../../../core/job.js';
import type { Run } from '../../../pipeline/run.js';
import { tileSeed } from '../../../pipeline/tiles/jobs.js';
import { blockOf, firstFrom, stretchesOf, wholeStretch, type Block, type Stretch } from './blocks.js';
import { restore, standardOf } from './coding.js';
import type { Parameters, TableEstimator } from './estimators/estimator.js';
import { plainList, type Errand } from './jobs.js';
import { MOST_ROWS, type ColumnSet, type TableScene } from './scene.js';
import type { TableSettings } from './settings.js';
import { columnsOf, type FeatureIndex, type Sheet } from './sheet.js';
import type { Gaps } from './situations.js';
import { networkOf } from './stations.js';

/** The rows that a fill of a long series reads beyond those that it answers for. */
const MARGIN = 1 << 12;
/**
 * A fill takes about this share of an estimator's cost, where it has a fit. Every job costs this much besides, and so much
 * for each pair of columns and each parameter that it is given.
 */
const COST = { ofFill: 0.3, ofJob: 50, ofPair: 1, ofParameter: 0.5 };
/** As in `cpp/series/roughness.h`. */
export const ROUGHNESS_COUNT = 4;

/** A set's columns, and the indices of those members whose estimates are used. */
interface Part {
  set: number;
  columns: FeatureIndex[];
  used: number[];
}

/** Makes the errands for one sheet. Their estimates go to `gaps`, which has an item for each variable. */
export class Estimation {
  readonly #sheet: Sheet;
  readonly #gaps: readonly Gaps[];
  readonly #parts: Part[];
  readonly #whole: Part;
  readonly #cycle: number;
  readonly #settings: TableSettings;
  readonly #run: Run;

  constructor(
    sheet: Sheet,
    gaps: readonly Gaps[],
    { sets, fold }: { sets: readonly ColumnSet[]; fold: number | null },
    settings: TableSettings,
    run: Run,
  ) {
    const all = columnsOf(sheet.variables.map(({ model }) => model));
    this.#parts = sets.map(({ members, guests }, set) => ({
      set,
      columns: [...members, ...guests].map((column) => all[column]),
      used: [...members.keys()],
    }));
    this.#whole = { set: 0, columns: all, used: [...all.keys()] };
    this.#sheet = sheet;
    this.#gaps = gaps;
    this.#cycle = fold ?? 1;
    this.#settings = settings;
    this.#run = run;
  }

  /** Writes the `parameters` of each set that has a wanted variable. */
  fit(
    estimator: TableEstimator,
    scene: TableScene,
    wants: (variable: number) => boolean,
    parameters: Parameters[],
  ): Errand[] {
    const { fit } = estimator;
    const parts = this.#partsFor(estimator, wants);
    if (fit === undefined) {
      for (const { set } of parts) parameters[set] = parametersOf(estimator.settings?.(scene) ?? {});
      return [];
    }
    return parts.map((part) => ({
      cost: this.#cost(part, wholeStretch(this.#sheet), estimator.cost),
      start: () => this.#fitJob(fit, estimator, scene, part),
      take: (outputs) => void (parameters[part.set] = parametersOf(outputs)),
    }));
  }

  /** The estimates are those of estimator number `e`. */
  fill(
    estimator: TableEstimator,
    e: number,
    wants: (variable: number) => boolean,
    parameters: readonly Parameters[],
  ): Errand[] {
    const { fill, fit, cost, reach, scale } = estimator;
    return this.#partsFor(estimator, wants).flatMap((part) =>
      this.#stretchesFor(part, reach?.(parameters[part.set])).map((stretch) => ({
        cost:
          this.#cost(part, stretch, fit === undefined ? cost : COST.ofFill * cost) +
          COST.ofParameter * sizeOf(parameters[part.set]),
        start: async () => {
          const [block, own] = [await this.#block(part, scale, stretch), parameters[part.set]];
          if (typeof fill === 'string')
            return { task: fill, inputs: { ...asInputs(own), ...block, ...this.#spatial(estimator, part) } };
          return { outputs: { estimate: await fill(block, own, this.#settings, this.#run) } };
        },
        take: (outputs) => this.#take(outputs, estimator, e, part, stretch),
      })),
    );
  }

  /**
   * A fit and a fill in one job. The fit sees the sheet's rows in the segments of `starts`, which may be fewer. Only
   * with `parameters` does it keep what it learned.
   */
  fitAndFill(
    estimator: TableEstimator,
    e: number,
    scene: TableScene,
    starts: readonly number[],
    parameters?: Parameters[],
  ): Errand[] {
    const { fit, fill } = estimator;
    const wants = (variable: number): boolean => this.#gaps[variable].rows.length > 0;
    if (fit === undefined || typeof fill !== 'string') {
      const settings = parameters ?? [];
      return [...this.fit(estimator, scene, wants, settings), ...this.fill(estimator, e, wants, settings)];
    }
    const stretch = wholeStretch(this.#sheet);
    return this.#partsFor(estimator, wants).map((part) => ({
      cost: this.#cost(part, stretch, estimator.cost),
      start: async () => {
        const { inputs } = await this.#fitJob(fit, estimator, scene, part);
        const next = [{ task: fill, name: 'fill', inputs: { starts: this.#sheet.starts } }];
        return { task: fit, inputs: { ...inputs, starts }, next };
      },
      take: ({ 'fill.estimate': estimate, 'fill.variance': variance, ...learned }: JobOutputs) => {
        if (parameters) parameters[part.set] = parametersOf(learned);
        return this.#take({ estimate, variance }, estimator, e, part, stretch);
      },
    }));
  }

  /** Measures how much a series moves around its gaps. */
  roughness(): Errand[] {
    const { ordered, variables } = this.#sheet;
    return (ordered ? this.#parts : []).flatMap(({ set, columns: all, used }) => {
      const columns = used.map((n) => all[n]).filter(({ feature }) => feature === 0);
      const part = { set, columns, used: [...columns.keys()] };
      return this.#stretchesFor(part).map((stretch): Errand => {
        const spans = columns.map(({ variable }) => this.#spanOf(variable, stretch));
        const start = async (): Promise<Job> => {
          const positions = new Int32Array(spans.reduce((total, [first, end]) => total + end - first, 0));
          let count = 0;
          spans.forEach(([first, end], n) => {
            const [{ rows }, offset] = [
              this.#gaps[columns[n].variable],
              n * (stretch.to - stretch.from) - stretch.from,
            ];
            for (let k = first; k < end; k++) positions[count++] = offset + rows[k];
          });
          const steps = columns.map(({ variable }) => variables[variable].model.step);
          const inputs = { ...(await this.#block(part, 'plain', stretch)), positions, steps, cycle: this.#cycle };
          return { task: 'tableRoughness', inputs };
        };
        const take = ({ roughness }: JobOutputs): void => {
          let at = 0;
          spans.forEach(([first, end], n) => {
            const gaps = this.#gaps[columns[n].variable];
            gaps.roughness ??= new Float32Array(ROUGHNESS_COUNT * gaps.rows.length);
            gaps.roughness.set(
              roughness.subarray(at, (at += ROUGHNESS_COUNT * (end - first))),
              ROUGHNESS_COUNT * first,
            );
          });
        };
        return { cost: this.#cost(part, stretch, 0), start, take };
      });
    });
  }

  #partsFor({ seesAllColumns }: TableEstimator, wants: (variable: number) => boolean): Part[] {
    return (seesAllColumns ? [this.#whole] : this.#parts)
      .map((part) => ({ ...part, used: part.used.filter((n) => wants(part.columns[n].variable)) }))
      .filter(({ used }) => used.length > 0);
  }

  /** Those that have gaps. */
  #stretchesFor(
    { columns, used }: Part,
    reach = { rows: MOST_ROWS, margin: this.#sheet.ordered ? MARGIN : 0 },
  ): Stretch[] {
    return stretchesOf(this.#sheet, reach, this.#cycle).filter((stretch) =>
      used.map((n) => this.#spanOf(columns[n].variable, stretch)).some(([first, end]) => end > first),
    );
  }

  /** The indices of a variable's gaps that a stretch answers for. */
  #spanOf(variable: number, { first, end }: Stretch): [number, number] {
    const { rows } = this.#gaps[variable];
    return [firstFrom(rows, first), firstFrom(rows, end)];
  }

  #cost({ columns }: Part, { from, to }: Stretch, perEntry: number): number {
    return (
      COST.ofJob +
      columns.length * ((perEntry + 0.03) * (to - from) + (perEntry > 0 ? COST.ofPair * columns.length : 0))
    );
  }

  #block({ columns, used }: Part, scale: TableEstimator['scale'], stretch: Stretch): Promise<Block> {
    const wanted = columns.map(() => 0);
    for (const n of used) wanted[n] = 1;
    return blockOf(this.#sheet, columns, wanted, scale, stretch, this.#run);
  }

  /** A spatial estimator sees the whole sheet in one stretch. */
  #spatial({ isSpatial }: TableEstimator, { columns, used }: Part): Job['inputs'] {
    if (!isSpatial) return {};
    const { rowCount } = this.#sheet;
    const needed = new Uint8Array(rowCount * columns.length);
    for (const n of used)
      for (const row of this.#gaps.at(columns[n].variable)?.rows ?? []) needed[n * rowCount + row] = 1;
    return { ...networkOf(this.#sheet), needed };
  }

  async #fitJob(task: string, estimator: TableEstimator, scene: TableScene, part: Part): Promise<Job> {
    const { scale, settings, id } = estimator;
    const block = await this.#block(part, scale, wholeStretch(this.#sheet));
    const seed = tileSeed(scene.seed, sum(Array.from(id, (letter) => letter.charCodeAt(0))));
    return { task, inputs: { ...block, ...this.#spatial(estimator, part), seed, ...settings?.(scene) } };
  }

  async #take(
    { estimate, variance }: JobOutputs,
    { scale, isSpatial }: TableEstimator,
    e: number,
    part: Part,
    stretch: Stretch,
  ): Promise<void> {
    for (const n of part.used) {
      const { variable, feature } = part.columns[n];
      const { rows, estimates } = this.#gaps[variable];
      const { model } = this.#sheet.variables[variable];
      const { plain, even } = model.features[feature];
      const target = (estimates[e] ??= new Float32Array(rows.length * model.features.length));
      const [first, end] = this.#spanOf(variable, stretch);
      const [from, to] = [n * (stretch.to - stretch.from) - stretch.from, feature * rows.length];
      if (isSpatial && feature === 0)
        this.#gaps[variable].isolations = {
          e,
          values: Float32Array.from(rows, (row) => Math.log(variance[from + row]) / 2),
        };
      const isWarped = scale === 'even' && even.warp !== plain.warp;
      await this.#run.inSlices(end - first, (start, stop) => {
        for (let k = first + start; k < first + stop; k++) {
          const value = estimate[from + rows[k]];
          target[to + k] = isWarped ? standardOf(plain, restore(even, value)) : value;
        }
      });
    }
  }
}

function sizeOf(parameters: Parameters): number {
  return sum(Object.values(parameters).map(({ length }) => length));
}

/** A plain list takes a hundred times as long to reach a worker. */
function asInputs(parameters: Parameters): Job['inputs'] {
  return Object.fromEntries(Object.entries(parameters).map(([name, list]) => [name, new Float64Array(list)]));
}

function parametersOf(inputs: Job['inputs']): Parameters {
  const given = Object.entries(inputs).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, plainList(typeof value === 'object' ? value : [Number(value)])] as const],
  );
  return Object.fromEntries(given);
}
