import { entryCount, type NumericArray } from '../../../base/tensor.js';
import type { DataType, Variable } from '../../dataset.js';
import type { Contents, ReadSettings } from '../../format.js';
import { concatenate, decodeLatin1 } from '../../support/bytes.js';
import { isDataType } from '../../support/dtypes.js';
import { fromColumnMajor } from '../../support/layout.js';
import { malformed, truncated, unsupported } from '../../support/refusals.js';
import { chooseVariable } from '../../support/variables.js';
import { ElementWriter, HEADER_LENGTH } from './elements.js';
import { fieldsOf, holdsFields, type Field } from './fields.js';
import { readEntries, scanVariables, unpack } from './version5.js';
import { withVersion73 } from './version73.js';

/** A struct or a cell array, unpacked and in the form of version 7. */
interface Holder {
  matrix: Uint8Array;
  /** Whether objects in it, which that form cannot be given, became empty arrays. */
  lostObjects?: boolean;
}

export interface Details {
  /** The other variables, and the place of the one that was read. */
  others: { name: string; bytes?: Uint8Array }[];
  index: number;
  /** The output takes the input's byte order, so that the other variables are copied as they are. */
  littleEndian: boolean;
  /** A file of version 7.3, from which the other variables are converted. */
  hdf5?: Uint8Array;
  /** Where the array lies, if it is inside a variable. */
  inside?: Holder & { field: Field };
}

/** A file of either version. An index is a position in `variables`. */
interface MatFile {
  variables: Variable[];
  littleEndian: boolean;
  entries(index: number): NumericArray;
  holder(index: number): Holder;
  others(index: number): Pick<Details, 'others' | 'hdf5'>;
}

/** A variable, or a value inside one. */
interface Place extends Pick<Details, 'index' | 'inside'> {
  variable: Variable;
}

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

function version5(bytes: Uint8Array, littleEndian: boolean, maxBytes: number): MatFile {
  const stored = scanVariables(bytes, littleEndian);
  const named = stored.filter(({ variable }) => variable.name);
  // All the holders are in memory at once.
  let allowance = maxBytes;
  return {
    variables: named.map(({ variable }) => variable),
    littleEndian,
    entries: (index) => readEntries(named[index], littleEndian, maxBytes),
    holder(index) {
      const matrix = unpack(named[index].bytes, littleEndian, allowance);
      allowance -= matrix.length;
      return { matrix: matrix.length % 8 ? concatenate([matrix, new Uint8Array(-matrix.length & 7)]) : matrix };
    },
    others: (index) => ({
      others: stored
        .filter((other) => other !== named[index])
        .map((other) => ({ name: other.variable.name, bytes: other.bytes })),
    }),
  };
}

async function withFile<Result>(bytes: Uint8Array, maxBytes: number, step: (file: MatFile) => Result): Promise<Result> {
  const { hdf5, littleEndian } = readHeader(bytes);
  if (!hdf5) return step(version5(bytes, littleEndian, maxBytes));
  return withVersion73(bytes, maxBytes, (file) => {
    const variables = file.variables();
    return step({
      variables,
      littleEndian: true,
      entries: (index) => file.entries(variables[index]),
      holder(index) {
        let lostObjects = false;
        const matrix = concatenate(
          file.convert(variables[index].name, new ElementWriter(true), () => (lostObjects = true)),
        );
        return { matrix, lostObjects };
      },
      others: (index) => ({
        others: variables.filter((_, i) => i !== index).map(({ name }) => ({ name })),
        hdf5: variables.length > 1 ? bytes : undefined,
      }),
    });
  });
}

function isWithin(name: string, holder: string): boolean {
  return name.startsWith(holder) && /^[.({]/.test(name.slice(holder.length));
}

/**
 * The variables, each followed by the values inside it. A holder must be unpacked whole to be looked into, so that is
 * done only for the one that is wanted, or where no array lies outside them.
 */
function placesIn(file: MatFile, wanted: string | undefined): Place[] {
  const hasArray = file.variables.some(({ type, shape }) => isDataType(type) && entryCount(shape) > 1);
  return file.variables.flatMap((variable, index): Place[] => {
    const isWanted = wanted !== undefined && (wanted === variable.name || isWithin(wanted, variable.name));
    if (!holdsFields(variable) || (hasArray && !isWanted)) return [{ variable, index }];
    const holder = file.holder(index);
    const fields = fieldsOf(holder.matrix, file.littleEndian);
    return [
      { variable, index },
      ...fields.map((field) => ({ variable: field.variable, index, inside: { ...holder, field } })),
    ];
  });
}

export function listVariables(bytes: Uint8Array, { maxBytes, variable }: ReadSettings): Promise<Variable[]> {
  return withFile(bytes, maxBytes, (file) => placesIn(file, variable).map((place) => place.variable));
}

export function readVariable(
  bytes: Uint8Array,
  { maxBytes, variable: wanted }: ReadSettings,
): Promise<Contents<Details>> {
  return withFile(bytes, maxBytes, (file) => {
    const places = placesIn(file, wanted);
    const variables = places.map((place) => place.variable);
    // To name a struct is to ask for the array in it.
    const within = variables.filter(({ name }) => wanted !== undefined && isWithin(name, wanted));
    const name = within.length ? chooseVariable(within, undefined).choice.variable : wanted;
    const { index: chosen, choice } = chooseVariable(variables, name);
    const { variable, index, inside } = places[chosen];
    const { littleEndian } = file;
    const entries = inside ? readEntries(inside.field, littleEndian, maxBytes) : file.entries(index);
    return {
      ...fromColumnMajor(entries, variable.shape),
      dtype: variable.type as DataType,
      ...choice,
      details: { ...file.others(index), index, littleEndian, inside },
    };
  });
}
