import { formatShape } from '../../base/tensor.js';
import type { Job, JobOutputs } from '../../core/job.js';
import { checkWasmMemory } from '../../core/memory.js';
import type { CommonOptions } from '../../pipeline/options.js';
import type { Run } from '../../pipeline/run.js';
import { gather } from '../../pipeline/tiles/gather.js';
import { solveTiles } from '../../pipeline/tiles/jobs.js';
import { layoutOf } from '../../pipeline/tiles/layout.js';
import { Tiling, type Tile } from '../../pipeline/tiles/tiling.js';
import type { Method } from '../method.js';

/** A task that takes `data`, `shape` and `seed` in float64, and gives `estimate`, `iterations` and `converged`. */
export interface WholeTensorTask {
  task: string;
  /** The wasm memory that it needs. */
  bytes: number;
  /** Its other inputs. */
  inputs: (run: Run) => Job['inputs'] | Promise<Job['inputs']>;
}

/** A method that solves the whole tensor in one job. `describe` gets n1, n2 and n3. */
export function wholeTensorMethod<Options extends CommonOptions & { method: string }>(
  rules: Method<Options>['rules'],
  describe: (shape: readonly [number, number, number], options: Options) => WholeTensorTask,
): Method<Options> {
  return {
    rules,
    plan(shape, options) {
      const tiling = new Tiling(layoutOf(shape, options.axis));
      const { task, bytes, inputs } = describe(tiling.shape, options);
      const subject = `The method "${options.method}" on ${formatShape(shape)}`;
      checkWasmMemory(bytes, subject, "Use `method: 'auto'`, which works in tiles.");
      return {
        jobs: 1,
        async solve(problem, run) {
          const jobFor = async (tile: Tile): Promise<Job> => {
            const data = await gather(problem, tile, Float64Array, run);
            return { task, inputs: { ...(await inputs(run)), data, shape: tile.shape, seed: problem.seed } };
          };
          let outputs: JobOutputs = {};
          await solveTiles(problem, tiling, run, jobFor, (done) => (outputs = done));
          const [iterations, converged] = [outputs.iterations[0], outputs.converged[0] === 1];
          const rank = 'rank' in outputs ? outputs.rank[0] : undefined;
          return { axis: tiling.layout[2].number, tiles: 1, iterations, converged, rank };
        },
      };
    },
  };
}
