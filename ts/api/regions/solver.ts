// Completing the excerpts of one call of `completeRegions` or `completeFrames`.
import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import { sum } from '../../base/statistics.js';
import { entryCount, unravel } from '../../base/tensor.js';
import type { ResolvedAxes } from '../../pipeline/axes.js';
import { notFinite } from '../../pipeline/input/read.js';
import { UNSEEN } from '../../pipeline/input/warnings.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers } from '../../pipeline/output/outliers.js';
import type { Whole } from '../../pipeline/problem.js';
import type { Excerpt } from '../../pipeline/parts/excerpt.js';
import { axesOfPart } from '../../pipeline/parts/hints.js';
import type { Margin } from '../../pipeline/parts/margins.js';
import type { Part } from '../../pipeline/parts/part.js';
import { assemble, findParts, type Gaps } from '../../pipeline/parts/parts.js';
import { forEachRow } from '../../pipeline/parts/rows.js';
import { OF_A_PLACE } from '../../pipeline/parts/tally.js';
import type { Completion, Progress, Warning } from '../../pipeline/result.js';
import type { Run } from '../../pipeline/run.js';
import { completePart } from '../complete.js';
import type { Solved } from './ledger.js';

/** The tensor that the excerpts are of, and how they are cut. */
export interface Setting {
  whole: Whole;
  axes: ResolvedAxes;
  margins: readonly Margin[];
  /** The most entries to solve at once. */
  most: number;
  /** Warnings that are of no concern here. */
  unsaid?: readonly Warning['code'][];
}

/** Warnings that a part cannot give for the whole: that it has no gaps, or is mostly land, says nothing. */
const OF_THE_WHOLE: readonly Warning['code'][] = ['NOTHING_MISSING', 'MOSTLY_EXCLUDED', 'OUTLIERS'];

export class RegionSolver {
  readonly #options: AutoOptions;
  readonly #run: Run;

  /** `options` go to the completion of each part. */
  constructor(options: AutoOptions, run: Run) {
    this.#options = options;
    this.#run = run;
  }

  /** The parts that hold the gaps of an excerpt's `core`. Bad readings may lie anywhere. */
  findParts(excerpt: Excerpt, core: Region, { margins, most }: Setting): Promise<Part[]> {
    const everywhere: Gaps = {
      locateGaps: (map) => Promise.resolve(void map.flags.fill(1)),
      countGaps: (region) => Promise.resolve(entryCount(region.shape)),
    };
    const gaps = seeksOutliers(this.#options.outliers) ? everywhere : excerpt;
    return findParts(gaps, core, { margins, bounds: excerpt.bounds, most }, this.#run);
  }

  /** Fills the parts of an excerpt. A `setting` without a whole makes its one part all there is. */
  async fill(
    excerpt: Excerpt,
    parts: readonly Part[],
    setting: Pick<Setting, 'axes'> & Partial<Setting>,
    onShare: (share: number) => void,
  ): Promise<Solved[]> {
    const run = this.#run;
    const sizes = parts.map(({ shape }) => entryCount(shape));
    // Its indices are not the tensor's, and the full-sized layer has the same to tell.
    const isCoarse = entryCount(excerpt.grain ?? []) > 1;
    const solved: Solved[] = [];
    for (const [n, part] of parts.entries()) {
      let gaps = 0;
      for (const { core } of part.pieces) gaps += await excerpt.countGaps(core, run);
      const onProgress = ({ fraction }: Progress): void =>
        onShare((sum(sizes.slice(0, n)) + fraction * sizes[n]) / sum(sizes));
      const result = await this.#complete(excerpt, part, setting, onProgress);
      if (!result) {
        solved.push({ part, gaps });
        continue;
      }
      for (const { place, core } of part.pieces) await excerpt.write({ ...place, data: result.data }, core, run);
      const unsaid = [...OF_THE_WHOLE, ...(setting.unsaid ?? []), ...(isCoarse ? OF_A_PLACE : [])];
      if (gaps <= UNSEEN.mentioned * entryCount(excerpt.bounds.shape)) unsaid.push('EMPTY_TUBES');
      const warnings = result.report.warnings.filter(({ code }) => !unsaid.includes(code));
      const outliers = result.outliers && (await this.#findOutliers(result.outliers.data, part, excerpt));
      solved.push({ part, gaps, report: { ...result.report, warnings }, outliers });
    }
    return solved;
  }

  /** Nothing where the part has no observation. */
  async #complete(
    excerpt: Excerpt,
    part: Part,
    { whole, axes }: Pick<Setting, 'axes'> & Partial<Setting>,
    onProgress: (progress: Progress) => void,
  ): Promise<Completion | undefined> {
    const [run, { readExcluded }] = [this.#run, excerpt];
    const data = await assemble(part, (region) => excerpt.read(region, run), run);
    const exclude = readExcluded && (await assemble(part, (region) => readExcluded(region, run), run));
    const tensor = { data, shape: part.shape, hints: axesOfPart(part, axes) };
    try {
      return await completePart(tensor, { ...this.#options, exclude, transfer: true, onProgress }, whole, run);
    } catch (error) {
      if (!(error instanceof DtnnError) || !whole) throw error;
      if (error.code === 'NOTHING_OBSERVED') return undefined;
      throw (error.code === 'NOT_FINITE' && (await findInfinity(excerpt, part, run))) || error;
    }
  }

  async #findOutliers(flags: Uint8Array, { pieces }: Part, excerpt: Excerpt): Promise<Solved['outliers']> {
    let found: Solved['outliers'];
    for (const { place, core } of pieces) {
      // What is replaced here, the next excerpt does not find again.
      const own = this.#options.outliers === 'replace' ? core : (excerpt.ownPartOf?.(core) ?? core);
      await forEachRow(own, [place, place], this.#run, (from, _, count) => {
        for (let i = from; i < from + count; i++)
          if (flags[i]) (found ??= { count: 0, first: indexIn(place, i, excerpt) }).count++;
      });
    }
    return found;
  }
}

/** The tensor's own index of a position in a region. */
function indexIn({ start, shape }: Region, position: number, { grain }: Excerpt): string {
  const index = unravel(position, shape).map((at, axis) => (start[axis] + at) * (grain?.[axis] ?? 1));
  return `[${index.join(', ')}]`;
}

/** The error for a part's first infinite entry, by its index in the tensor. */
async function findInfinity(excerpt: Excerpt, { pieces }: Part, run: Run): Promise<DtnnError | undefined> {
  for (const { region } of pieces) {
    const data = await excerpt.read(region, run);
    const position = data.findIndex((value) => Math.abs(value) === Infinity);
    if (position >= 0) return notFinite('The tensor', data[position], indexIn(region, position, excerpt));
  }
  return undefined;
}
