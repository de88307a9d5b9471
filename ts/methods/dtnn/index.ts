import { DtnnError } from '../../base/errors.js';
import { operand } from '../../base/operand.js';
import {
  callback,
  either,
  flag,
  integer,
  nonNegative,
  numberWhere,
  oneOf,
  positive,
  tensor,
} from '../../base/rules.js';
import { formatShape } from '../../base/tensor.js';
import type { Job, JobOutputs } from '../../core/job.js';
import { checkWasmMemory } from '../../core/memory.js';
import type { DtnnOptions } from '../../pipeline/options.js';
import type { Problem } from '../../pipeline/problem.js';
import type { DtnnHistory, DtnnModel } from '../../pipeline/result.js';
import type { Run } from '../../pipeline/run.js';
import { gather } from '../../pipeline/tiles/gather.js';
import { solveTiles, tileSeed } from '../../pipeline/tiles/jobs.js';
import { layoutOf } from '../../pipeline/tiles/layout.js';
import { Tiling, type Tile } from '../../pipeline/tiles/tiling.js';
import type { Method, Outcome, Solver } from '../method.js';
import { fromColumnMajor, readColumnMajor, readRowMajor } from '../operand.js';
import { STOPPING_RULES } from '../stopping.js';
import { defaultRank, dtnnSettings, presetOf, PRESETS, unshiftedScale } from './settings.js';

/** In the order of the enums in `cpp/boundary/dtnn.cpp`. */
const STARTS = ['smooth', 'linear', 'random'];
const CODINGS = ['nuclear', 'l1', 'l12'];

export const dtnn: Method<DtnnOptions> = {
  rules: {
    solver: oneOf('factored', 'exact'),
    preset: oneOf(...Object.keys(PRESETS)),
    coding: oneOf(...CODINGS),
    atoms: integer(1, 1e6),
    rank: integer(1, 1e6),
    beta: positive,
    betaGrowth: either(positive, callback),
    rhoZ: nonNegative,
    rhoD: nonNegative,
    rhoX: nonNegative,
    momentum: numberWhere('a number from 0 up to, but not, 1', (value) => value >= 0 && value < 1),
    holdDictionary: integer(0, 1e6),
    holdEstimate: integer(0, 1e6),
    ...STOPPING_RULES,
    start: either(oneOf(...STARTS), tensor),
    dictionary: either(oneOf('tubes', 'random'), tensor),
    codes: tensor,
    tile: integer(2, 1e6),
    overlap: integer(0, 1e6),
    model: flag,
    history: flag,
  },
  plan,
};

function plan(shape: readonly number[], options: DtnnOptions): Solver {
  checkCombination(options);
  const preset = presetOf(options);
  const { tile: size = Infinity, overlap = Math.floor(size / 8), start = 'smooth' } = options;
  const { dictionary = preset.dictionary ?? 'tubes' } = options;
  const layout = layoutOf(shape, options.axis);
  const tiling = new Tiling(
    layout,
    [0, 1].map(() => ({ size, overlap })),
  );
  const [rows, cols, depth] = tiling.shape;

  const givenStart = typeof start === 'object' ? operand('start', start, shape) : undefined;
  const givenDictionary =
    typeof dictionary === 'object' ? operand('dictionary', dictionary, [depth, options.atoms]) : undefined;
  const knownAtoms = givenDictionary?.view.shape[1] ?? options.atoms;
  const givenCodes = options.codes && operand('codes', options.codes, [rows, cols, knownAtoms]);
  const atoms = givenCodes?.view.shape[2] ?? knownAtoms ?? 5 * depth;

  const exact = options.solver === 'exact';
  const Type = exact ? Float64Array : Float32Array;
  const side = Math.min(rows, cols);
  const rank = Math.min(side, options.rank ?? defaultRank(side, options));
  const entries = rows * cols * (atoms + 8 * depth + 24) + atoms * (depth + rank * cols) + (exact ? 6 * side ** 2 : 0);
  checkWasmMemory(
    entries * Type.BYTES_PER_ELEMENT,
    `DTNN on ${formatShape(tiling.shape)} with ${atoms} atoms`,
    "Use `method: 'auto'`, or set a small `tile` or fewer `atoms`.",
  );

  const settings = {
    ...dtnnSettings(options),
    exact,
    atoms,
    rank,
    coding: CODINGS.indexOf(options.coding ?? 'nuclear'),
    startKind: STARTS.indexOf(start as string),
    randomDictionary: dictionary === 'random',
    model: options.model ?? false,
  };

  const solve = async (posed: Problem, run: Run): Promise<Outcome> => {
    const rescales = preset.unshifted && !options.range;
    const problem = rescales ? { ...posed, scale: unshiftedScale(posed.scale, rows, cols) } : posed;
    const scale = { ...problem.scale, lowest: -Infinity, highest: Infinity };
    const firstEstimate = givenStart && { values: await readRowMajor(givenStart, run), scale };
    const given = {
      dictionary: givenDictionary && (await readColumnMajor(givenDictionary, run)),
      codes: givenCodes && (await readColumnMajor(givenCodes, run)),
    };
    const jobFor = async (tile: Tile): Promise<Job> => ({
      task: 'dtnn',
      inputs: {
        ...settings,
        ...given,
        shape: tile.shape,
        channels: tile.channels,
        seed: tileSeed(problem.seed, tile.index),
        fallback: problem.scale.median,
        data: await gather(problem, tile, Type, run),
        start: firstEstimate && (await gather(firstEstimate, tile, Type, run)),
      },
    });

    const tally = { iterations: 0, converged: true };
    let last: JobOutputs = {};
    await solveTiles(problem, tiling, run, jobFor, (outputs) => {
      tally.iterations = Math.max(tally.iterations, outputs.iterations[0]);
      tally.converged &&= outputs.converged[0] === 1;
      last = outputs;
    });
    const extras = {
      ...(options.model && { model: await modelOf(last, tiling.shape, problem, run) }),
      ...(options.history && { history: historyOf(last) }),
    };
    return { axis: layout[2].number, tiles: tiling.count, ...tally, extras };
  };

  return { jobs: tiling.count, alwaysRuns: Boolean(options.model) || options.history, solve };
}

function checkCombination({ tile, overlap, codes, model, history, rank, solver }: DtnnOptions): void {
  const refuse = (message: string): never => {
    throw new DtnnError('INVALID_OPTION', message);
  };
  const wholeOnly = Object.entries({ codes, model, history }).find(([, value]) => value);
  if (tile !== undefined && wholeOnly)
    refuse(`The option \`${wholeOnly[0]}\` needs one model, but \`tile\` makes many.`);
  if (overlap !== undefined && !(overlap < (tile ?? 0))) refuse('The option `overlap` needs a `tile` that is larger.');
  if (rank !== undefined && solver === 'exact') refuse("The option `rank` belongs to `solver: 'factored'`.");
}

async function modelOf(
  outputs: JobOutputs,
  [rows, cols, depth]: number[],
  problem: Problem,
  run: Run,
): Promise<DtnnModel> {
  const atoms = outputs.dictionary.length / depth;
  const { data, shape } = await fromColumnMajor(outputs.dictionary, [depth, atoms], run);
  return {
    dictionary: { data: Float64Array.from(data), shape },
    codes: await fromColumnMajor(outputs.codes, [rows, cols, atoms], run),
    offset: problem.scale.offset,
    scale: problem.scale.span,
  };
}

/** The core writes the five figures of each iteration in turn. */
function historyOf({ history }: JobOutputs): DtnnHistory {
  const [beta, objective, codesChange, dictionaryChange, estimateChange] = [0, 1, 2, 3, 4].map((figure) =>
    Array.from({ length: history.length / 5 }, (_, iteration) => history[5 * iteration + figure]),
  );
  return { objective, beta, codesChange, dictionaryChange, estimateChange };
}
