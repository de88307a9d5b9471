// A video file is decoded a frame at a time: once if it is held whole, or else anew to be shown and mended. To be written,
// it is always decoded anew.
import { DtnnError } from 'dtnn';

export type VideoFormat = 'mp4' | 'mov' | 'webm' | 'mkv';
export type ClipFormat = VideoFormat | 'gif';

/** In seconds. */
export interface FrameTime {
  timestamp: number;
  duration: number;
}

export interface FrameSize {
  height: number;
  width: number;
}

/** A part of a frame, in pixels. */
export interface Crop extends FrameSize {
  top: number;
  left: number;
}

/** What is known of a video file once it is open, as plain data. Its size is that of the upright frames. */
export interface Footage extends FrameSize {
  format: ClipFormat;
  times: FrameTime[];
  /** Whether its frames have an ordered dither. */
  isDithered?: boolean;
  /** The formats that it can be written in, each with what that would lose, in sentences. */
  losses: Partial<Record<ClipFormat | 'png', string[]>>;
}

/** Of a video file that is too long to be held whole. */
export interface Stream {
  frames: number;
  /** The most frames of its size that would be held. */
  room: number;
}

/** The ordered dither of a GIF's frame. */
export interface Dither {
  /** 8 x 8 x red, green and blue. */
  offsets: Float64Array;
  /** The colours that the frame was rounded to. */
  palette: number[][];
}

/** It holds until the next frame is asked for. */
export interface DecodedFrame {
  index: number;
  /** A copy of the pixels as RGBA; by default of all. */
  read: (crop?: Crop) => Promise<Uint8ClampedArray<ArrayBuffer>>;
  dither?: Dither;
}

/** An open video file. */
export interface Reel {
  file: File;
  footage: Footage;
  /** What the user should know of the file. */
  notes: string[];
  /** From an index to the last. */
  frames: (from: number) => AsyncGenerator<DecodedFrame, void>;
}

const EXTENSIONS: Partial<Record<string, ClipFormat>> = {
  mp4: 'mp4',
  m4v: 'mp4',
  mov: 'mov',
  webm: 'webm',
  mkv: 'mkv',
  gif: 'gif',
};

export const CLIP_NAMES: Record<ClipFormat, string> = { mp4: 'MP4', mov: 'MOV', webm: 'WebM', mkv: 'MKV', gif: 'GIF' };

const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';

/** Nothing for a file that is no video. */
export function clipFormatOf(name: string): ClipFormat | undefined {
  return Object.hasOwn(EXTENSIONS, extensionOf(name)) ? EXTENSIONS[extensionOf(name)] : undefined;
}

/** A name for a command that the user may paste. One that a shell would act on gives way to a plain one. */
function asArgument(name: string): string {
  return /^\w[\w.-]*$/.test(name) ? name : `input.${extensionOf(name)}`;
}

/** What this browser cannot do, and the command that can. The command has a line of its own. */
export function beyondBrowser(reason: string, name: string, advice = ''): DtnnError {
  const command = `dtnn complete ${asArgument(name)} --mask mask.png -o mended.mp4`;
  return new DtnnError(
    'UNSUPPORTED_FORMAT',
    `${reason} The command line can do it, given a picture that is black on the damage and white elsewhere:\n${command}${advice}`,
  );
}

export function withoutAlpha(rgba: Uint8ClampedArray): Uint8Array<ArrayBuffer> {
  const rgb = new Uint8Array((rgba.length / 4) * 3);
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    rgb[to] = rgba[from];
    rgb[to + 1] = rgba[from + 1];
    rgb[to + 2] = rgba[from + 2];
  }
  return rgb;
}
