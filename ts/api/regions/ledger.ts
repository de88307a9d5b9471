// The report of one call of `completeRegions` or `completeFrames`, from those of its parts.
import { withOptions } from '../../base/mentions.js';
import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import type { OutlierMode } from '../../pipeline/options.js';
import { outlierWarning } from '../../pipeline/output/outliers.js';
import type { Part } from '../../pipeline/parts/part.js';
import { formatRegion, Tally } from '../../pipeline/parts/tally.js';
import type { Report } from '../../pipeline/result.js';
import type { Run } from '../../pipeline/run.js';

export interface Solved {
  part: Part;
  /** The number that it answers for. */
  gaps: number;
  /** Absent if it had no observation, and is left as it was. */
  report?: Report;
  /** Its bad readings, and the index of one. */
  outliers?: { count: number; first: string };
}

export class Ledger {
  /** Of the entries that are finished. `excluded` is there if any may be. */
  readonly counts: { entries: number; excluded?: number } = { entries: 0 };
  readonly #mode: OutlierMode | undefined;
  readonly #tally = new Tally();
  readonly #seconds = { calibrating: 0, solving: 0 };
  #outliers: Solved['outliers'];
  /** The gaps with no observation in reach, and the first region that had some. */
  #stranded?: { count: number; region: Region };

  constructor(mode: OutlierMode | undefined) {
    this.#mode = mode;
  }

  add(solved: readonly Solved[]): void {
    for (const { part, gaps, report, outliers } of solved) {
      if (outliers) (this.#outliers ??= { ...outliers, count: 0 }).count += outliers.count;
      if (report) {
        this.#tally.add(report, part, gaps);
        this.#seconds.calibrating += report.timings.calibrating;
        this.#seconds.solving += report.timings.solving;
      } else if (gaps > 0) (this.#stranded ??= { count: 0, region: part.pieces[0].region }).count += gaps;
    }
  }

  /** Ends the run. `isShare` says that other entries were left to someone else. */
  finish(run: Run, isShare = false): Report {
    const [{ entries, excluded }, summary, outliers] = [this.counts, this.#tally.summary(), this.#outliers];
    const observed = entries - this.#tally.filled - (this.#stranded?.count ?? 0) - (excluded ?? 0);
    if (!isShare && entries > 0 && observed === 0) {
      throw new DtnnError('NOTHING_OBSERVED', 'Every entry is missing, so there is nothing to fill the gaps from.');
    }
    if (this.#stranded) {
      const { count, region } = this.#stranded;
      const where = `nothing is observed anywhere near them, as in the region ${formatRegion(region)}`;
      summary.warnings.push({ code: 'FEW_OBSERVATIONS', message: `${count} gaps are left as they were: ${where}.` });
    }
    if (outliers)
      summary.warnings.push(withOptions(outlierWarning(outliers.count, outliers.first, this.#mode, 'auto')));
    if (!isShare && observed === entries && !(outliers && this.#mode === 'replace')) {
      summary.warnings.push({ code: 'NOTHING_MISSING', message: 'No entry is missing, so the result is the input.' });
    }
    return {
      method: 'auto',
      observed,
      filled: this.#tally.filled,
      ...(excluded !== undefined && { excluded }),
      ...(outliers && { outliers: outliers.count }),
      ...summary,
      timings: this.#timingsWithin(run.finish().total),
    };
  }

  /** Parts that were solved side by side took less than their sum. */
  #timingsWithin(total: number): Report['timings'] {
    const share = Math.min(total / (this.#seconds.calibrating + this.#seconds.solving) || 1, 1);
    const [calibrating, solving] = [share * this.#seconds.calibrating, share * this.#seconds.solving];
    return { preparing: Math.max(total - calibrating - solving, 0), calibrating, solving, total };
  }
}
