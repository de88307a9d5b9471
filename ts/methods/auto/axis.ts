// Which axis is the tube.
import type { Problem } from '../../pipeline/problem.js';
import type { Run } from '../../pipeline/run.js';
import { inOrder } from '../../pipeline/tiles/jobs.js';
import { axesOf, layoutOf, type Axis, type Layout } from '../../pipeline/tiles/layout.js';
import { Tiling } from '../../pipeline/tiles/tiling.js';
import { AXIS_RECIPE, type EffortLevel } from './effort.js';
import { sampleOf } from './sample.js';
import { tileJob } from './tile-job.js';

const SAMPLE_ENTRIES = 28 ** 3;
const MAX_SAMPLE_SIDE = 128;
/** More rounds of samples are taken while the choice is in doubt by more than this many decibels. */
const DOUBT = 0.2;

/** Longest first. With that order, a transposed input makes the same tiles as the original. */
function byLength(axes: readonly Axis[]): Axis[] {
  return [...axes].sort((a, b) => b.length - a.length);
}

function layoutAlong(tube: Axis, axes: readonly Axis[]): Layout {
  const [rows, cols, channels] = byLength(axes.filter((_, i) => i !== axes.indexOf(tube)));
  return [rows, cols, tube, channels];
}

export function givenLayout(shape: readonly number[], axis: number): Layout {
  const layout = layoutOf(shape, axis);
  return layoutAlong(layout[2], layout);
}

/** Tries each of the three longest axes as the tube, on a few small blocks. The best comes first, then any close to it. */
export async function rankLayouts(problem: Problem, effort: EffortLevel, run: Run): Promise<Layout[]> {
  const { axisSamples: samples, axisMargin } = effort;
  const [first, second, third, fourth] = byLength(axesOf(problem.shape));
  const axes = [first, second, third, fourth] as const;
  if (second.length === 1) return [axes];

  const depth = Math.min(third.length, Math.round(Math.cbrt(SAMPLE_ENTRIES)));
  const cols = Math.min(second.length, MAX_SAMPLE_SIDE, Math.round(Math.sqrt(SAMPLE_ENTRIES / depth)));
  const rows = Math.min(MAX_SAMPLE_SIDE, Math.round(SAMPLE_ENTRIES / depth / cols));
  const blocks = new Tiling(
    axes,
    [rows, cols, depth, 1].map((size) => ({ size, overlap: 0 })),
  );
  const sample = await sampleOf(problem, blocks, run);

  /** For each sample, the error of each axis in decibels. */
  const errors: number[][] = [];
  const blindShares: number[] = [];
  for (let round = 0; round < effort.axisRounds && (round === 0 || doubt(errors) > DOUBT); round++) {
    const first = round * samples;
    await inOrder(
      samples,
      run,
      async (n) =>
        run.lane.run(await tileJob('autoAxes', problem, sample.tile(first + n), first + n, { ...AXIS_RECIPE }, run)),
      (outputs) => {
        errors.push(Array.from(outputs.errors, (error) => 10 * Math.log10(error + 1e-9)));
        blindShares.push(outputs.blindShare[0]);
        run.advance(errors.length / (errors.length + samples));
      },
    );
  }
  // Outages that outlast a block cannot be tried in it. In a table of long series, only the other series can fill them.
  if (third.length === 1 && first.length > 4 * second.length && mean(blindShares) > 0.5)
    return [layoutAlong(second, axes)];
  const best = leader(errors);
  const close = [0, 1, 2].filter(
    (axis) => axisMargin > 0 && axis !== best && mean(errors.map((error) => error[axis] - error[best])) < axisMargin,
  );
  return [best, ...close].map((axis) => layoutAlong(axes[axis], axes));
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The axis of least error. With nothing to tell them apart, the shortest. */
function leader(errors: number[][]): number {
  const means = [0, 1, 2].map((axis) => mean(errors.map((error) => error[axis])));
  return means.lastIndexOf(Math.min(...means));
}

/** By how much another axis could plausibly beat the leader: two standard errors, less the lead. */
function doubt(errors: number[][]): number {
  const best = leader(errors);
  const doubts = [0, 1, 2].map((axis) => {
    const leads = errors.map((error) => error[axis] - error[best]);
    const lead = mean(leads);
    return 2 * Math.sqrt(mean(leads.map((value) => (value - lead) ** 2)) / (leads.length - 1)) - lead;
  });
  return Math.max(...doubts);
}
