import { statSync } from 'node:fs';
import { completeFrames, DtnnError, type AutoOptions, type Report } from 'dtnn';
import { read, readY4m, writeY4m, type Dataset, type Y4mFrame } from 'dtnn/io';
import { inFlags, withWarningsInFlags } from '../completion.js';
import { checkStream, checkVideoFile, formatFor } from '../files/output.js';
import type { Pipe } from '../files/pipe.js';
import { save, type Output } from '../files/save.js';
import { containerOf } from '../files/video/containers.js';
import { decode, holdsRgb } from '../files/video/decode.js';
import { planVideo } from '../files/video/encode.js';
import { writeOptions } from '../flags/files.js';
import { withProgress } from '../terminal/progress.js';
import { checkFits, obstacleOf, type Done, type Job } from './job.js';
import { entriesIn } from './kind.js';
import { videoMask } from './video-mask.js';

/** A video of up to so many entries is read whole, unless it comes down a pipe and has more frames than one window. */
const SHORT = { entries: 2 ** 25, frames: 80 };

/** A video that is worth streaming. */
interface Footage {
  name: string;
  bytes: AsyncIterable<Uint8Array>;
  /** A guess, if anything. */
  frameCount?: number;
}

/** Completes a long video in a sliding window, and writes it as it goes. */
export async function completeVideo(job: Job, isPipe: boolean): Promise<Done | undefined> {
  const { input, flags, options } = job;
  const container = flags.to === undefined ? containerOf(flags.output) : undefined;
  const isToVideo = container ?? formatFor({ ...writeOptions(flags), like: { format: 'y4m' } }) === 'y4m';
  const { exclude, invertExclude, variable } = flags;
  const obstacle =
    obstacleOf(job, { exclude, invertExclude, variable, axis: options.axis }) ??
    (isToVideo ? undefined : 'an output that is no video');
  const footage = await (isPipe ? fromPipe : containerOf(input) ? fromContainer : fromFile)(job, obstacle);
  if (!footage) return undefined;

  const frames = readY4m(footage.bytes, { name: footage.name });
  try {
    const first = await frames.next();
    if (first.done) throw new DtnnError('MALFORMED_FILE', `${footage.name}: The video has no frames.`);
    return await stream(job, first.value, frames, footage);
  } finally {
    await frames.return();
  }
}

async function stream(
  job: Job,
  first: Y4mFrame,
  rest: AsyncIterable<Y4mFrame>,
  { name, frameCount }: Footage,
): Promise<Done> {
  const { flags, sources } = job;
  const like = await datasetOf(first, name);
  const { mask, apply } = await videoMask(like, flags, sources);
  const outputOf = await planOutput(job, like, frameCount);
  const reports: Report[] = [];
  const options = { ...(job.options as AutoOptions), mask, missing: flags.missing, frameCount, transfer: true };
  await inFlags(() =>
    withProgress(flags, (onProgress) => {
      const filled = completeFrames(apply(startingWith(first, rest)), {
        ...options,
        onProgress,
        onReport: (report) => reports.push(report),
      });
      return save([outputOf(writeY4m(filled))]);
    }),
  );
  return { report: withWarningsInFlags(reports[0]), axes: like.axes };
}

async function* startingWith<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
}

/** What the rest of the command knows a video by. */
async function datasetOf(frame: Y4mFrame, name: string): Promise<Dataset> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeY4m([frame])) chunks.push(chunk);
  return read({ name, bytes: Buffer.concat(chunks) }, { format: 'y4m' });
}

async function planOutput(
  { flags, sources, destinations }: Job,
  like: Dataset,
  frameCount = 0,
): Promise<(bytes: AsyncIterable<Uint8Array>) => Output> {
  const { output: name, to } = flags;
  const container = to === undefined && containerOf(name);
  const destination = await destinations.claim(name);
  if (!container) {
    if (destination.kind === 'standard output') checkStream([name], { format: 'y4m' });
    return (chunks) => ({ destination, chunks });
  }
  checkVideoFile(destination);
  const shape = like.shape.map((length, axis) => (axis === 2 ? frameCount : length));
  const encoder = await planVideo({ name, container, shape, like, source: sources.input?.video });
  return (bytes) => ({ destination, make: (path) => encoder.encode(bytes, path) });
}

/** Whether a video of this shape is to be streamed. One that can be neither that nor read whole is refused. */
async function isStreamed(shape: readonly number[], job: Job, obstacle: string | undefined): Promise<boolean> {
  if (obstacle) await checkFits(shape, job, obstacle);
  return !obstacle && entriesIn(shape) > SHORT.entries;
}

function shapeOf({ shape: [height, width, channels] }: Y4mFrame, frames: number): number[] {
  return [height, width, frames, channels];
}

/** The frames at the start of a pipe. What is no video, or is damaged there, is left to the reader of whole files. */
async function* framesAhead(pipe: Pipe): AsyncGenerator<Y4mFrame> {
  try {
    yield* readY4m(pipe.peek());
  } catch (error) {
    if (!(error instanceof DtnnError)) throw error;
  }
}

async function fromPipe(job: Job, obstacle: string | undefined): Promise<Footage | undefined> {
  const pipe = await job.sources.openPipe(job.input);
  // A tensor that a flag names may have come from there.
  if (pipe.isTaken) return undefined;
  let count = 0;
  for await (const frame of framesAhead(pipe)) {
    const isLarge = await isStreamed(shapeOf(frame, ++count), job, obstacle);
    if (isLarge || (!obstacle && count > SHORT.frames)) return { name: pipe.name, bytes: pipe.read() };
  }
  return undefined;
}

async function fromFile(job: Job, obstacle: string | undefined): Promise<Footage | undefined> {
  const pipe = await job.sources.openPipe(job.input);
  for await (const frame of framesAhead(pipe)) {
    const frameCount = Math.floor(statSync(job.input).size / (frame.data.byteLength + frame.line.length + 1));
    const isLarge = await isStreamed(shapeOf(frame, frameCount), job, obstacle);
    return isLarge ? { name: job.input, bytes: pipe.read(), frameCount } : undefined;
  }
  return undefined;
}

async function fromContainer(job: Job, obstacle: string | undefined): Promise<Footage | undefined> {
  const video = await job.sources.openVideo(job.input);
  const { height = 1, width = 1, pix_fmt: layout = '' } = video.pictures;
  const frameCount = video.times.length || undefined;
  const shape = [height, width, frameCount ?? 1, layout.startsWith('gray') ? 1 : 3];
  const cause = obstacle ?? (holdsRgb(video) ? 'a video that is stored as RGB' : undefined);
  if (!(await isStreamed(shape, job, cause)) && (cause ?? frameCount)) return undefined;
  job.sources.input = { files: [], video };
  return { name: job.input, bytes: decode(video), frameCount };
}
