// Completing the excerpts of one call of `completeRegions` or `completeFrames`.
import { seededRandom } from '../../base/random.js';
import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import { entryCount, unravel } from '../../base/tensor.js';
import type { Lesson } from '../../methods/auto/grid/model.js';
import { requestOf, solveAuto } from '../../methods/auto/index.js';
import type { Request } from '../../methods/auto/route/index.js';
import type { ResolvedAxes } from '../../pipeline/axes.js';
import { checkInput } from '../../pipeline/input/prepare.js';
import { notFinite } from '../../pipeline/input/read.js';
import { UNSEEN } from '../../pipeline/input/warnings.js';
import type { AutoOptions } from '../../pipeline/options.js';
import { seeksOutliers } from '../../pipeline/output/outliers.js';
import { batchesOf, PartProgress, readCrop, writeCrop, type Crop } from '../../pipeline/parts/crops.js';
import type { Excerpt } from '../../pipeline/parts/excerpt.js';
import { axesOfPart } from '../../pipeline/parts/hints.js';
import type { Margin } from '../../pipeline/parts/margins.js';
import type { Part } from '../../pipeline/parts/part.js';
import { assemble, findParts, type Gaps } from '../../pipeline/parts/parts.js';
import { forEachRow } from '../../pipeline/parts/rows.js';
import { OF_A_PLACE } from '../../pipeline/parts/tally.js';
import { describeWraps } from '../../pipeline/parts/wrap.js';
import type { Completion, Progress, Warning } from '../../pipeline/result.js';
import { Run } from '../../pipeline/run.js';
import { handBack } from '../hand-back.js';
import { takeIn } from '../intake.js';
import type { Solved } from './ledger.js';

/** The tensor that the excerpts are of, and how they are cut. */
export interface Setting {
  whole: readonly number[];
  axes: ResolvedAxes;
  margins: readonly Margin[];
  /** The most entries to solve at once. */
  most: number;
  /** Warnings that are of no concern here. */
  unsaid?: readonly Warning['code'][];
}

/** Warnings that a part cannot give for the whole: that it has no gaps, or is mostly land, says nothing. */
const OF_THE_WHOLE: readonly Warning['code'][] = ['NOTHING_MISSING', 'MOSTLY_EXCLUDED', 'OUTLIERS'];

/** What became of the parts of an excerpt, and all that has been learned so far. */
export interface Filled {
  solved: Solved[];
  lessons: readonly Lesson[];
}

type Scope = Pick<Setting, 'axes'> & Partial<Setting>;

export class RegionSolver {
  readonly #options: AutoOptions;
  readonly #request: Request;
  readonly #run: Run;

  /** `options` go to the completion of each part. */
  constructor(options: AutoOptions, run: Run) {
    this.#options = options;
    this.#request = requestOf(options);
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

  /**
   * Fills the parts of an excerpt. A `scope` without a whole makes its one part all there is. `precedents` were learned
   * on earlier excerpts.
   */
  async fill(
    excerpt: Excerpt,
    parts: readonly Part[],
    scope: Scope,
    onShare: (share: number) => void,
    precedents: readonly Lesson[] = [],
  ): Promise<Filled> {
    const progress = new PartProgress(parts);
    const [solved, lessons] = [[] as Solved[], new Set(precedents)];
    const items = parts.map((part) => ({ part }));
    // The first goes alone, so that the others can follow its lessons.
    for (const batch of [items.slice(0, 1), ...batchesOf(items.slice(1))]) {
      const known = [...lessons];
      const crops: Crop[] = [];
      for (const { part } of batch) crops.push(await readCrop(excerpt, part, this.#run));
      const results = await Promise.all(
        crops.map((crop) =>
          this.#complete(excerpt, crop, scope, known, ({ fraction }) => onShare(progress.advance(crop.part, fraction))),
        ),
      );
      for (const [n, result] of results.entries()) {
        for (const lesson of result?.lessons ?? []) lessons.add(lesson);
        solved.push(await this.#write(excerpt, crops[n], result?.completion, scope));
      }
    }
    return { solved, lessons: [...lessons] };
  }

  /** Nothing where the part has no observation. */
  async #complete(
    excerpt: Excerpt,
    { part, data, excluded }: Crop,
    { whole, axes }: Scope,
    precedents: readonly Lesson[],
    onProgress: (progress: Progress) => void,
  ): Promise<{ completion: Completion; lessons?: readonly Lesson[] } | undefined> {
    const options = {
      ...this.#options,
      ...this.#drawingOf(excerpt, part),
      exclude: excluded,
      transfer: false,
      onProgress,
    };
    const run = new Run(options, this.#run);
    try {
      const input = checkInput({ data, shape: part.shape, hints: axesOfPart(part, axes) }, options);
      const intake = await takeIn({ ...input, own: data }, options, run);
      const readEarlier = intake.problem.draws > 0 ? excerpt.readEarlier?.bind(excerpt) : undefined;
      const earlier = readEarlier && (await assemble(part, (region) => readEarlier(region, run), run));
      const outcome = await solveAuto({ ...intake.problem, whole, earlier }, this.#request, run, precedents);
      return { completion: await handBack('auto', intake, outcome, options, run), lessons: outcome.lessons };
    } catch (error) {
      if (!(error instanceof DtnnError) || !whole) throw error;
      if (error.code === 'NOTHING_OBSERVED') return undefined;
      throw (error.code === 'NOT_FINITE' && (await findInfinity(excerpt, part, this.#run))) || error;
    } finally {
      run.close();
    }
  }

  /** Parts must not repeat each other's noise. Chroma that is stored apart could not copy from where the luma does. */
  #drawingOf({ grain = [] }: Excerpt, { pieces }: Part): Pick<AutoOptions, 'fill' | 'seed'> {
    const { fill, seed = 0 } = this.#options;
    if (fill !== 'realistic') return {};
    if (entryCount(grain) > 1) return { fill: 'expected' };
    return {
      seed: pieces[0].core.start.reduce((mixed, index) => Math.floor(2 ** 32 * seededRandom(mixed + index)()), seed),
    };
  }

  async #write(excerpt: Excerpt, { part, gaps }: Crop, result: Completion | undefined, scope: Scope): Promise<Solved> {
    if (!result) return { part, gaps };
    await writeCrop(excerpt, part, result.data, this.#run);
    // Its indices are not the tensor's, and the full-sized layer has the same to tell.
    const isCoarse = entryCount(excerpt.grain ?? []) > 1;
    const unsaid = [...OF_THE_WHOLE, ...(scope.unsaid ?? []), ...(isCoarse ? OF_A_PLACE : [])];
    if (gaps <= UNSEEN.mentioned * entryCount(excerpt.bounds.shape)) unsaid.push('EMPTY_TUBES');
    const warnings = result.report.warnings.filter(({ code }) => !unsaid.includes(code));
    const outliers = result.outliers && (await this.#findOutliers(result.outliers.data, part, excerpt));
    const regions = part.pieces.map(({ region }) => region);
    const route = [...(result.report.route ?? []), ...describeWraps(regions, scope.axes)];
    return { part, gaps, report: { ...result.report, warnings, route }, outliers };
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
