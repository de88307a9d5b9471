import { range, spread } from '../collections.js';
import { whereIs, type Field, type Records } from '../records.js';
import { kindOfColumn, type CellKind } from './kinds.js';
import { isGap } from './numbers.js';
import { SAMPLE_ROWS, Texts } from './texts.js';

/** By its tag, since `instanceof` fails for a date from another realm. */
export function isDate(cell: unknown): cell is Date {
  return Object.prototype.toString.call(cell) === '[object Date]';
}

/** Empty for a gap, and for what has no text, such as an object. */
export function textOf(cell: unknown, isInstant = false): string {
  if (typeof cell === 'string') return cell.trim();
  if (typeof cell === 'number') return Number.isNaN(cell) ? '' : isInstant ? textOf(new Date(cell)) : String(cell);
  if (typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  return isDate(cell) && !Number.isNaN(cell.getTime()) ? cell.toISOString() : '';
}

/** A field's cell for a text, of the type that its other cells have. */
export function cellFor(text: string, like: unknown, isInstant = false): unknown {
  if (isDate(like)) return new Date(text);
  if (typeof like === 'number') return isInstant ? Date.parse(text) : Number(text);
  return typeof like === 'bigint' ? BigInt(text) : text;
}

/** Some or all of the records as text. */
export class RecordTexts extends Texts {
  readonly kinds: readonly CellKind[];

  /** The fields that are `hidden` seem empty, so that nothing is found in them. */
  constructor(
    private readonly records: Records,
    private readonly hidden: ReadonlySet<number>,
    private readonly chosen?: readonly number[],
  ) {
    super(
      chosen?.length ?? records.count,
      records.fields.map(({ name }) => name),
    );
    const sample = spread(chosen ?? range(records.count), SAMPLE_ROWS);
    this.kinds = records.fields.map((field, column) => (hidden.has(column) ? 'empty' : kindOfField(field, sample)));
  }

  cell(record: number, column: number): string {
    const { cells, isInstant } = this.records.fields[column];
    return textOf(cells[this.chosen?.[record] ?? record], isInstant);
  }

  where(record: number): string {
    return whereIs(this.records, this.chosen?.[record] ?? record);
  }

  only(records: readonly number[]): RecordTexts {
    return records.length === this.size ? this : new RecordTexts(this.records, this.hidden, records);
  }
}

function kindOfField({ cells, isInstant }: Field, sample: readonly number[]): CellKind {
  return kindOfColumn(sample.map((record) => textOf(cells[record], isInstant)).filter((cell) => !isGap(cell)));
}
