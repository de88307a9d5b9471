/** What the user would call the data, which decides the page's words and its first view. */
export type DataKind = 'photo' | 'clip' | 'table' | 'array';

/** A photo or a clip is mended and judged by eye. Anything else is filled, and its numbers matter. */
export function isMended({ kind }: { kind: DataKind }): boolean {
  return kind === 'photo' || kind === 'clip';
}
