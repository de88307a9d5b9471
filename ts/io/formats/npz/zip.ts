import { Zip, ZipDeflate, ZipPassThrough, type ZipInputFile } from 'fflate';
import type { Chunks } from '../../format.js';
import { section, viewOf } from '../../support/bytes.js';
import { DEFLATE_OPTIONS } from '../../support/deflate.js';
import { malformed, unsupported } from '../../support/refusals.js';

/** A file in an archive, still packed. */
export interface Member {
  name: string;
  deflated: boolean;
  packed: Uint8Array;
  size: number;
  crc: number;
}

export interface NewMember {
  name: string;
  deflated: boolean;
  content: Chunks;
}

const SIGNATURES = { entry: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 };
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;

function findDirectory(view: DataView): { count: number; offset: number } {
  // The end record takes 22 bytes, and a comment of up to 65535 may follow it.
  for (let end = view.byteLength - 22; end >= Math.max(view.byteLength - 22 - 65535, 0); end--) {
    if (view.getUint32(end, true) !== SIGNATURES.end) continue;
    if (end < 20 || view.getUint32(end - 20, true) !== SIGNATURES.zip64Locator) {
      return { count: view.getUint16(end + 10, true), offset: view.getUint32(end + 16, true) };
    }
    const record = Number(view.getBigUint64(end - 12, true));
    return {
      count: Number(view.getBigUint64(record + 32, true)),
      offset: Number(view.getBigUint64(record + 48, true)),
    };
  }
  throw malformed('The file is truncated, or not an archive: the ZIP directory at its end is missing.');
}

/** The fields that did not fit 32 bits are in the extra record with id 1, in the same order. */
function widen(fields: number[], extra: DataView): number[] {
  if (!fields.includes(IN_ZIP64)) return fields;
  let position = 0;
  while (extra.getUint16(position, true) !== 1) position += 4 + extra.getUint16(position + 2, true);
  position -= 4;
  return fields.map((field) => (field === IN_ZIP64 ? Number(extra.getBigUint64((position += 8), true)) : field));
}

/** fflate's reader unpacks a member whole or not at all; listing arrays needs only their first bytes. */
export function readZip(bytes: Uint8Array): Member[] {
  const members: Member[] = [];
  const directory = findDirectory(viewOf(bytes));
  let [position, packedTotal] = [directory.offset, 0];
  while (members.length < directory.count) {
    const entry = viewOf(section(bytes, position, 46, 'the ZIP directory'));
    if (entry.getUint32(0, true) !== SIGNATURES.entry) throw malformed('The ZIP directory is damaged.');
    const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((at) =>
      entry.getUint16(at, true),
    );
    const name = new TextDecoder().decode(section(bytes, position + 46, nameLength, 'a name'));
    if (flags & 1) throw unsupported(`${name} is encrypted.`);
    if (method !== STORED && method !== DEFLATED)
      throw unsupported(`${name} is packed by ZIP method ${method}, not Deflate.`);
    const extra = viewOf(section(bytes, position + 46 + nameLength, extraLength, 'the ZIP directory'));
    const [size, packedSize, offset] = widen(
      [24, 20, 42].map((at) => entry.getUint32(at, true)),
      extra,
    );
    const local = viewOf(section(bytes, offset, 30, name));
    const packed = section(
      bytes,
      offset + 30 + local.getUint16(26, true) + local.getUint16(28, true),
      packedSize,
      name,
    );
    if ((packedTotal += packedSize) > bytes.length) throw malformed('The members of the archive overlap.');
    members.push({ name, deflated: method === DEFLATED, packed, size, crc: entry.getUint32(16, true) });
    position += 46 + nameLength + extraLength + commentLength;
  }
  return members;
}

/** Packed members are copied as they are. The archive must stay under 4 GiB. */
export function writeZip(members: readonly (Member | NewMember)[]): Chunks {
  const output: Chunks = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    output.push(chunk);
  });
  // A fixed date, as NumPy has, so that the same data gives the same file.
  const mtime = new Date(1980, 0, 1);
  for (const member of members) {
    if ('packed' in member) {
      const { name, deflated, size, crc, packed } = member;
      const file: ZipInputFile = { filename: name, compression: deflated ? DEFLATED : STORED, size, crc, mtime };
      zip.add(file);
      file.ondata?.(null, packed as Uint8Array<ArrayBuffer>, true);
    } else {
      const file = member.deflated ? new ZipDeflate(member.name, DEFLATE_OPTIONS) : new ZipPassThrough(member.name);
      zip.add(Object.assign(file, { mtime }));
      member.content.forEach((chunk, i) => file.push(chunk, i === member.content.length - 1));
    }
  }
  zip.end();
  return output;
}
