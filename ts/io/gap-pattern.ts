import { entryCount } from '../base/tensor.js';

/** How the gaps lie. The arrays have an entry for each axis. */
export interface GapPattern {
  /**
   * What most gaps are part of: whole `slices` (a lost frame), whole `tubes` (a dead pixel, a lost line), `blocks` of
   * neighbours, or none of those (`scattered`).
   */
  kind: 'none' | 'all' | 'scattered' | 'blocks' | 'tubes' | 'slices';
  /** The number of indices of the axis at which nothing is observed. */
  emptySlices: number[];
  /** The number of lines along the axis in which nothing is observed. */
  emptyTubes: number[];
  /** The mean length of a run of gaps along the axis. */
  meanRun: number[];
  /** The same in words. */
  summary: string;
}

interface AxisCounts {
  emptySlices: number;
  emptyTubes: number;
  runs: number;
}

/** Lines shorter than this, such as a pixel's colours, say nothing about the pattern. */
const SHORTEST_TUBE = 5;

function countAlong(gaps: Uint8Array, length: number, stride: number): AxisCounts {
  const emptySlice = new Uint8Array(length).fill(1);
  const emptyTube = new Uint8Array(stride);
  let [emptyTubes, runs] = [0, 0];
  for (let position = 0; position < gaps.length;) {
    for (let index = 0; index < length; index++) {
      let all = 1;
      for (let tube = 0; tube < stride; tube++, position++) {
        const gap = gaps[position];
        all &= gap;
        emptyTube[tube] = index ? emptyTube[tube] & gap : gap;
        runs += index ? gap & ~gaps[position - stride] : gap;
      }
      emptySlice[index] &= all;
    }
    for (let tube = 0; tube < stride; tube++) emptyTubes += emptyTube[tube];
  }
  return { emptySlices: emptySlice.reduce((sum, empty) => sum + empty, 0), emptyTubes, runs };
}

function largest(values: readonly number[]): { axis: number; value: number } {
  const value = Math.max(...values);
  return { axis: values.indexOf(value), value };
}

/** `gaps` is 1 at each of the `missing` entries. */
export function gapPattern(
  gaps: Uint8Array,
  missing: number,
  shape: readonly number[],
  axisNames: readonly string[],
): GapPattern {
  const counts = shape.map((length, axis) =>
    missing ? countAlong(gaps, length, entryCount(shape.slice(axis + 1))) : { emptySlices: 0, emptyTubes: 0, runs: 1 },
  );
  const emptySlices = counts.map((count) => count.emptySlices);
  const emptyTubes = counts.map((count) => count.emptyTubes);
  const meanRun = counts.map(({ runs }) => missing / runs);
  const pattern = (kind: GapPattern['kind'], summary: string): GapPattern => ({
    kind,
    emptySlices,
    emptyTubes,
    meanRun,
    summary,
  });
  if (!missing) return pattern('none', 'no gaps');
  if (missing === gaps.length) return pattern('all', 'nothing is observed');

  // Each measure is a share of the gaps, less what independent gaps at the same rate would give.
  const rate = missing / gaps.length;
  const slices = largest(
    shape.map((length, axis) => emptySlices[axis] / length / rate - rate ** (gaps.length / length - 1)),
  );
  if (slices.value > 0.5) {
    return pattern(
      'slices',
      `whole slices: ${emptySlices[slices.axis]} of ${shape[slices.axis]} along ${axisNames[slices.axis]}`,
    );
  }
  const tubes = largest(
    shape.map((length, axis) =>
      length < SHORTEST_TUBE ? 0 : (emptyTubes[axis] * length) / missing - rate ** (length - 1),
    ),
  );
  if (tubes.value > 0.5) {
    return pattern(
      'tubes',
      `whole tubes: ${emptyTubes[tubes.axis]} of ${gaps.length / shape[tubes.axis]} along ${axisNames[tubes.axis]}`,
    );
  }
  const runs = largest(
    shape.map((length, axis) => (length < SHORTEST_TUBE ? 0 : meanRun[axis] * (1 - rate + rate / length))),
  );
  if (runs.value > 1.5) {
    return pattern(
      'blocks',
      `blocks: runs of ${meanRun[runs.axis].toFixed(1)} on average along ${axisNames[runs.axis]}`,
    );
  }
  return pattern('scattered', 'scattered entries');
}
