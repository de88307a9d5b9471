import { DtnnError } from '../base/errors.js';
import type { NumericArray } from '../base/tensor.js';
import type { Dataset, FormatName, NamedBytes, Variable } from './dataset.js';
import type { Contents, InputFile, Metadata, ReadSettings, Scaling } from './format.js';
import { withGaps } from './gaps.js';
import { hintsFromNames } from './hints.js';
import type { ReadOptions } from './options.js';
import { select } from './select.js';
import { bytesOf } from './support/bytes.js';
import { isBigIntArray } from './support/dtypes.js';
import { naming } from './support/refusals.js';
import { numbersOf } from './support/values.js';

const DEFAULT_MAX_BYTES = 2 ** 32;

function toInputFile(file: unknown): InputFile {
  const { name, bytes } = (file ?? {}) as Partial<NamedBytes>;
  if (typeof name === 'string' && ArrayBuffer.isView(bytes)) return { name, bytes: bytesOf(bytes) };
  if (typeof name === 'string' && bytes?.byteLength !== undefined) return { name, bytes: new Uint8Array(bytes) };
  throw new DtnnError('INVALID_OPTION', 'A file is given as { name, bytes }, with a Uint8Array or an ArrayBuffer.');
}

function toSettings(options: ReadOptions, format: FormatName): ReadSettings {
  const maxBytes = options.maxBytes ?? DEFAULT_MAX_BYTES;
  if (!(maxBytes > 0)) throw new DtnnError('INVALID_OPTION', `maxBytes must be positive, not ${maxBytes}.`);
  return { ...options, format, maxBytes };
}

/** Whether float64 values might not give the stored entries back. */
function isLossy(data: NumericArray, scaling: Scaling | undefined): boolean {
  if (scaling) return data.BYTES_PER_ELEMENT > 2;
  return isBigIntArray(data) && data.some((value) => !Number.isSafeInteger(Number(value)));
}

function toDataset(found: Contents, format: FormatName): Dataset {
  const { scaling, levels, raster, appearance, affine, mask, details, notes = [], ...contents } = found;
  const metadata: Metadata = { details, scaling, levels, raster, appearance, affine };
  if (contents.axes) contents.hints ??= hintsFromNames(contents.axes);
  let { data } = contents;
  if (isLossy(data, scaling)) metadata.stored = data.slice();
  if (scaling) data = new Float64Array(numbersOf(data)).map((value) => value * scaling.slope + scaling.intercept);
  return withGaps({ ...contents, data, format, notes, metadata }, { missing: contents.nodata, mask });
}

/** Reads a file, the two files of an ENVI pair, or the frames of a folder. */
export async function read(files: NamedBytes | readonly NamedBytes[], options: ReadOptions = {}): Promise<Dataset> {
  const selection = select([files].flat().map(toInputFile), options.format);
  const { entry } = selection;
  const settings = toSettings(options, entry.name);
  return naming(selection.files[0].name, async () => {
    const { format } = await entry.load();
    const dataset = toDataset(await format.read(selection.files, settings), entry.name);
    if (options.variable !== undefined && !dataset.variables) {
      throw new DtnnError(
        'INVALID_OPTION',
        `A ${entry.name} file has no variables, so "${options.variable}" cannot be picked.`,
      );
    }
    return { ...dataset, notes: [...selection.notes, ...dataset.notes] };
  });
}

/** The variables of a .npz or .mat file, without reading their entries. Other formats have none. */
export async function listVariables(file: NamedBytes, options: ReadOptions = {}): Promise<Variable[]> {
  const { entry, files } = select([toInputFile(file)], options.format);
  const settings = toSettings(options, entry.name);
  return naming(file.name, async () => (await entry.load()).format.variables?.(files[0], settings) ?? []);
}
