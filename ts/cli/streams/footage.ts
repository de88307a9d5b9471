// Whether a video is long enough to be taken a frame at a time, from as little of it as will tell.
import { read, writeY4m, type Dataset, type Y4mFrame } from 'dtnn/io';
import type { Video, Workspace } from 'dtnn/node';
import { whileBlocking } from '../interrupt.js';
import { entriesIn } from './kind.js';

/** A video of up to so many entries is read whole, unless it does not tell its length and has more frames than one window. */
const SHORT = { entries: 2 ** 25, frames: 80 };

interface Search {
  input: string;
  workspace: Workspace;
  /** What needs the whole video, if anything does. */
  obstacle?: string;
  /** Refuses a video that has at least this shape, and that an obstacle keeps from being streamed. */
  checkWhole?: (shape: readonly number[], obstacle: string) => void;
}

/** Nothing for an input that is to be read whole. */
export async function findFootage({ input, workspace, checkWhole, ...search }: Search): Promise<Video | undefined> {
  const video = await whileBlocking(() => workspace.openVideo(input));
  if (!video) return undefined;
  const obstacle = search.obstacle ?? (video.isRgb ? 'a video that is stored as RGB' : undefined);
  const [height, width, channels] = video.shape;
  for (let count = video.frameCount ?? 1; await video.hasFrames(count); count++) {
    const shape = [height, width, count, channels];
    if (obstacle) checkWhole?.(shape, obstacle);
    else if (entriesIn(shape) > SHORT.entries || (video.frameCount === undefined && count > SHORT.frames)) return video;
  }
  return undefined;
}

/** Some frames, as if they were the whole video. */
export async function datasetOf(frames: readonly Y4mFrame[], name: string): Promise<Dataset> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeY4m(frames)) chunks.push(chunk);
  return read({ name, bytes: Buffer.concat(chunks) }, { format: 'y4m' });
}
