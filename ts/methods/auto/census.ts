// From the drafts' errors on hidden entries to the error in the gaps.
import type { JobOutputs } from '../../core/job.js';

/** As `GapKind` in `cpp/blend/hold_out.h`. */
export const [SCATTERED, HOLE] = [0, 1];
const KINDS = [SCATTERED, HOLE];

/** Fewer hidden entries than this say nothing. */
const MIN_HIDDEN = 30;

/** Tiles differ in error a hundredfold, so each tile's error counts for that tile's gaps. */
export class Census {
  /** Totals for each kind of gap. */
  readonly gaps = [0, 0];
  readonly hidden = [0, 0];
  readonly draftErrors = [0, 0];
  /** The most rounds that any tile's draft took. */
  rounds = 0;
  /** The totals for each kind and each tile. */
  readonly #tiles: Record<'gaps' | 'hidden' | 'draftErrors', Float64Array>[];

  constructor(tiles: number) {
    const perTile = (): Float64Array => new Float64Array(tiles);
    this.#tiles = KINDS.map(() => ({ gaps: perTile(), hidden: perTile(), draftErrors: perTile() }));
  }

  /** Once for each tile. */
  addGaps(tile: number, outputs: JobOutputs): void {
    this.#add('gaps', tile, outputs);
    this.rounds = Math.max(this.rounds, outputs.rounds[0]);
  }

  /** For each job on a tile. */
  addScores(tile: number, outputs: JobOutputs): void {
    this.#add('hidden', tile, outputs);
    this.#add('draftErrors', tile, outputs);
  }

  /** For each kind of gap, the kind of hidden entries that speaks for it: its own, if there are enough. */
  sources(): number[] | undefined {
    const sources = KINDS.map((kind) => (this.hidden[kind] >= MIN_HIDDEN ? kind : 1 - kind));
    return this.hidden[sources[0]] >= MIN_HIDDEN ? sources : undefined;
  }

  /** The mean over all gaps of a figure that depends on their kind. */
  meanOverGaps(figure: (kind: number) => number): number {
    const total = this.gaps[SCATTERED] + this.gaps[HOLE];
    if (total === 0) return figure(SCATTERED);
    return KINDS.reduce((sum, kind) => sum + (this.gaps[kind] > 0 ? (figure(kind) * this.gaps[kind]) / total : 0), 0);
  }

  /** The mean squared error in the gaps, given the blend's as a share of the draft's; null if it cannot be told. */
  expectedError(gains: readonly number[]): number | null {
    const sources = this.sources();
    if (!sources) return null;
    return this.meanOverGaps((kind) => {
      const { hidden, draftErrors } = this.#tiles[sources[kind]];
      const overall = this.draftErrors[sources[kind]] / this.hidden[sources[kind]];
      const errorOf = (tile: number): number => (hidden[tile] > 0 ? draftErrors[tile] / hidden[tile] : overall);
      const sum = this.#tiles[kind].gaps.reduce((total, gaps, tile) => total + gaps * errorOf(tile), 0);
      return gains[kind] * (this.gaps[kind] > 0 ? sum / this.gaps[kind] : overall);
    });
  }

  #add(figure: 'gaps' | 'hidden' | 'draftErrors', tile: number, outputs: JobOutputs): void {
    for (const kind of KINDS) {
      this[figure][kind] += outputs[figure][kind];
      this.#tiles[kind][figure][tile] += outputs[figure][kind];
    }
  }
}
