import { DtnnError } from 'dtnn';
import {
  type Dataset,
  findDamage,
  formatOf,
  isTableFormat,
  listVariables,
  type NamedBytes,
  read,
  readMask,
  type ReadOptions,
  readTable,
  type Variable,
  withGaps,
} from 'dtnn/io';
import { datasetOf } from '../../display/table-matrix.js';
import { valueOfMarker } from '../data/markers.js';
import { clipFormatOf, type Reel, type Stream } from './clips/footage.js';
import { openClip } from './clips/open.js';
import { findLandMask } from './land.js';
import { type Records, recordsIn, rowCountOf, withMask } from './records.js';
import type { OpenRequest, TableChoices } from './request.js';
import type { MaskSource } from './table-mask.js';

/** A file that the user can make readable, by picking a variable or by saying how a table is laid out. */
export interface Question {
  reason: string;
  /** Those that the reason names. */
  options: readonly string[];
  /** Or a workbook's sheets. */
  variables: Variable[];
}

export interface Opened {
  dataset: Dataset;
  /** For a video file, which `dtnn/io` does not read. */
  reel?: Reel;
  /** If that is not held whole. */
  stream?: Stream;
  /** 1 for each pixel of a picture that is transparent, and not damage. */
  transparent?: Uint8Array;
  /** 1 for each gap of a map that the file's own mask calls land. */
  land?: Uint8Array;
  /** For a table of records, which the dataset only shows. */
  matrix?: Records;
  /** For a table that holds a tensor: the number of its rows. */
  rowCount?: number;
}

function load(files: readonly File[], paths?: readonly string[]): Promise<NamedBytes[]> {
  return Promise.all(
    files.map(async (file, at) => ({ name: paths?.[at] ?? file.name, bytes: await file.arrayBuffer() })),
  );
}

export function readOptionsOf(options: OpenRequest['options']): ReadOptions {
  const choices: readonly string[] = ['time', 'by', 'ignore', 'newRows', 'kinds'] satisfies (keyof TableChoices)[];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !choices.includes(name)));
}

/** An array holds no text that could mark its gaps. */
function numberOfMarker(marker: string): number {
  const value = valueOfMarker(marker);
  if (typeof value === 'number') return value;
  throw new DtnnError('INVALID_OPTION', `"${marker}" is no number. Write missing values like 0; -9999.5; 1e20.`);
}

const openedRecords = (matrix: Records): Opened => ({ dataset: datasetOf(matrix), matrix });

async function maskSourceOf({ mask }: OpenRequest, contents: NamedBytes[]): Promise<MaskSource | undefined> {
  if (mask === undefined) return undefined;
  return typeof mask === 'string' ? { contents, variable: mask } : { contents: await load(mask) };
}

async function readContents(contents: NamedBytes[], request: OpenRequest): Promise<Opened> {
  const options = readOptionsOf(request.options);
  const isTable = contents.length === 1 && isTableFormat(formatOf(contents[0].name));
  const file = isTable ? await readTable(contents[0], options) : undefined;
  const matrix = file && (await recordsIn(file, request));
  if (matrix) return openedRecords(matrix);
  return { dataset: { ...(await read(contents, options)), ...request.known }, rowCount: file && rowCountOf(file) };
}

async function openFiles(contents: NamedBytes[], request: OpenRequest): Promise<Opened | Question> {
  try {
    return await readContents(contents, request);
  } catch (error) {
    if (!(error instanceof DtnnError) || (contents.length > 1 && !request.paths)) throw error;
    if (error.code === 'INVALID_MODEL' || error.code === 'MODEL_MISMATCH') throw error;
    // Most faults that a reader finds in a table may be its own wrong guess at the layout, or at the sheet.
    const [{ name, bytes }] = contents;
    const isTable = bytes.byteLength > 0 && isTableFormat(formatOf(name));
    const variables = isTable || error.code === 'AMBIGUOUS_FILE' ? await listVariables(contents) : [];
    if (variables.length > 0 || isTable) return { reason: error.message, options: error.options, variables };
    throw error;
  }
}

export async function openDataset(request: OpenRequest): Promise<Opened | Question> {
  const { files, paths, missing } = request;
  const clipFormat = files.length === 1 ? clipFormatOf(files[0].name) : undefined;
  const contents = clipFormat ? [] : await load(files, paths);
  const opened: Opened | Question = await (clipFormat ? openClip(files[0], clipFormat) : openFiles(contents, request));
  if ('reason' in opened) return opened;
  const mask = await maskSourceOf(request, contents);
  if (opened.matrix) return mask ? openedRecords(await withMask(opened.matrix, mask)) : opened;
  const like = opened.dataset;
  const flags = mask && (await readMask(mask.contents, { variable: mask.variable, like }));
  // Whether or not there is a mask, the user is to name the damage.
  const intact = { data: new Uint8Array(like.shape[0]).fill(1), shape: like.shape.slice(0, 1) };
  const { dataset, exclude } = findDamage(like, flags ?? intact);
  const marked = withGaps(dataset, { missing: missing?.map(numberOfMarker) });
  const land = await findLandMask(contents, marked);
  const notes = [...marked.notes, ...(land ? [`Land is taken from its variable “${land.variable}”.`] : [])];
  return { ...opened, dataset: { ...marked, notes }, transparent: exclude?.data, land: land?.flags };
}
