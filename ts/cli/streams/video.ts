import { completeFrames, DtnnError, type AutoOptions, type Report } from 'dtnn';
import { read, readY4m, writeY4m, type Dataset, type Y4mFrame } from 'dtnn/io';
import { withWarningsInFlags } from '../completion.js';
import { checkStream, checkVideoFile, formatFor } from '../files/output.js';
import { save, type Output } from '../files/save.js';
import { containerOf } from '../files/video/containers.js';
import { planVideo } from '../files/video/encode.js';
import { writeOptions } from '../flags/files.js';
import { withProgress } from '../terminal/progress.js';
import { findFootage, type Footage } from './footage.js';
import { firstGiven, obstacleOf, type Done, type Job, type Transfer } from './job.js';
import { checkFits } from './size.js';
import { videoMask } from './video-mask.js';

/** Completes a long video in a sliding window, and writes it as it goes. */
export async function completeVideo(job: Job, isPipe: boolean): Promise<Done | undefined> {
  const { input, flags, options, sources } = job;
  const obstacle =
    obstacleOf(job) ??
    firstGiven(flags, ['exclude', 'invertExclude', 'variable']) ??
    firstGiven(options, ['axis']) ??
    otherOutput(job);
  const checkWhole = (shape: readonly number[], cause: string): Promise<void> => checkFits(shape, job, cause);
  const footage = await findFootage({ input, sources, obstacle, checkWhole }, isPipe);
  if (!footage) return undefined;

  const { frameCount } = footage;
  return withFrames(footage, async (frames, like) => {
    const { mask, apply } = await videoMask(like, flags, sources);
    const outputOf = await planOutput(job, like, frameCount);
    const reports: Report[] = [];
    const onReport = (report: Report): void => void reports.push(report);
    const settings = {
      ...(options as AutoOptions),
      mask,
      missing: flags.missing,
      frameCount,
      transfer: true,
      onReport,
    };
    await withProgress(flags, (onProgress) =>
      save([outputOf(writeY4m(completeFrames(apply(frames), { ...settings, onProgress })))]),
    );
    return { report: withWarningsInFlags(reports[0]), axes: like.axes };
  });
}

/** Copies the frames of a long video to another, unless a flag changes them. Tells whether it did. */
export async function convertVideo(transfer: Transfer, isPipe: boolean): Promise<boolean> {
  const { input, flags, sources } = transfer;
  const change = firstGiven(flags, ['dtype', 'mask', 'maskVariable', 'invertMask', 'missing', 'nodata', 'variable']);
  const footage = (change ?? otherOutput(transfer)) ? undefined : await findFootage({ input, sources }, isPipe);
  if (!footage) return false;
  await withFrames(footage, async (frames, like) => {
    const outputOf = await planOutput(transfer, like, footage.frameCount);
    await save([outputOf(writeY4m(frames))]);
  });
  return true;
}

function otherOutput({ flags }: Transfer): string | undefined {
  return formatFor({ ...writeOptions(flags), like: { format: 'y4m' } }) === 'y4m'
    ? undefined
    : 'an output that is no video';
}

/** `like` is the first frame, by which the rest of the command knows the video. */
async function withFrames<Result>(
  { name, bytes }: Footage,
  step: (frames: AsyncIterable<Y4mFrame>, like: Dataset) => Promise<Result>,
): Promise<Result> {
  const frames = readY4m(bytes, { name });
  try {
    const first = await frames.next();
    if (first.done) throw new DtnnError('MALFORMED_FILE', `${name}: The video has no frames.`);
    return await step(startingWith(first.value, frames), await datasetOf(first.value, name));
  } finally {
    await frames.return();
  }
}

async function* startingWith<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
}

async function datasetOf(frame: Y4mFrame, name: string): Promise<Dataset> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeY4m([frame])) chunks.push(chunk);
  return read({ name, bytes: Buffer.concat(chunks) }, { format: 'y4m' });
}

async function planOutput(
  { flags, sources, destinations }: Transfer,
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
