import { readFile } from 'node:fs/promises';
import { GifReader } from 'omggif';

/** What ffprobe does not tell of a GIF. */
export interface Gif {
  /** How often it repeats: 0 is for ever, and -1 never. */
  loop: number;
  /** Whether its blocks break off. */
  isCut: boolean;
}

export async function probeGif(path: string): Promise<Gif> {
  const bytes = await readFile(path);
  try {
    // It is null for a GIF that plays once, which its types do not say.
    const loop: unknown = new GifReader(bytes).loopCount();
    return { loop: typeof loop === 'number' ? loop : -1, isCut: false };
  } catch {
    return { loop: 0, isCut: true };
  }
}
