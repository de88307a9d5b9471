// hyparquet believes the sizes and the counts in a file, and a wrong one can keep it going for ever. So they are checked first.
import { parquetSchema, type ColumnMetaData, type FileMetaData, type SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { quoted } from '../../../table/messages.js';
import { checkLimit, malformed, unsupported } from '../../support/refusals.js';

const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'ZSTD'];

const damaged = (what: string): Error => malformed(`The file is truncated or damaged: ${what}.`);
const isWithin = (count: number | undefined, most: number): count is number =>
  count !== undefined && count >= 0 && count <= most;

const leavesOf = ({ path, children }: SchemaTree): string[][] =>
  children.length > 0 ? children.flatMap(leavesOf) : [path];

export function checkReadable(file: ArrayBuffer, metadata: FileMetaData, maxBytes: number): void {
  const { row_groups: groups } = metadata;
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw malformed(`Two columns are named ${quoted(twice)}.`);
  const rows = Number(metadata.num_rows);
  if (!(rows > 0) || names.length === 0) throw malformed('The table has no cells.');
  if (rows !== groups.reduce((sum, group) => sum + Number(group.num_rows), 0))
    throw damaged('its counts of rows disagree');

  const leaves = JSON.stringify(parquetSchema(metadata).children.flatMap(leavesOf));
  const matches = groups.every(
    ({ columns }) => JSON.stringify(columns.map((each) => each.meta_data?.path_in_schema)) === leaves,
  );
  if (!matches) throw damaged('its columns are not those of its schema');

  const chunks = groups.flatMap(({ columns }) => columns.flatMap(({ meta_data: chunk }) => chunk ?? []));
  const codec = chunks.find((chunk) => !CODECS.includes(chunk.codec))?.codec;
  if (codec) throw unsupported(`It is compressed with ${codec}. Save it with Snappy, Zstandard or gzip.`);
  const values = chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0);
  if (!(values >= rows * names.length)) throw damaged('it has fewer values than cells');
  checkLimit(`A table of ${values} values`, 8 * values, maxBytes);
  checkLimit(
    'Its pages',
    chunks.reduce((sum, chunk) => sum + unpackedSize(file, chunk), 0),
    maxBytes,
  );
}

/** Goes through the headers of a column's pages, which must add up to its size and its number of values. */
function unpackedSize(file: ArrayBuffer, chunk: ColumnMetaData): number {
  const start = Number(chunk.dictionary_page_offset) || Number(chunk.data_page_offset);
  const reader = { view: new DataView(file, start, Number(chunk.total_compressed_size)), offset: 0 };
  let [size, left] = [0, Number(chunk.num_values)];
  while (left > 0) {
    const header = parquetHeader(reader);
    if (!isSound(header, left, reader.view.byteLength - reader.offset)) {
      throw damaged(`a page of column ${quoted(chunk.path_in_schema[0])} has an impossible size`);
    }
    reader.offset += header.compressed_page_size;
    size += header.uncompressed_page_size;
    left -= (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
  }
  return size;
}

function isSound(header: ReturnType<typeof parquetHeader>, values: number, bytes: number): boolean {
  const { type, compressed_page_size: packed, uncompressed_page_size: unpacked, data_page_header_v2: second } = header;
  if (!isWithin(packed, bytes) || !isWithin(unpacked, Infinity)) return false;
  if (type === 'DICTIONARY_PAGE') return isWithin(header.dictionary_page_header?.num_values, 8 * unpacked);
  if (!second) return isWithin(header.data_page_header?.num_values, values);
  return (
    [second.num_values, second.num_nulls, second.num_rows].every((count) => isWithin(count, values)) &&
    [second.definition_levels_byte_length, second.repetition_levels_byte_length].every((size) => isWithin(size, packed))
  );
}
