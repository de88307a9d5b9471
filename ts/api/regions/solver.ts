// One call of `completeRegions` or `completeFrames`: it completes excerpts, and keeps the report of them all.
import { DtnnError } from '../../base/errors.js';
import type { Hints } from '../../base/hints.js';
import type { Region } from '../../base/regions.js';
import { sum } from '../../base/statistics.js';
import { entryCount } from '../../base/tensor.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers } from '../../pipeline/output/outliers.js';
import type { Whole } from '../../pipeline/problem.js';
import type { Excerpt } from '../../pipeline/regions/excerpt.js';
import { GapMap } from '../../pipeline/regions/gap-map.js';
import { hintsWithin, type Margin } from '../../pipeline/regions/margins.js';
import { partsOf, type Part } from '../../pipeline/regions/parts.js';
import { forEachRow } from '../../pipeline/regions/rows.js';
import { formatRegion, Tally } from '../../pipeline/regions/tally.js';
import type { Completion, Progress, Report, Warning } from '../../pipeline/result.js';
import type { Run } from '../../pipeline/run.js';
import { completePart } from '../complete.js';

/** The tensor that the excerpts are of, and how they are cut. */
export interface Setting {
  whole: Whole;
  hints: Hints;
  margins: readonly Margin[];
  /** The most entries to solve at once. */
  most: number;
}

/** What became of the entries that the excerpts answered for. */
export interface Counts {
  entries: number;
  gaps: number;
  excluded?: number;
  /** Whether other entries were left to someone else. */
  isShare?: boolean;
}

export class RegionSolver {
  readonly #options: AutoOptions;
  readonly #run: Run;
  readonly #tally = new Tally();
  readonly #timings = { calibrating: 0, solving: 0 };
  #outliers = 0;
  /** The gaps with no observation in reach, and the first region that had some. */
  #stranded?: { count: number; region: Region };

  /** `options` go to the completion of each part. */
  constructor(options: AutoOptions, run: Run) {
    this.#options = options;
    this.#run = run;
  }

  /** The parts that hold the gaps of an excerpt's `core`. */
  async findParts(excerpt: Excerpt, core: Region, { margins, most }: Setting): Promise<Part[]> {
    const map = new GapMap(core, margins);
    if (seeksOutliers(this.#options.outliers)) map.flags.fill(1);
    else await excerpt.locateGaps(map, this.#run);
    return partsOf(map, { margins, bounds: excerpt.bounds, most });
  }

  /** Tells whether every part had observations to go on. A `setting` without a whole makes its one part all there is. */
  async fill(
    excerpt: Excerpt,
    parts: readonly Part[],
    setting: Pick<Setting, 'hints'> & Partial<Setting>,
    onShare: (share: number) => void,
  ): Promise<boolean> {
    const run = this.#run;
    const sizes = parts.map(({ region }) => entryCount(region.shape));
    let isFilled = true;
    for (const [n, { core, region }] of parts.entries()) {
      const gaps = await excerpt.countGaps(core, run);
      const onProgress = ({ fraction }: Progress): void =>
        onShare((sum(sizes.slice(0, n)) + fraction * sizes[n]) / sum(sizes));
      const result = await this.#complete(excerpt, region, setting, onProgress);
      if (result) {
        await excerpt.write({ ...region, data: result.data }, core, run);
        await this.#record(result, { core, region }, gaps);
      } else {
        isFilled = false;
        if (gaps > 0) (this.#stranded ??= { count: 0, region }).count += gaps;
      }
    }
    return isFilled;
  }

  /** Nothing where the region has no observation. */
  async #complete(
    excerpt: Excerpt,
    region: Region,
    { whole, hints }: Pick<Setting, 'hints'> & Partial<Setting>,
    onProgress: (progress: Progress) => void,
  ): Promise<Completion | undefined> {
    const { data, excluded: exclude } = await excerpt.read(region, this.#run);
    const tensor = { data, shape: region.shape, hints: whole ? hintsWithin(hints, region, whole.shape) : hints };
    try {
      return await completePart(tensor, { ...this.#options, exclude, transfer: true, onProgress }, whole);
    } catch (error) {
      if (!(error instanceof DtnnError) || !whole) throw error;
      if (error.code === 'NOTHING_OBSERVED') return undefined;
      if (error.code !== 'NOT_FINITE') throw error;
      throw new DtnnError(error.code, `In the region ${formatRegion(region)}: ${error.message}`, { cause: error });
    }
  }

  async #record({ report, outliers }: Completion, { core, region }: Part, gaps: number): Promise<void> {
    this.#tally.add({ ...report, warnings: report.warnings.filter(holdsOfWhole) }, region, gaps);
    this.#timings.calibrating += report.timings.calibrating;
    this.#timings.solving += report.timings.solving;
    if (!outliers) return;
    await forEachRow(core, [region, region], this.#run, (from, _, count) => {
      this.#outliers += outliers.data.subarray(from, from + count).reduce((total, flag) => total + flag, 0);
    });
  }

  /** Ends the run. */
  finish({ entries, gaps, excluded, isShare }: Counts): Report {
    const { total } = this.#run.finish();
    const { calibrating, solving } = this.#timings;
    const [{ filled }, summary, outliers] = [this.#tally, this.#tally.summary(), this.#outliers];
    const observed = entries - gaps - (excluded ?? 0);
    if (this.#stranded) {
      const { count, region } = this.#stranded;
      const message = `${count} gaps are left as they were: nothing is observed anywhere near them, as in the region ${formatRegion(region)}.`;
      summary.warnings.push({ code: 'FEW_OBSERVATIONS', message });
    }
    if (!isShare && observed === entries && !(outliers > 0 && this.#options.outliers === 'replace')) {
      summary.warnings.push({ code: 'NOTHING_MISSING', message: 'No entry is missing, so the result is the input.' });
    }
    return {
      method: 'auto',
      observed,
      filled,
      ...(excluded !== undefined && { excluded }),
      ...(outliers > 0 && { outliers }),
      ...summary,
      timings: { preparing: Math.max(total - calibrating - solving, 0), calibrating, solving, total },
    };
  }
}

/** That one region has no gaps, or is mostly land, says nothing. */
function holdsOfWhole({ code }: Warning): boolean {
  return code !== 'NOTHING_MISSING' && code !== 'MOSTLY_EXCLUDED';
}
