// A workbook is a ZIP archive of XML parts, which find each other through relationships (ECMA-376, part 2).
import { readZip, type Member } from '../../formats/npz/zip.js';
import { inflateMember } from '../../support/deflate.js';
import { checkLimit, malformed, unsupported } from '../../support/refusals.js';
import { MAX_TEXT_BYTES } from '../text/encoding.js';
import { elementsOf, type Part } from './xml.js';

export interface Relationship {
  id: string;
  /** The last word of its type, such as `worksheet`. */
  type: string;
  /** The name of the part that it leads to. */
  target: string;
}

const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];

export class Archive {
  readonly members: readonly Member[];
  private readonly maxBytes: number;

  constructor(bytes: Uint8Array, maxBytes: number) {
    if (COMPOUND_FILE.every((byte, at) => bytes[at] === byte)) {
      throw unsupported('The workbook has a password, or is in the older .xls format. Save it as a plain .xlsx file.');
    }
    this.members = readZip(bytes);
    this.maxBytes = Math.min(maxBytes, MAX_TEXT_BYTES);
  }

  part(wanted: string): Part {
    const member = this.find(wanted);
    if (!member) throw malformed(`The file is not an .xlsx workbook, or is damaged: it has no ${wanted}.`);
    const { name, packed, deflated, size, crc } = member;
    checkLimit(name, size, this.maxBytes);
    const bytes = inflateMember(packed, deflated, name, size, crc);
    try {
      return { name, text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
    } catch {
      throw unsupported(`The workbook's ${name} is not UTF-8. Open it in a spreadsheet, and save it again.`);
    }
  }

  /** The relationships of a part, or those of the archive itself. */
  relationships(source = ''): Relationship[] {
    const folder = source.slice(0, source.lastIndexOf('/') + 1);
    return elementsOf(this.part(`${folder}_rels/${source.slice(folder.length)}.rels`))
      .filter(({ name }) => name === 'Relationship')
      .map(({ attributes: { Id = '', Type = '', Target = '' } }) => ({
        id: Id,
        type: Type.slice(Type.lastIndexOf('/') + 1),
        target: resolve(folder, Target),
      }));
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  private find(wanted: string): Member | undefined {
    return this.members.find(({ name }) => name.replaceAll('\\', '/').toLowerCase() === wanted.toLowerCase());
  }
}

function resolve(folder: string, target: string): string {
  const path: string[] = [];
  for (const step of (target.startsWith('/') ? target : folder + target).split('/')) {
    if (step === '..') path.pop();
    else if (step !== '' && step !== '.') path.push(step);
  }
  return path.join('/');
}
