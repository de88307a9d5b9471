import type { Target } from '../../format.js';
import { isMarkerLike } from '../../markers.js';
import { isFloat } from '../../support/dtypes.js';
import { decimalPlaces, roundedText, shortestText } from '../../../table/text/numbers.js';
import { placeOf, type FoldedTable } from '../folded.js';
import type { Entries } from './output.js';

/** A bound, moved outwards to the next number of so many decimals unless it is one. */
export function outwards(value: number, places: number, rounding: Target['rounding'], isSingle: boolean): number {
  if (!rounding) return value;
  const nearest = Number(value.toFixed(Math.min(places, 100)));
  const way = rounding === 'up' ? 1 : -1;
  return way * ((isSingle ? Math.fround(nearest) : nearest) - value) >= 0 ? nearest : nearest + way * 10 ** -places;
}

/** Decides which of a table's cells change, and spells what they become. `index` counts the value columns. */
export class Estimates {
  private readonly table: FoldedTable;
  private readonly entries: Entries;
  private readonly target: Target;
  /** For each value column, the most decimals that a number which stays has; undefined for as many as it takes. */
  private readonly places: (number | undefined)[];
  /** The numbers, such as -9999, that were evidently read as gaps. Where they were not filled, they stay. */
  private readonly markers = new Set<number>();
  /** How the file writes a gap. */
  private readonly gap: string;

  constructor(table: FoldedTable, entries: Entries, target: Target) {
    this.table = table;
    this.entries = entries;
    this.target = target;
    const { frame, layout, values, keys } = table;
    const places = layout.values.map(() => -1);
    const gaps = new Map<string, number>();
    const markerTexts = new Map<number, string>();
    const kept = new Set<number>();
    for (let record = 0, at = 0; record < frame.rows.length; record++) {
      const start = this.startOf(record);
      for (let index = 0; index < places.length; index++) {
        const [original, column] = [values.cells[at++], layout.values[index]];
        const mayMark = original === 0 || isMarkerLike(original);
        if (Number.isNaN(original)) {
          const cell = frame.cell(record, column);
          gaps.set(cell, (gaps.get(cell) ?? 0) + 1);
        } else if (this.equals(start + index, original)) {
          if (mayMark) kept.add(original);
          if (places[index] === values.places || values.words[index]) continue;
          places[index] = Math.max(places[index], decimalPlaces(frame.cell(record, column), values.mark), 0);
        } else if (mayMark && !entries.isGap(start + index)) markerTexts.set(original, frame.cell(record, column));
      }
    }
    // Floats were asked for in a table of whole numbers, which gives no hint of how many decimals matter.
    const isFree = isFloat(target.dtype) && (values.isWhole || values.isBlank);
    this.places = places.map((own) => {
      if (isFree) return undefined;
      // A sensor that never reported is given the decimals of the others.
      return own >= 0 ? own : values.places;
    });

    for (const marker of markerTexts.keys()) if (!kept.has(marker)) this.markers.add(marker);
    // A spreadsheet's error is no way to write a gap.
    const [usual] =
      [...gaps]
        .filter(([text]) => !text.endsWith('!'))
        .sort(([, a], [, b]) => b - a)
        .at(0) ?? [];
    const marker = [...this.markers].at(0);
    this.gap = usual ?? markerTexts.get(marker ?? NaN) ?? (keys[0].columns.length > 0 ? '' : 'NaN');
  }

  /** The position in the tensor of a record's first value. */
  startOf(record: number): number {
    return placeOf(this.table.keys, (key) => key.points[record]) * this.table.layout.values.length;
  }

  /** The new text of a record's value, or undefined if it stays as typed. `start` is the record's `startOf`. */
  change(record: number, start: number, index: number): string | undefined {
    const { values, layout } = this.table;
    const original = values.cells[record * layout.values.length + index];
    const isKept = this.entries.isGap(start + index)
      ? Number.isNaN(original) || this.markers.has(original)
      : this.equals(start + index, original);
    return isKept ? undefined : this.spell(start + index, index);
  }

  spell(position: number, index: number): string {
    const { data, isSingle, isGap } = this.entries;
    const { mark, words } = this.table.values;
    if (isGap(position)) return this.gap;
    const value = Number(data[position]);
    const places = value === this.target.nodata ? undefined : this.places[index];
    const { rounding } = this.target;
    if (words[index] && value !== this.target.nodata)
      return words[index][Number(outwards(value, 0, rounding, isSingle) >= 0.5)];
    const text =
      places === undefined
        ? shortestText(value, isSingle)
        : roundedText(outwards(value, places, rounding, isSingle), places, isSingle);
    return mark === '.' ? text : text.replace('.', mark);
  }

  private equals(position: number, original: number): boolean {
    const { data, isSingle, isGap } = this.entries;
    const value = Number(data[position]);
    return (value === original || (isSingle && value === Math.fround(original))) && !isGap(position);
  }
}
