// Realistic versions of a filled table, for multiple imputation. `cpp/draws` has the two samplers.
import type { FloatArray } from '../../../base/tensor.js';
import type { Job } from '../../../core/job.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import { inOrder, tileSeed } from '../../../pipeline/tiles/jobs.js';
import { finish, keepSegmentsRising, type FilledColumn } from './answer.js';
import { blockOf, firstFrom, stretchesOf, wholeStretch, type Block, type Stretch } from './blocks.js';
import { decoderOf, restore } from './coding.js';
import { drawSilentStations } from './draw-stations.js';
import { sheetLike, sheetOfExamples } from './examples.js';
import type { TableModel } from './model.js';
import { MOST_ROWS } from './scene.js';
import type { TableSettings } from './settings.js';
import { columnsOf, type FeatureIndex, type Sheet } from './sheet.js';
import type { Gaps } from './situations.js';

/** The rows that a stretch of a long series reads beyond its own. */
const MARGIN = 1 << 10;

interface Sampler {
  /** The task whose outputs all versions share, and the one that draws a version. */
  prepare: string;
  draw: string;
  decision: Decision;
}

const BRIDGES: Sampler = {
  prepare: 'tablePrepareBridges',
  draw: 'tableDrawBridges',
  decision: { choice: 'Draws are bridges of an autoregression', reason: 'The rows are one series of even steps.' },
};

const CHAIN: Sampler = {
  prepare: 'tablePrepareChain',
  draw: 'tableDrawChain',
  decision: { choice: 'Draws come from similar rows', reason: 'The rows are not one series of even steps.' },
};

/** What is filled. `columns` and `gaps` have an item for each of the sheet's variables. */
interface Filled {
  sheet: Sheet;
  gaps: readonly Gaps[];
  columns: readonly FilledColumn[];
}

/** One job's share: a set of columns, of which the first `members` are used, over a stretch of rows. */
interface Part {
  columns: FeatureIndex[];
  members: number;
  stretch: Stretch;
}

/** Puts the first version in each column's `values`, and the others in its `draws`. */
export async function drawTable(
  filled: Filled,
  model: TableModel,
  settings: TableSettings,
  run: Run,
): Promise<Decision[]> {
  const { sheet, gaps, columns } = filled;
  const { draws: count = 0, seed } = settings;
  const parts = partsOf(filled, model);
  if (parts.length === 0) return [];
  run.enter('solving', 0.99);
  const estimates = await sheetLike(sheet, columns, sheet, settings, run);
  // The likeliest class is no mean to draw around: it would lean the draws towards the commonest.
  const variables = sheet.variables.map((own, n) => (own.model.kind === 'class' ? own : estimates.variables[n]));
  const expected = { ...sheet, variables };
  const examples = model.examples ? await sheetOfExamples(model.examples, sheet, settings, run) : undefined;
  const isOneSeries =
    sheet.ordered && model.clock.isEven && [sheet, examples ?? sheet].every(({ starts }) => starts.length === 2);
  const sampler = isOneSeries ? BRIDGES : CHAIN;

  // For each version and variable: the features at its gaps, one feature after another.
  const drawn = Array.from({ length: count }, () =>
    sheet.variables.map(({ features }, n) => new Float32Array(features.length * gaps[n].rows.length)),
  );
  for (const [p, part] of parts.entries()) {
    const inputs = await inputsOf(part, { sheet, expected, examples }, model, run);
    const seedOf = (version: number): number => tileSeed(seed, version * parts.length + p);
    const shared = await run.lane.run({ task: sampler.prepare, inputs: { ...inputs, seed: seedOf(0) } });
    await inOrder(
      count,
      run,
      (version) => run.lane.run({ task: sampler.draw, inputs: { ...inputs, ...shared, seed: seedOf(1 + version) } }),
      (outputs, version) => {
        takeFeatures(drawn[version], outputs.drawn, part, gaps);
        run.advance((p + (version + 1) / count) / parts.length);
      },
    );
  }

  await drawSilentStations(drawn, filled, model, settings, run);

  for (const [n, column] of columns.entries()) {
    if (drawn[0][n].length === 0) continue;
    const versions: FloatArray[] = [];
    for (const features of drawn) versions.push(await decode(features[n], n, filled, settings, run));
    [column.values, ...column.draws] = versions;
    // They are those of the likeliest class.
    delete column.chances;
  }
  return [sampler.decision];
}

/** Those that have gaps. */
function partsOf({ sheet, gaps }: Filled, { sets, variables }: TableModel): Part[] {
  const all = columnsOf(variables);
  const stretches = stretchesOf(sheet, { rows: MOST_ROWS, margin: sheet.ordered ? MARGIN : 0 }, 1);
  return sets.flatMap(({ members, guests }) => {
    const columns = [...members, ...guests].map((column) => all[column]);
    const rowsOfGaps = members.map((column) => gaps[all[column].variable].rows);
    return stretches
      .filter(({ first, end }) => rowsOfGaps.some((rows) => firstFrom(rows, end) > firstFrom(rows, first)))
      .map((stretch) => ({ columns, members: members.length, stretch }));
  });
}

/** A saved model's examples come before the table's own rows, and are all that is learned from. */
async function inputsOf(
  { columns, stretch }: Part,
  { sheet, expected, examples }: { sheet: Sheet; expected: Sheet; examples: Sheet | undefined },
  model: TableModel,
  run: Run,
): Promise<Job['inputs']> {
  const before = examples && (await blockOf(examples, columns, [], 'even', wholeStretch(examples), run));
  const stackedBlock = async (source: Sheet): Promise<Block> => {
    const block = await blockOf(source, columns, [], 'even', stretch, run);
    return before ? stacked(before, block) : block;
  };
  const block = await stackedBlock(sheet);
  return {
    ...block,
    expected: (await stackedBlock(expected)).data,
    periods: model.clock.periods,
    ordered: sheet.ordered,
    grouped: sheet.isGrouped,
    donorRows: (before ?? block).shape[0],
  };
}

function stacked(top: Block, bottom: Block): Block {
  const [[above], [below, , width]] = [top.shape, bottom.shape];
  const [data, times] = [new Float32Array((above + below) * width), new Float64Array(above + below)];
  for (let n = 0; n < width; n++) {
    data.set(top.data.subarray(n * above, (n + 1) * above), n * (above + below));
    data.set(bottom.data.subarray(n * below, (n + 1) * below), n * (above + below) + above);
  }
  times.set(top.times);
  times.set(bottom.times, above);
  const starts = [...top.starts, ...bottom.starts.slice(1).map((start) => above + start)];
  return { ...bottom, data, times, starts, shape: [above + below, 1, width] };
}

/** The stretch is the end of each column of `block`. */
function takeFeatures(
  features: Float32Array[],
  block: FloatArray,
  { columns, members, stretch }: Part,
  gaps: readonly Gaps[],
): void {
  columns.slice(0, members).forEach(({ variable, feature }, n) => {
    const [{ rows }, offset] = [gaps[variable], ((n + 1) * block.length) / columns.length - stretch.to];
    for (let k = firstFrom(rows, stretch.first); k < rows.length && rows[k] < stretch.end; k++) {
      features[variable][feature * rows.length + k] = block[offset + rows[k]];
    }
  });
}

/** A copy of variable number `n`, with a draw in its gaps. It keeps its kind and its bounds, as the expected fill does. */
async function decode(
  drawn: Float32Array,
  n: number,
  { sheet, gaps, columns }: Filled,
  settings: TableSettings,
  run: Run,
): Promise<FloatArray> {
  const [{ model: coding }, { rows }, { filled, levels }] = [sheet.variables[n], gaps[n], columns[n]];
  const [decoder, features] = [decoderOf(coding, settings.limits), new Float64Array(coding.features.length)];
  const values = columns[n].values.slice();
  const decodeAll = (start: number, end: number): void => {
    for (let k = start; k < end; k++) {
      coding.features.forEach(({ even }, c) => (features[c] = restore(even, drawn[c * rows.length + k])));
      values[rows[k]] = decoder(features);
    }
  };
  await run.inSlices(rows.length, decodeAll, 4 * features.length);
  keepSegmentsRising([values], sheet, n, filled);
  await finish({ values, filled, levels }, coding, settings, run);
  return values;
}
