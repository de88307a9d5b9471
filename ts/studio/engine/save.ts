import type { FloatArray } from 'dtnn';
import {
  type Dataset,
  fileExtensions,
  read,
  readTable,
  type WritableTable,
  write,
  type WriteOptions,
  writeTable,
  type WriteTableOptions,
} from 'dtnn/io';
import { zipSync } from 'fflate';
import { counted } from '../ui/wording.js';
import type { ClipFormat, Frames, FrameTime } from './clips/clip.js';
import { type Opened, readOptionsOf } from './open.js';
import { rowCountOf } from './records.js';
import type { OpenRequest } from './source.js';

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
}

export interface Download {
  file: File;
  /** What the format could not keep. */
  notes: string[];
}

type Current = Opened & { request: OpenRequest };
type OnNote = (note: string) => void;

const USUAL_FRAME_RATE = 25;

/** "scan.nii.gz" gives "scan" and ".nii.gz". A folder's name has no extension, even if it has a dot. */
function splitName({ request: { name }, dataset, clip }: Current): [stem: string, extension: string] {
  const known = clip ? [name.slice(name.lastIndexOf('.')).toLowerCase()] : [...fileExtensions(dataset.format), '.hdr'];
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

/** Y4M and frames of any depth as 8-bit RGB. The library converts colours and levels when it writes another format. */
async function asShown(data: FloatArray, like: Dataset): Promise<Frames> {
  const shown = await read(await write({ data, shape: like.shape }, { like, format: 'tiff', dtype: 'uint8' }));
  const [height, width, frames] = like.shape;
  const channels = shown.data.length / (height * width * frames);
  const rgb = new Uint8Array(3 * height * width * frames).map((_, at) =>
    Number(shown.data[Math.floor(at / 3) * channels + (channels < 3 ? 0 : at % 3)]),
  );
  return { data: rgb, shape: [height, width, frames, 3] };
}

/** A Y4M file gives its rate in its first line, as a fraction. */
async function evenTimes({ request, dataset }: Current, onNote: OnNote): Promise<FrameTime[]> {
  const [, frames, seconds] = /^YUV4MPEG2.* F(\d+):(\d+)/.exec(await request.files[0].slice(0, 256).text()) ?? [];
  const rate = Number(frames) / Number(seconds);
  const isKnown = rate > 0 && rate < Infinity;
  if (!isKnown) onNote(`The video plays at ${USUAL_FRAME_RATE} frames a second.`);
  const duration = 1 / (isKnown ? rate : USUAL_FRAME_RATE);
  return Array.from({ length: dataset.shape[2] }, (_, frame) => ({ timestamp: frame * duration, duration }));
}

async function writeClip(data: FloatArray, current: Current, format: ClipFormat, onNote: OnNote): Promise<BlobPart> {
  const { dataset, clip, request } = current;
  const frames = clip ? { data, shape: dataset.shape } : await asShown(data, dataset);
  if (format !== 'gif') {
    const times = clip?.times ?? (await evenTimes(current, onNote));
    const soundFrom = clip?.format === 'gif' ? undefined : clip?.file;
    return (await import('./clips/video.js')).writeVideo(frames, {
      format,
      times,
      name: request.name,
      soundFrom,
      onNote,
    });
  }
  if (clip?.format !== 'gif') throw new Error('Only a GIF can be saved as one.');
  const original = { data: dataset.data as ArrayLike<number>, shape: dataset.shape };
  return (await import('./clips/gif.js')).writeGif(frames, original, clip);
}

function writeAs(
  { data, format, suffix, content, table }: SaveRequest,
  current: Current,
  onNote: OnNote,
): Promise<File> {
  const like = current.dataset;
  const [inputStem, inputExtension] = splitName(current);
  const stem = `${inputStem}-${suffix}`;
  const hasFrames = like.axes?.some(({ name }) => name === 'frame');
  if (table && current.matrix) {
    const extension = format === 'input' ? inputExtension : `.${format}`;
    const options = { name: stem + extension, like: current.matrix.file, content, onNote };
    return writeTable(table, options).then(({ chunks, name }) => new File(chunks, name));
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
      return writeClip(data, current, format as ClipFormat, onNote).then(
        (bytes) => new File([bytes], `${stem}.${format}`),
      );
  }
}

/** A table that holds a tensor is written with a row for each combination of its keys. */
async function noteNewRows(file: File, { request, rowCount = Infinity }: Current, onNote: OnNote): Promise<void> {
  const written = await readTable({ name: file.name, bytes: await file.arrayBuffer() }, readOptionsOf(request.options));
  const added = rowCountOf(written) - rowCount;
  if (added > 0) onNote(`It has ${counted(added, 'more row')} than your file, for the combinations that were absent.`);
}

export async function encode(request: SaveRequest, current: Current): Promise<Download> {
  const notes: string[] = [];
  const onNote = (note: string): void => void notes.push(note);
  const file = await writeAs(request, current, onNote);
  if (current.rowCount !== undefined && request.format === 'input') await noteNewRows(file, current, onNote);
  return { file, notes };
}
