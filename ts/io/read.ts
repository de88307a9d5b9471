import { DtnnError } from '../base/errors.js';
import type { NumericArray } from '../base/tensor.js';
import type { Dataset, FormatName, NamedBytes, Variable } from './dataset.js';
import { directionsOf } from './directions.js';
import type { Contents, InputFile, Metadata, ReadSettings, Scaling } from './format.js';
import { blankUnder, withGaps } from './gaps.js';
import { hintsOf } from './hints.js';
import type { ReadOptions } from './options.js';
import { select } from './select.js';
import { readStacked } from './stacked.js';
import { bytesOf } from './support/bytes.js';
import { isBigIntArray } from './support/dtypes.js';
import { naming } from './support/refusals.js';
import { numbersOf } from './support/values.js';

export const DEFAULT_MAX_BYTES = 2 ** 32;

export function toInputFile(file: unknown): InputFile {
  const { name, bytes } = (file ?? {}) as Partial<NamedBytes>;
  if (typeof name === 'string' && ArrayBuffer.isView(bytes)) return { name, bytes: bytesOf(bytes) };
  if (typeof name === 'string' && bytes?.byteLength !== undefined) return { name, bytes: new Uint8Array(bytes) };
  throw new DtnnError('INVALID_OPTION', 'A file is given as { name, bytes }, with a Uint8Array or an ArrayBuffer.');
}

export function toSettings(options: ReadOptions, format: FormatName): ReadSettings {
  const maxBytes = options.maxBytes ?? DEFAULT_MAX_BYTES;
  if (!(maxBytes > 0)) throw new DtnnError('INVALID_OPTION', `maxBytes must be positive, not ${maxBytes}.`);
  return { ...options, format, maxBytes };
}

/** Whether float64 values might not give the stored entries back. */
export function isLossy(data: NumericArray, scaling: Scaling | undefined): boolean {
  if (scaling) return data.BYTES_PER_ELEMENT > 2;
  return isBigIntArray(data) && data.some((value) => !Number.isSafeInteger(Number(value)));
}

/** `nodata` is a stored value, and so is looked for before the scaling. */
function unscaled(stored: NumericArray, { slope, intercept }: Scaling, nodata = NaN): Float64Array {
  const data = new Float64Array(numbersOf(stored));
  for (let i = 0; i < data.length; i++) data[i] = data[i] === nodata ? NaN : data[i] * slope + intercept;
  return data;
}

export function toDataset(found: Contents, format: FormatName): Dataset {
  const { scaling, levels, raster, appearance, affine, dates, mask, details, notes = [], ...contents } = found;
  const metadata: Metadata = { details, scaling, levels, raster, appearance, affine, dates };
  if (contents.axes) contents.hints ??= hintsOf(found);
  // A raster's unit is that of its scaled values, which the dataset's are not.
  if (raster?.unit && !raster.scalings) contents.unit ??= raster.unit;
  const directions = directionsOf(metadata, contents);
  if (directions) contents.directions = directions;
  if (isLossy(contents.data, scaling)) metadata.stored = contents.data.slice();
  const dataset = { ...contents, format, notes, metadata };
  if (!scaling) return withGaps(dataset, { missing: contents.nodata, mask });
  const data = unscaled(contents.data, scaling, contents.nodata);
  if (mask) blankUnder(numbersOf(mask.data), data);
  return { ...dataset, data };
}

/** Reads a file, the two files of an ENVI pair, the frames of a folder, or the files of a Zarr store. */
export async function read(files: NamedBytes | readonly NamedBytes[], options: ReadOptions = {}): Promise<Dataset> {
  if (options.variables !== undefined) return readStacked(options, (one) => read(files, one));
  const selection = select([files].flat().map(toInputFile), options.format);
  const { entry } = selection;
  const settings = toSettings(options, entry.name);
  return naming(selection.name ?? selection.files[0].name, async () => {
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

/** The variables of a file or a Zarr store, without reading their entries. A format without named arrays has none. */
export async function listVariables(
  file: NamedBytes | readonly NamedBytes[],
  options: ReadOptions = {},
): Promise<Variable[]> {
  const { entry, files, name } = select([file].flat().map(toInputFile), options.format);
  const settings = toSettings(options, entry.name);
  return naming(name ?? files[0].name, async () => (await entry.load()).format.variables?.(files, settings) ?? []);
}
