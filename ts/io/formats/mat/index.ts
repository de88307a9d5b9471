import { DtnnError } from '../../../base/errors.js';
import { entryCount, type NumericArray } from '../../../base/tensor.js';
import type { DataType, Variable } from '../../dataset.js';
import type { Chunks, Contents, Format, ReadSettings, Target } from '../../format.js';
import { decodeLatin1, totalLength } from '../../support/bytes.js';
import { dtypesIn, traits } from '../../support/dtypes.js';
import { fromColumnMajor, toColumnMajor } from '../../support/layout.js';
import { checkLimit, malformed, truncated, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { checkNameIsFree, chooseVariable, DEFAULT_VARIABLE } from '../../support/variables.js';
import { ELEMENT_TYPES, ElementWriter, HEADER_LENGTH, MAX_VARIABLE_SIZE } from './elements.js';
import { readEntries, scanVariables } from './version5.js';
import { withVersion73 } from './version73.js';

interface Details {
  /** The other variables, and the place of the one that was read. */
  others: { name: string; bytes?: Uint8Array }[];
  index: number;
  /** The output takes the input's byte order, so that the other variables are copied as they are. */
  littleEndian: boolean;
  /** A file of version 7.3, from which the other variables are converted. */
  hdf5?: Uint8Array;
}

const VALID_NAME = /^[A-Za-z]\w{0,62}$/;

function readHeader(bytes: Uint8Array): { hdf5: boolean; littleEndian: boolean } {
  const header = decodeLatin1(bytes.subarray(0, HEADER_LENGTH));
  const order = header.slice(126);
  if (order === 'IM' || order === 'MI')
    return { hdf5: bytes[order === 'IM' ? 125 : 124] === 2, littleEndian: order === 'IM' };
  if (header.startsWith('MATLAB'))
    throw bytes.length < HEADER_LENGTH
      ? truncated('the header', HEADER_LENGTH, bytes.length)
      : malformed('The header is damaged.');
  throw unsupported('This is not a MAT-file of version 5 or later. In MATLAB or Octave, save it with -v7.');
}

function toTensor(entries: NumericArray, { shape, type }: Variable): Pick<Contents, 'data' | 'shape' | 'dtype'> {
  return { ...fromColumnMajor(entries, shape), dtype: type as DataType };
}

function readVersion5(bytes: Uint8Array, littleEndian: boolean, settings: ReadSettings): Contents<Details> {
  const stored = scanVariables(bytes, littleEndian);
  const named = stored.filter(({ variable }) => variable.name);
  const { index, choice } = chooseVariable(
    named.map(({ variable }) => variable),
    settings.variable,
  );
  const chosen = named[index];
  const others = stored
    .filter((other) => other !== chosen)
    .map((other) => ({ name: other.variable.name, bytes: other.bytes }));
  return {
    ...toTensor(readEntries(chosen, littleEndian, settings.maxBytes), chosen.variable),
    ...choice,
    details: { others, index, littleEndian },
  };
}

function readVersion73(bytes: Uint8Array, settings: ReadSettings): Promise<Contents<Details>> {
  return withVersion73(bytes, settings.maxBytes, (file) => {
    const variables = file.variables();
    const { index, choice } = chooseVariable(variables, settings.variable);
    const others = variables.filter((_, i) => i !== index).map(({ name }) => ({ name }));
    return {
      ...toTensor(file.entries(variables[index]), variables[index]),
      ...choice,
      details: { others, index, littleEndian: true, hdf5: others.length ? bytes : undefined },
    };
  });
}

async function otherVariables(
  { details, note }: Target<Details>,
  writer: ElementWriter,
): Promise<{ name: string; chunks: Chunks }[]> {
  const { others = [], hdf5 } = details ?? {};
  if (!hdf5) return others.map(({ name, bytes }) => ({ name, chunks: bytes ? [bytes] : [] }));
  return withVersion73(hdf5, MAX_VARIABLE_SIZE, (file) =>
    others.map(({ name }) => {
      try {
        return { name, chunks: writer.compressed(file.convert(name, writer)) };
      } catch (error) {
        // The completed array matters more than a variable that the input still has.
        note(
          `The variable ${name} is left out of the version 7 file. ${error instanceof DtnnError ? error.message : 'It is damaged.'}`,
        );
        return { name, chunks: [] };
      }
    }),
  );
}

export const format: Format<Details> = {
  dtypes: ['bool', ...dtypesIn(ELEMENT_TYPES)],
  gaps: 'nan',

  variables([{ bytes }], { maxBytes }) {
    const { hdf5, littleEndian } = readHeader(bytes);
    if (hdf5) return withVersion73(bytes, maxBytes, (file) => file.variables());
    return scanVariables(bytes, littleEndian).flatMap(({ variable }) => (variable.name ? [variable] : []));
  },

  read([{ bytes }], settings) {
    const { hdf5, littleEndian } = readHeader(bytes);
    return hdf5 ? readVersion73(bytes, settings) : readVersion5(bytes, littleEndian, settings);
  },

  plan({ name, shape, dtype = 'uint8', variable = DEFAULT_VARIABLE, details }) {
    if (!VALID_NAME.test(variable)) {
      throw new DtnnError(
        'INVALID_OPTION',
        `"${variable}" cannot name a MATLAB variable: use a letter, then letters, digits or _.`,
      );
    }
    checkNameIsFree(variable, details?.others.map((other) => other.name) ?? []);
    checkLimit('A variable of a version 7 MAT-file', entryCount(shape) * traits[dtype].size, MAX_VARIABLE_SIZE);
    return [name];
  },

  async write(tensor, target) {
    const { variable: name = DEFAULT_VARIABLE, dtype: type, shape, details } = target;
    const writer = new ElementWriter(details?.littleEndian ?? true);
    const matrix = writer.matrix({ name, type, shape }, writer.numbers(toColumnMajor(store(tensor, target))));
    const variables = await otherVariables(target, writer);
    variables.splice(details?.index ?? 0, 0, { name, chunks: writer.compressed(matrix) });
    const subsystem = variables.findIndex((variable) => !variable.name);
    const offset =
      subsystem < 0 ? 0 : HEADER_LENGTH + totalLength(variables.slice(0, subsystem).flatMap(({ chunks }) => chunks));
    return [[writer.header(offset), ...variables.flatMap(({ chunks }) => chunks)]];
  },
};
