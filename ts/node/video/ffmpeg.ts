import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { failed } from '../errors.js';

const HOW_TO_INSTALL =
  'Install it with "apt install ffmpeg", "brew install ffmpeg" or "winget install ffmpeg", or from https://ffmpeg.org.';

/** Of ffmpeg's messages, so much is kept. */
const LONGEST_LOG = 2 ** 16;

/** Whatever its name, a path in this form is a file to ffmpeg: never an option, a URL or another protocol. */
export function asFile(path: string): string {
  return `file:${resolve(path)}`;
}

/** The arguments that open a video. A playlist that is named like one could otherwise make ffmpeg open anything. */
export function inputArguments(path: string): string[] {
  return ['-protocol_whitelist', 'file', '-format_whitelist', 'mov,matroska,gif', '-i', asFile(path)];
}

interface Run {
  /** Completes "Cannot ...", as in `read clip.mp4`. */
  action: string;
  input?: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Told of the lines that the program logged, if it ended well. They are errors that it got past, or routine. */
  onLog?: (lines: string[]) => void;
  isRoutine?: RegExp;
}

/** Runs ffmpeg or ffprobe, without a shell, and gives its output as it comes. It ends when its reader stops. */
export async function* run(
  program: 'ffmpeg' | 'ffprobe',
  words: readonly string[],
  { action, input = [], onLog, isRoutine }: Run,
): AsyncGenerator<Buffer, void> {
  const child = spawn(program, ['-v', 'repeat+error', ...words]);
  const stop = (): void => void child.kill('SIGKILL');
  // Ahead of the clean-up of temporary files, which the program would make again.
  process.prependListener('exit', stop);
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => log.length < LONGEST_LOG && (log += chunk.toString()));
  const ended = new Promise<number | null | NodeJS.ErrnoException>((done) => child.on('error', done).on('close', done));
  const fed = pipeline(Readable.from(input), child.stdin).catch((error: unknown) => error as NodeJS.ErrnoException);
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const [outcome, inputError] = await Promise.all([ended, fed]);
    if (outcome instanceof Error) {
      const reason =
        outcome.code === 'ENOENT' ? `is not on the PATH. ${HOW_TO_INSTALL}` : `did not start (${outcome.code}).`;
      throw failed(`Cannot ${action}: that takes ffmpeg, and ${program} ${reason}`);
    }
    // Where the frames failed, whatever ffmpeg says follows from that.
    if (inputError && inputError.code !== 'EPIPE' && inputError.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw inputError;
    const lines = log.match(/^.+$/gm)?.map((line) => line.replace(/^(\[.*?\] )+/, '')) ?? [];
    const message = lines.find((line) => !isRoutine?.test(line));
    // ffmpeg may report a full disk and still end with status 0.
    if (outcome !== 0 || log.includes('No space left')) {
      throw failed(`Cannot ${action}: ${program} ${message ? `says "${message}"` : 'was stopped'}.`);
    }
    onLog?.(lines);
  } finally {
    process.off('exit', stop);
    stop();
  }
}

export async function textOf(output: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of output) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}
