import { entryCount } from '../../../base/tensor.js';
import type { Variable } from '../../dataset.js';
import type { Destination, Format } from '../../format.js';
import { totalLength } from '../../support/bytes.js';
import { inflateMember, inflateUpTo } from '../../support/deflate.js';
import { DATA_TYPES, traits } from '../../support/dtypes.js';
import { checkLimit } from '../../support/refusals.js';
import { checkNameIsFree, chooseVariable, DEFAULT_VARIABLE } from '../../support/variables.js';
import { MAX_HEADER_LENGTH, readArray, readHeader, writeArray } from '../npy.js';
import { readZip, writeZip, type Member } from './zip.js';

interface Details {
  /** The other members, and the place and packing of the one that was read. */
  others: Member[];
  index: number;
  deflated: boolean;
}

/** ZIP's 4 GiB, less room for headers and for what Deflate adds to noise. */
const MAX_ARCHIVE_SIZE = 2 ** 32 - 2 ** 22;

function describeMember({ name, packed, deflated }: Member): Variable {
  if (!name.endsWith('.npy')) return { name, shape: [], type: 'file' };
  const { shape, type } = readHeader(deflated ? inflateUpTo(packed, 'raw', MAX_HEADER_LENGTH) : packed);
  return { name: name.slice(0, -'.npy'.length), shape, type };
}

function checkSize({ shape, dtype, details }: Destination<Details>): void {
  const others = totalLength(details?.others.map(({ packed }) => packed) ?? []);
  checkLimit('The archive', others + entryCount(shape) * traits[dtype ?? 'uint8'].size, MAX_ARCHIVE_SIZE);
}

export const format: Format<Details> = {
  dtypes: DATA_TYPES,
  gaps: 'nan',
  variables: ([{ bytes }]) => readZip(bytes).map(describeMember),

  read([{ bytes }], { variable, maxBytes }) {
    const members = readZip(bytes);
    const { index, choice } = chooseVariable(members.map(describeMember), variable);
    const { name, packed, deflated, size, crc } = members[index];
    checkLimit(name, size, maxBytes);
    const content = inflateMember(packed, deflated, name, size, crc);
    const others = members.filter((_, i) => i !== index);
    // The other members are views of the file, so the array may not be one.
    const array = readArray(others.length && !deflated ? content.slice() : content, maxBytes);
    return { ...array, ...choice, details: { others, index, deflated } };
  },

  plan(destination) {
    const { name, variable = DEFAULT_VARIABLE, details } = destination;
    checkNameIsFree(variable, details?.others.map((member) => member.name.replace(/\.npy$/, '')) ?? []);
    checkSize(destination);
    return [name];
  },

  write(tensor, target) {
    checkSize(target);
    const { others = [], index = 0, deflated = false } = target.details ?? {};
    const member = {
      name: `${target.variable ?? DEFAULT_VARIABLE}.npy`,
      deflated,
      content: writeArray(tensor, target),
    };
    return [writeZip([...others.slice(0, index), member, ...others.slice(index)])];
  },
};
