// Parquet, by hyparquet. A file is written again with its own schema, and the cells that stay keep their stored values.
import { gunzipSync } from 'fflate';
import {
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type FileMetaData,
  type ParquetReadOptions,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { parquetWriteBuffer, schemaFromColumnData, type BasicType } from 'hyparquet-writer';
import { quoted } from '../../../table/messages.js';
import { isDate } from '../../../table/text/record-texts.js';
import { malformed } from '../../support/refusals.js';
import { unzstd } from '../../support/zstd.js';
import type { EditedColumn } from './edition.js';
import { checkReadable } from './parquet-checks.js';
import { cellText } from './plain-text.js';
import type { TypedFormat } from './typed-format.js';

const COMPRESSORS: ParquetReadOptions['compressors'] = {
  GZIP: (input, length) => gunzipSync(input, { out: new Uint8Array(length) }),
  ZSTD: unzstd,
};
/** A Date would drop what is finer than a millisecond. */
const asStored = (count: bigint): bigint => count;
const STORED_TIMES = {
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
};

const bufferOf = (bytes: Uint8Array): ArrayBuffer => bytes.slice().buffer;

async function readColumns(
  file: ArrayBuffer,
  metadata: FileMetaData,
  parsers?: object,
): Promise<Map<string, unknown[]>> {
  const count = Number(metadata.num_rows);
  const columns = new Map(
    parquetSchema(metadata).children.map(({ element }) => [element.name, new Array<unknown>(count).fill(null)]),
  );
  const delivered = new Map<string, number>();
  await parquetRead({
    ...{ file, metadata, parsers, compressors: COMPRESSORS, utf8: false },
    onChunk({ columnName, columnData, rowStart }) {
      const cells = columns.get(columnName) ?? [];
      delivered.set(columnName, (delivered.get(columnName) ?? 0) + columnData.length);
      for (let row = 0; row < columnData.length; row++) cells[rowStart + row] = columnData[row] ?? null;
    },
  });
  // Lost cells would pass for gaps.
  const short = [...columns.keys()].find((name) => delivered.get(name) !== count);
  if (short !== undefined) throw malformed(`The file is damaged: column ${quoted(short)} lacks a cell for each row.`);
  return columns;
}

const isDecimal = ({ converted_type: converted }: SchemaElement): boolean => converted === 'DECIMAL';

/** The file's cells as the writer takes them without loss: times as counts, and decimals as unscaled integers. */
async function storedColumns(bytes: Uint8Array): Promise<{ metadata: FileMetaData; columns: Map<string, unknown[]> }> {
  const file = bufferOf(bytes);
  const metadata = parquetMetadata(file);
  const decimals = parquetSchema(metadata)
    .children.map(({ element }) => element)
    .filter(isDecimal);
  const schema = metadata.schema.map((element) =>
    decimals.includes(element) ? { ...element, converted_type: undefined, logical_type: undefined } : element,
  );
  const columns = await readColumns(file, { ...metadata, schema }, STORED_TIMES);
  for (const { name } of decimals) columns.set(name, (columns.get(name) ?? []).map(unscaled));
  return { metadata, columns };
}

function unscaled(cell: unknown): bigint | null {
  if (!(cell instanceof Uint8Array)) return cell === null ? null : BigInt(cell as number | bigint);
  return BigInt.asIntN(
    8 * cell.length,
    cell.reduce((total, byte) => (total << 8n) | BigInt(byte), 0n),
  );
}

const isEmpty = (cell: unknown): boolean => cell === null || cell === undefined || Number.isNaN(cell);

/** A new or changed cell, for a column of the file's own. A bound is rounded outwards. */
function storedCell(cell: unknown, element: SchemaElement, round: (value: number) => number): unknown {
  if (isEmpty(cell)) return null;
  if (element.type === 'BYTE_ARRAY' && !isDecimal(element)) return cellText(cell);
  if (typeof cell !== 'number') return cell;
  if (isDecimal(element)) return BigInt(round(Number((cell * 10 ** (element.scale ?? 0)).toPrecision(15))));
  if (element.type === 'INT64') return BigInt(round(cell));
  return element.type === 'INT32' ? round(cell) : cell;
}

/** A column from another format has the one type that its cells have, or else is text. */
function newColumn({ name, cells, holds }: EditedColumn): { data: unknown[]; schema: SchemaElement[] } {
  const data = Array.from(cells, (cell) => (isEmpty(cell) ? null : cell));
  const all = (passes: (cell: unknown) => boolean): boolean => data.every((cell) => cell === null || passes(cell));
  const isInteger = (cell: unknown): boolean =>
    Number.isSafeInteger(cell) || (typeof cell === 'bigint' && BigInt.asIntN(64, cell) === cell);
  const column = (type: BasicType, convert = (cell: unknown): unknown => cell): ReturnType<typeof newColumn> => ({
    data: data.map((cell) => (cell === null ? null : convert(cell))),
    schema: schemaFromColumnData({ columnData: [{ name, data: [], type, nullable: true }] }).slice(1),
  });
  if (holds === 'flag') return column('INT32');
  if (data.some((cell) => cell !== null) && all(isInteger)) return column('INT64', (cell) => BigInt(cell as number));
  if (all((cell) => typeof cell === 'number')) return column('DOUBLE');
  if (all((cell) => typeof cell === 'boolean')) return column('BOOLEAN');
  return all(isDate) ? column('TIMESTAMP') : column('STRING', cellText);
}

const flatten = ({ element, children }: SchemaTree): SchemaElement[] => [element, ...children.flatMap(flatten)];

/** The writer has no INT96, which is an old way to store nanoseconds. */
function writable(element: SchemaElement): SchemaElement {
  if (element.type !== 'INT96') return element;
  return { ...element, type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'NANOS' } };
}

async function readFile(file: ArrayBuffer, maxBytes: number): ReturnType<TypedFormat['read']> {
  const metadata = parquetMetadata(file);
  checkReadable(file, metadata, maxBytes);
  const columns = await readColumns(file, metadata);
  return parquetSchema(metadata).children.map(({ element: { name, type } }) => {
    const cells = columns.get(name) ?? [];
    return [name, type === 'FLOAT' ? Float32Array.from(cells, (cell) => Number(cell ?? NaN)) : cells];
  });
}

export const format: TypedFormat = {
  read: (bytes, maxBytes) =>
    readFile(bufferOf(bytes), maxBytes).catch((cause: unknown) => {
      // The library takes a damaged footer's fields for what they should be, and trips over them.
      if (!(cause instanceof TypeError || cause instanceof RangeError)) throw cause;
      throw malformed(`The file is truncated or damaged (${cause.message}).`);
    }),

  async write({ origins, columns, rounding }, { original }) {
    const source = original && (await storedColumns(original));
    const trees = source ? parquetSchema(source.metadata).children : [];
    const round = rounding ? (rounding === 'up' ? Math.ceil : Math.floor) : Math.round;
    const written = columns.map((column, at) => {
      const stored = source?.columns.get(column.name);
      if (!stored || column.holds === 'flag') return newColumn(column);
      const [element, ...nested] = flatten(trees[at]).map(writable);
      const data = Array.from(origins, (record, row) =>
        record >= 0 && !column.changed[row] ? stored[record] : storedCell(column.cells[row], element, round),
      );
      const isOptional = element.repetition_type === 'REQUIRED' && data.includes(null);
      return { data, schema: [isOptional ? { ...element, repetition_type: 'OPTIONAL' as const } : element, ...nested] };
    });
    // What pandas and Arrow note of the columns would be untrue of flags.
    const keepsTypes = columns.every(({ holds }) => holds !== 'flag');
    const buffer = parquetWriteBuffer({
      columnData: written.map(({ data }, at) => ({ name: columns[at].name, data })),
      schema: [
        { name: source?.metadata.schema[0].name ?? 'root', num_children: columns.length },
        ...written.flatMap(({ schema }) => schema),
      ],
      kvMetadata: keepsTypes ? source?.metadata.key_value_metadata : undefined,
    });
    return [new Uint8Array(buffer)];
  },
};
