// What Mediabunny does not tell of a file: the tracks that it passes over, and whether the end is there.
// MP4 and Matroska are both trees of elements that state their own lengths.

type TrackType = 'sound' | 'video' | 'subtitles' | 'other';

/** With the number of tracks of each type. */
export interface Contents extends Record<TrackType, number> {
  /** Whether the end is missing. */
  isCut: boolean;
  hasChapters: boolean;
}

/** `start` and `length` are those of its content, in bytes. */
interface Element {
  name: string;
  start: number;
  length: number;
}

interface Syntax {
  /** From the first bytes of an element. A length that is left open is Infinity. */
  parse: (head: Uint8Array) => Element;
  /** The elements to look into. */
  parents: readonly string[];
  chapters: readonly string[];
  /** The element that tells the type of a track, and what that counts as. */
  type: { name: string; of: (content: Uint8Array) => TrackType | undefined };
}

const LONGEST_HEAD = 16;

const numberOf = (bytes: Uint8Array): number => bytes.reduce((number, byte) => 256 * number + byte, 0);
const textOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

const HANDLERS = new Map(
  Object.entries({
    soun: 'sound',
    vide: 'video',
    sbtl: 'subtitles',
    subt: 'subtitles',
    subp: 'subtitles',
    clcp: 'subtitles',
  } as const),
);
const BOXES: Syntax = {
  parse(head) {
    const size = numberOf(head.subarray(0, 4));
    const [start, whole] = size === 1 ? [16, numberOf(head.subarray(8, 16))] : [8, size || Infinity];
    return { name: textOf(head.subarray(4, 8)), start, length: whole - start };
  },
  parents: ['moov', 'trak', 'mdia', 'udta', 'tref'],
  chapters: ['chpl', 'chap'],
  type: { name: 'hdlr', of: (content) => HANDLERS.get(textOf(content.subarray(8, 12))) },
};

const EBML_IDS = new Map([
  [0x18538067, 'Segment'],
  [0x1654ae6b, 'Tracks'],
  [0xae, 'TrackEntry'],
  [0x83, 'TrackType'],
  [0x1043a770, 'Chapters'],
]);
const TRACK_TYPES = new Map([
  [1, 'video'],
  [2, 'sound'],
  [0x11, 'subtitles'],
] as const);
/** The zeros at the start of a number tell its length, and a 1 ends them. */
const widthOf = (first: number): number => Math.clz32(first) - 23;
const EBML: Syntax = {
  parse(head) {
    const id = head.subarray(0, widthOf(head[0]));
    const size = head.subarray(id.length, id.length + widthOf(head[id.length]));
    const bits = 0xff >> size.length;
    const isOpen = size.every((byte, at) => (at === 0 ? (byte & bits) === bits : byte === 0xff));
    const length = isOpen ? Infinity : numberOf(size.with(0, size[0] & bits));
    return { name: EBML_IDS.get(numberOf(id)) ?? '', start: id.length + size.length, length };
  },
  parents: ['Segment', 'Tracks', 'TrackEntry'],
  chapters: ['Chapters'],
  type: { name: 'TrackType', of: ([type]) => TRACK_TYPES.get(type as 1) },
};

export async function contentsOf(file: Blob, isMatroska: boolean): Promise<Contents> {
  const { parse, parents, chapters, type } = isMatroska ? EBML : BOXES;
  const found: Contents = { isCut: false, sound: 0, video: 0, subtitles: 0, other: 0, hasChapters: false };
  const headAt = async (at: number): Promise<Uint8Array> => {
    const head = new Uint8Array(LONGEST_HEAD);
    head.set(new Uint8Array(await file.slice(at, at + LONGEST_HEAD).arrayBuffer()));
    return head;
  };
  const visit = async (from: number, end: number): Promise<void> => {
    for (let at = from; at < end;) {
      const head = await headAt(at);
      // A download that broke off may leave zeros in place of the rest.
      if (isMatroska && head[0] === 0) return void (found.isCut = true);
      const { name, start, length } = parse(head);
      const next = at + start + length;
      if (length < 0) return;
      // Some phones append data of their own, which reads as an element of any length.
      found.isCut ||= next > file.size && length < Infinity && (isMatroska || /^(mdat|moo[fv])$/.test(name));
      found.hasChapters ||= chapters.includes(name);
      if (name === type.name) found[type.of(await headAt(at + start)) ?? 'other']++;
      if (parents.includes(name)) await visit(at + start, Math.min(next, end));
      at = name === 'Segment' ? end : next;
    }
  };
  await visit(0, file.size);
  return found;
}
