import type { FloatArray } from 'dtnn';
import {
  type Dataset,
  fileExtensions,
  readTable,
  type WritableTable,
  write,
  type WriteOptions,
  writeTable,
  type WriteTableOptions,
} from 'dtnn/io';
import { zipSync } from 'fflate';
import { counted } from '../ui/wording.js';
import type { ClipFormat, VideoFormat } from './clips/footage.js';
import type { Patches } from './clips/patches.js';
import { saveArray, saveReel, type Watch } from './clips/save.js';
import { type Opened, readOptionsOf } from './open.js';
import { rowCountOf } from './records.js';
import type { OpenRequest } from './request.js';
import { withMaskedAsFilled } from './table-mask.js';

export type TableFormat = 'csv' | 'xlsx' | 'parquet' | 'json';

/** `input` is the input's own format and type. NumPy and MATLAB get floats. */
export type SaveFormat = 'input' | 'npy' | 'mat' | 'png' | TableFormat | ClipFormat;

export interface SaveRequest {
  data: FloatArray;
  format: SaveFormat;
  /** Follows the input's name. */
  suffix: string;
  /** What is written, unless it is the filled data. */
  content?: WriteTableOptions['content'];
  /** For a table of records, which `data` only shows. */
  table?: WritableTable;
  /** For a streamed clip, in place of `data`. */
  patches?: Patches;
}

export interface Download {
  file: File;
  /** What the format could not keep. */
  notes: string[];
}

type Current = Opened & { request: OpenRequest };
type OnNote = (note: string) => void;

const PICTURE_FORMATS = ['png', 'jpeg', 'webp', 'y4m'];

/** "scan.nii.gz" gives "scan" and ".nii.gz". A folder's name has no extension, even if it has a dot. */
function splitName({ request: { name }, dataset, reel }: Current): [stem: string, extension: string] {
  const known = reel ? [name.slice(name.lastIndexOf('.')).toLowerCase()] : [...fileExtensions(dataset.format), '.hdr'];
  const extension = known.find((ending) => name.toLowerCase().endsWith(ending)) ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

/** Several files, such as an ENVI pair, frames or a Zarr store, come as one ZIP archive: a page may start only one download. */
async function writeFiles(data: FloatArray, like: Dataset, stem: string, options: WriteOptions): Promise<File> {
  const files = await write({ data, shape: like.shape }, { like, ...options });
  if (files.length === 1) return new File(files[0].chunks, files[0].name.replace(/.*\//, ''));
  const archive = zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])), { level: 0 });
  return new File([archive], `${stem}.zip`);
}

function clampToBytes(data: FloatArray): void {
  for (let at = 0; at < data.length; at++) data[at] = Math.min(Math.max(data[at], 0), 255);
}

function writeAs(
  { data, format, suffix, content, table, patches }: SaveRequest,
  current: Current,
  { onNote, ...watch }: Watch & { onNote: OnNote },
): Promise<File> {
  const like = current.dataset;
  const [inputStem, inputExtension] = splitName(current);
  const stem = `${inputStem}-${suffix}`;
  const isUnrounded = format === 'npy' || format === 'mat';
  if (current.reel && !isUnrounded)
    return saveReel(current.reel, patches ?? data, { format: format as ClipFormat | 'png', stem }, watch);
  // That a pixel is no whiter than white is no loss to tell of.
  if (like.dtype === 'uint8' && PICTURE_FORMATS.includes(like.format) && !isUnrounded) clampToBytes(data);
  const hasFrames = like.axes?.some(({ name }) => name === 'frame');
  if (table && current.matrix) {
    const extension = format === 'input' ? inputExtension : `.${format}`;
    const options = { name: stem + extension, like: current.matrix.file, content, onNote };
    const written = content === 'filled' ? table : withMaskedAsFilled(table, current.matrix.masked);
    return writeTable(written, options).then(({ chunks, name }) => new File(chunks, name));
  }
  switch (format) {
    case 'input': {
      const isFolder = hasFrames && current.request.files.length > 1;
      const extension = inputExtension || (isFolder ? '' : fileExtensions(like.format)[0]);
      return writeFiles(data, like, stem, { name: stem + extension, format: like.format, onNote });
    }
    case 'png':
      return writeFiles(data, like, stem, { name: hasFrames ? stem : `${stem}.png`, format, onNote });
    case 'npy':
    case 'mat': {
      const dtype = data instanceof Float32Array ? 'float32' : 'float64';
      return writeFiles(data, like, stem, { name: `${stem}.${format}`, dtype, onNote });
    }
    default:
      return saveArray(data, { like, file: current.request.files[0], format: format as VideoFormat, stem }, onNote);
  }
}

/** A table that holds a tensor is written with a row for each combination of its keys. */
async function noteNewRows(file: File, { request, rowCount = Infinity }: Current, onNote: OnNote): Promise<void> {
  const written = await readTable({ name: file.name, bytes: await file.arrayBuffer() }, readOptionsOf(request.options));
  const added = rowCountOf(written) - rowCount;
  if (added > 0) onNote(`It has ${counted(added, 'more row')} than your file, for the combinations that were absent.`);
}

export async function encode(request: SaveRequest, current: Current, watch: Watch): Promise<Download> {
  const notes: string[] = [];
  const onNote = (note: string): void => void notes.push(note);
  const file = await writeAs(request, current, { ...watch, onNote });
  if (current.rowCount !== undefined && request.format === 'input') await noteNewRows(file, current, onNote);
  return { file, notes };
}
