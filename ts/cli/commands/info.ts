import type { Command } from 'commander';
import type { DtnnError } from 'dtnn';
import { describe, listVariables, type Dataset, type Description, type Variable } from 'dtnn/io';
import { shardProgress } from 'dtnn/node';
import { formatCount, formatShape, formatShare } from '../../display/numbers.js';
import type { TableMatrix } from '../../display/table-matrix.js';
import { EXIT } from '../errors.js';
import { decodeInput } from '../files/input.js';
import { Sources } from '../files/source.js';
import { addReadFlags, readOptions, type ReadFlags } from '../flags/files.js';
import { examples } from '../flags/help.js';
import { note } from '../flags/wording.js';
import { outlineOf, type Outline } from '../streams/outline.js';
import { addTableFlags, concernsTables, type TableFlags } from '../tables/flags.js';
import { outlineOfTable, tableFields } from '../tables/info.js';
import { formatFields } from '../terminal/fields.js';
import { describeProgress } from '../terminal/shards.js';
import { emit, print, say, toJson } from '../terminal/streams.js';
import { missingHint } from '../terminal/summary.js';

interface Flags extends ReadFlags, TableFlags {
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description("Prints a file's shape, type, range and variables, and how many gaps it has and how they lie.")
    .option('--json', 'print JSON');
  addReadFlags(command);
  addTableFlags(command);
  command.action(info).addHelpText(
    'after',
    examples({
      'dtnn info cube.hdr': 'Describe an ENVI cube.',
      'dtnn info cube.mat --missing 0': 'See the gaps as "dtnn complete" would, given the same flags.',
    }),
  );
}

async function info(input: string, flags: Flags): Promise<void> {
  const shards = shardProgress(input);
  if (shards && !shards.complete) {
    await (flags.json ? emit(toJson({ format: 'zarr', shards })) : print(describeProgress(input, shards)));
    process.exitCode = EXIT.failure;
    return;
  }
  const sources = new Sources();
  const table =
    concernsTables(input, flags) && (await (await import('../tables/open.js')).openMatrix(input, flags, sources));
  if (table) return tableInfo(table.matrix, table.folded, flags);
  const outline = await outlineOf(input, flags, sources);
  const ofShards: [string, string][] = shards
    ? [['Complete', `yes, all ${formatCount(shards.chunks)} chunks of its shards`]]
    : [];
  if (outline) {
    await (flags.json
      ? emit(toJson({ ...outline, shards }))
      : print(formatFields([...outlineFields(outline), ...ofShards])));
    note('The data is too large to be read whole, so its range and its gaps are not told.');
    return;
  }
  const files = await sources.loadInput(input);
  let description: Description;
  try {
    description = describe(await decodeInput(files, flags, sources));
  } catch (error) {
    // Seeing what a file holds is how one learns which variable to name, so that is no failure here.
    const isUndecided = (error as Partial<DtnnError>).code === 'AMBIGUOUS_FILE' && flags.variable === undefined;
    const variables = isUndecided ? await listVariables(files, readOptions(flags)) : [];
    // A workbook's first sheet is read unasked, so what is ambiguous lies within it.
    if (variables.every(({ type }) => type === 'sheet')) throw error;
    await (flags.json ? emit(toJson({ variable: null, variables })) : print(formatFields(variableFields(variables))));
    say('hint: Add --variable NAME to see more of one.');
    return;
  }
  await (flags.json
    ? emit(toJson({ ...description, shards }))
    : print(formatFields([...fieldsOf(description), ...ofShards])));
  description.notes.forEach(note);
  const hint = missingHint(description);
  if (hint) say(hint);
}

/** The JSON tells of the tensor too, as `read` gives it, or else of the table's variables as a matrix. */
async function tableInfo(matrix: TableMatrix, folded: Dataset | undefined, { json }: Flags): Promise<void> {
  const { datasetOf } = await import('../../display/table-matrix.js');
  const [own, table] = [describe(datasetOf(matrix)), outlineOfTable(matrix)];
  const fields = fieldsOf(own).filter(([name]) => ['Format', 'Variable'].includes(name));
  await (json
    ? emit(toJson({ ...(folded ? describe(folded) : own), table }))
    : print(formatFields([...fields, ...tableFields(table), ...variableFields(own.variables)])));
  own.notes.forEach(note);
  const hint = missingHint(own);
  if (hint) say(hint);
}

function fieldsOf(description: Description): [string, string][] {
  const { format, shape, axes, dtype, range, nodata, entries, missing, zeros, infinite, gaps } = description;
  const share = (count: number): string => `${formatCount(count)} (${formatShare(count / entries)})`;
  // A float32 such as 0.1 would otherwise show the digits of its nearest float64.
  const value = (entry: number): string => String(/float(16|32)/.test(dtype) ? Number(entry.toPrecision(7)) : entry);
  const fields: [string, string | false][] = [
    ['Format', format],
    ['Variable', description.variable ?? false],
    ['Shape', formatShape(shape) + (axes ? ` (${axes.join(', ')})` : '')],
    ['Type', dtype],
    ['Range', range ? range.map(value).join(' to ') : 'no finite entries'],
    ['No-data value', nodata !== null && value(nodata)],
    ['Entries', formatCount(entries)],
    ['Missing', share(missing)],
    ['Gaps', missing > 0 && gaps.summary],
    ['Zeros', zeros > 0 && share(zeros)],
    ['Infinite', infinite > 0 && share(infinite)],
  ];
  return [
    ...fields.filter((field): field is [string, string] => field[1] !== false),
    ...variableFields(description.variables),
  ];
}

function outlineFields({ format, variable, shape, axes, dtype, entries, variables }: Outline): [string, string][] {
  return [
    ['Format', format],
    ...(variable === null ? [] : [['Variable', variable] as [string, string]]),
    ['Shape', formatShape(shape) + (axes ? ` (${axes.join(', ')})` : '')],
    ['Type', dtype],
    ['Entries', formatCount(entries)],
    ...variableFields(variables),
  ];
}

function variableFields(variables: readonly Variable[]): [string, string][] {
  return variables.map(({ name, shape, type }, index) => [
    index === 0 ? 'Variables' : '',
    `${name}: ${[formatShape(shape), type].join(' ').trim()}`,
  ]);
}
