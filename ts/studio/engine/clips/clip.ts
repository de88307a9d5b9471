import { DtnnError } from 'dtnn';
import { formatCount } from '../../../display/numbers.js';

export type ClipFormat = 'mp4' | 'webm' | 'gif';

/** In seconds. */
export interface FrameTime {
  timestamp: number;
  duration: number;
}

/** Upright frames as a player shows them: height x width x frames x red, green and blue. */
export interface Frames {
  data: ArrayLike<number>;
  shape: readonly number[];
}

/** What is kept of a video file, to write one like it. */
export interface ClipOrigin {
  file: File;
  format: ClipFormat;
  times: FrameTime[];
}

export interface Clip extends Frames {
  data: Uint8Array;
  origin: ClipOrigin;
  notes: string[];
}

const EXTENSIONS: Partial<Record<string, ClipFormat>> = {
  mp4: 'mp4',
  m4v: 'mp4',
  mov: 'mp4',
  webm: 'webm',
  mkv: 'webm',
  gif: 'gif',
};
/** A run holds about 20 bytes for each entry, and may have half of the device's memory. */
const ENTRIES_PER_GIGABYTE = 25e6;
const USUAL_GIGABYTES = 4;
const MOST_GIGABYTES = 8;

const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';

/** The format that a video file is written back in; nothing for any other file. */
export function clipFormatOf(name: string): ClipFormat | undefined {
  return Object.hasOwn(EXTENSIONS, extensionOf(name)) ? EXTENSIONS[extensionOf(name)] : undefined;
}

/** A name for a command that the user may paste. One that a shell would act on gives way to a plain one. */
function asArgument(name: string): string {
  return /^\w[\w.-]*$/.test(name) ? name : `input.${extensionOf(name)}`;
}

/** What this browser cannot do, and the command that can. Each command has a line of its own. */
export function beyondBrowser(reason: string, name: string, advice = ''): DtnnError {
  const command = `dtnn complete ${asArgument(name)} --mask mask.png -o mended.mp4`;
  return new DtnnError(
    'UNSUPPORTED_FORMAT',
    `${reason} The command line can do it, given a picture that is black on the damage and white elsewhere:\n${command}${advice}`,
  );
}

/** Room for a clip's frames, if this device can mend so many. */
export function allocateFrames(name: string, [height, width, frames]: readonly number[]): Uint8Array {
  const { deviceMemory = USUAL_GIGABYTES } = navigator as { deviceMemory?: number };
  const fitting = Math.floor((Math.min(deviceMemory, MOST_GIGABYTES) * ENTRIES_PER_GIGABYTE) / (3 * height * width));
  if (frames <= fitting) return new Uint8Array(3 * height * width * frames);
  throw beyondBrowser(
    `The clip is too long for the browser's memory: it has ${formatCount(frames)} frames of ${width} × ${height}, and ${formatCount(fitting)} would fit.`,
    name,
    fitting > 0
      ? `\nOr cut out a part to mend here:\nffmpeg -i ${asArgument(name)} -frames:v ${fitting} -shortest part.mp4`
      : '',
  );
}

export function putFrame(data: Uint8Array, frames: number, frame: number, rgba: ArrayLike<number>): void {
  for (let from = 0, to = 3 * frame; from < rgba.length; from += 4, to += 3 * frames) {
    data[to] = rgba[from];
    data[to + 1] = rgba[from + 1];
    data[to + 2] = rgba[from + 2];
  }
}

/** One frame as opaque RGBA, rounded and clamped. */
export function frameOf(
  { data, shape: [height, width, frames] }: Frames,
  frame: number,
): Uint8ClampedArray<ArrayBuffer> {
  const rgba = new Uint8ClampedArray(4 * height * width).fill(255);
  for (let from = 3 * frame, to = 0; to < rgba.length; from += 3 * frames, to += 4) {
    rgba[to] = data[from];
    rgba[to + 1] = data[from + 1];
    rgba[to + 2] = data[from + 2];
  }
  return rgba;
}
