import { DtnnError } from '../../../base/errors.js';
import { entryCount } from '../../../base/tensor.js';
import type { Chunks, Format, Target } from '../../format.js';
import { totalLength } from '../../support/bytes.js';
import { dtypesIn, traits } from '../../support/dtypes.js';
import { toColumnMajor } from '../../support/layout.js';
import { checkLimit } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { checkNameIsFree, DEFAULT_VARIABLE } from '../../support/variables.js';
import { ELEMENT_TYPES, ElementWriter, HEADER_LENGTH, MAX_VARIABLE_SIZE } from './elements.js';
import { withField } from './fields.js';
import { listVariables, readVariable, type Details } from './read.js';
import { withVersion73 } from './version73.js';

const VALID_NAME = /^[A-Za-z]\w{0,62}$/;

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

  variables: ([{ bytes }], settings) => listVariables(bytes, settings),
  read: ([{ bytes }], settings) => readVariable(bytes, settings),

  plan({ name, shape, dtype = 'uint8', variable = DEFAULT_VARIABLE, details }) {
    const field = details?.inside?.field.variable.name;
    if (field !== undefined && variable !== field) {
      throw new DtnnError('INVALID_OPTION', `${field} lies inside another variable, and so cannot be renamed.`);
    }
    if (field === undefined && !VALID_NAME.test(variable)) {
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
    const { inside, littleEndian = true } = details ?? {};
    const writer = new ElementWriter(littleEndian);
    const entries = writer.numbers(toColumnMajor(store(tensor, target)));
    const array = writer.matrix({ name: inside ? '' : name, type, shape }, entries);
    const matrix = inside ? withField(inside.matrix, inside.field, array, littleEndian) : array;
    if (inside?.lostObjects) target.note(`The objects beside ${name} are empty arrays in the version 7 file.`);
    const variables = await otherVariables(target, writer);
    variables.splice(details?.index ?? 0, 0, { name, chunks: writer.compressed(matrix) });
    const subsystem = variables.findIndex((variable) => !variable.name);
    const offset =
      subsystem < 0 ? 0 : HEADER_LENGTH + totalLength(variables.slice(0, subsystem).flatMap(({ chunks }) => chunks));
    return [[writer.header(offset), ...variables.flatMap(({ chunks }) => chunks)]];
  },
};
