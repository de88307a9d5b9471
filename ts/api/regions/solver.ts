// One call of `completeRegions` or `completeFrames`: it completes excerpts, and keeps the report of them all.
import { DtnnError } from '../../base/errors.js';
import type { Hints } from '../../base/hints.js';
import type { Region } from '../../base/regions.js';
import { sum } from '../../base/statistics.js';
import { entryCount, unravel } from '../../base/tensor.js';
import { notFinite } from '../../pipeline/input/read.js';
import { UNSEEN } from '../../pipeline/input/warnings.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { outlierWarning, seeksOutliers } from '../../pipeline/output/outliers.js';
import type { Whole } from '../../pipeline/problem.js';
import type { Excerpt } from '../../pipeline/regions/excerpt.js';
import { hintsOf } from '../../pipeline/regions/hints.js';
import type { Margin } from '../../pipeline/regions/margins.js';
import { assemble, findParts, type Gaps, type Part } from '../../pipeline/regions/parts.js';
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

/** Warnings that a part cannot give for the whole: that it has no gaps, or is mostly land, says nothing. */
const OF_THE_WHOLE: readonly Warning['code'][] = ['NOTHING_MISSING', 'MOSTLY_EXCLUDED', 'OUTLIERS'];

export class RegionSolver {
  readonly #options: AutoOptions;
  readonly #run: Run;
  readonly #tally = new Tally();
  readonly #timings = { calibrating: 0, solving: 0 };
  #outliers?: { count: number; first: string };
  /** The gaps with no observation in reach, and the first region that had some. */
  #stranded?: { count: number; region: Region };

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

  /** Tells whether every part had observations to go on. A `setting` without a whole makes its one part all there is. */
  async fill(
    excerpt: Excerpt,
    parts: readonly Part[],
    setting: Pick<Setting, 'hints'> & Partial<Setting>,
    onShare: (share: number) => void,
  ): Promise<boolean> {
    const run = this.#run;
    const sizes = parts.map(({ shape }) => entryCount(shape));
    let isFilled = true;
    for (const [n, part] of parts.entries()) {
      let gaps = 0;
      for (const { core } of part.pieces) gaps += await excerpt.countGaps(core, run);
      const onProgress = ({ fraction }: Progress): void =>
        onShare((sum(sizes.slice(0, n)) + fraction * sizes[n]) / sum(sizes));
      const result = await this.#complete(excerpt, part, setting, onProgress);
      if (result) {
        for (const { place, core } of part.pieces) await excerpt.write({ ...place, data: result.data }, core, run);
        this.#record(result.report, part, gaps, gaps / entryCount(excerpt.bounds.shape));
        if (result.outliers) await this.#countOutliers(result.outliers.data, part, excerpt);
      } else {
        isFilled = false;
        if (gaps > 0) (this.#stranded ??= { count: 0, region: part.pieces[0].region }).count += gaps;
      }
    }
    return isFilled;
  }

  /** Nothing where the part has no observation. */
  async #complete(
    excerpt: Excerpt,
    part: Part,
    { whole, hints }: Pick<Setting, 'hints'> & Partial<Setting>,
    onProgress: (progress: Progress) => void,
  ): Promise<Completion | undefined> {
    const [run, { readExcluded }] = [this.#run, excerpt];
    const data = await assemble(part, (region) => excerpt.read(region, run), run);
    const exclude = readExcluded && (await assemble(part, (region) => readExcluded(region, run), run));
    const tensor = { data, shape: part.shape, hints: whole ? hintsOf(part, hints, whole.shape) : hints };
    try {
      return await completePart(tensor, { ...this.#options, exclude, transfer: true, onProgress }, whole);
    } catch (error) {
      if (!(error instanceof DtnnError) || !whole) throw error;
      if (error.code === 'NOTHING_OBSERVED') return undefined;
      throw (error.code === 'NOT_FINITE' && (await findInfinity(excerpt, part, run))) || error;
    }
  }

  /** The part answers for `gaps`, which are this share of its excerpt. */
  #record(report: Report, part: Part, gaps: number, share: number): void {
    const warnings = report.warnings.filter(
      ({ code }) => !OF_THE_WHOLE.includes(code) && (code !== 'EMPTY_TUBES' || share > UNSEEN.mentioned),
    );
    this.#tally.add({ ...report, warnings }, part, gaps);
    this.#timings.calibrating += report.timings.calibrating;
    this.#timings.solving += report.timings.solving;
  }

  async #countOutliers(flags: Uint8Array, { pieces }: Part, excerpt: Excerpt): Promise<void> {
    for (const { place, core } of pieces) {
      // What is replaced here, the next excerpt does not find again.
      const own = this.#options.outliers === 'replace' ? core : (excerpt.ownPartOf?.(core) ?? core);
      await forEachRow(own, [place, place], this.#run, (from, _, count) => {
        for (let i = from; i < from + count; i++)
          if (flags[i]) (this.#outliers ??= { count: 0, first: indexIn(place, i) }).count++;
      });
    }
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
    if (outliers) summary.warnings.push(outlierWarning(outliers.count, outliers.first, this.#options.outliers, 'auto'));
    if (!isShare && observed === entries && !(outliers && this.#options.outliers === 'replace')) {
      summary.warnings.push({ code: 'NOTHING_MISSING', message: 'No entry is missing, so the result is the input.' });
    }
    return {
      method: 'auto',
      observed,
      filled,
      ...(excluded !== undefined && { excluded }),
      ...(outliers && { outliers: outliers.count }),
      ...summary,
      timings: { preparing: Math.max(total - calibrating - solving, 0), calibrating, solving, total },
    };
  }
}

/** The tensor's own index of a position in a region. */
function indexIn({ start, shape }: Region, position: number): string {
  const index = unravel(position, shape).map((at, axis) => start[axis] + at);
  return `[${index.join(', ')}]`;
}

/** The error for a part's first infinite entry, by its index in the tensor. */
async function findInfinity(excerpt: Excerpt, { pieces }: Part, run: Run): Promise<DtnnError | undefined> {
  for (const { region } of pieces) {
    const data = await excerpt.read(region, run);
    const position = data.findIndex((value) => Math.abs(value) === Infinity);
    if (position >= 0) return notFinite('The tensor', data[position], indexIn(region, position));
  }
  return undefined;
}
