import { completeFrames, DtnnError, type AutoOptions, type Report } from 'dtnn';
import type { Dataset, Y4mFrame } from 'dtnn/io';
import type { Video } from 'dtnn/node';
import { withWarningsInFlags } from '../completion.js';
import { formatFor } from '../files/output.js';
import { writeOptions } from '../flags/files.js';
import { withProgress } from '../terminal/progress.js';
import { numericMarkers } from '../tables/flags.js';
import { datasetOf, findFootage } from './footage.js';
import { firstGiven, obstacleOf, type Done, type Job, type Transfer } from './job.js';
import { checkFits } from './size.js';
import { videoMask } from './video-mask.js';

/** Completes a long video in a sliding window, and writes it as it goes. */
export async function completeVideo(job: Job): Promise<Done | undefined> {
  const { input, flags, options, sources, workspace } = job;
  const obstacle =
    obstacleOf(job) ??
    firstGiven(flags, ['exclude', 'invertExclude', 'variable', 'wrap']) ??
    firstGiven(options, ['axis']) ??
    otherOutput(job);
  const checkWhole = (shape: readonly number[], cause: string): void => checkFits(shape, job, cause);
  const footage = await findFootage({ input, workspace, obstacle, checkWhole });
  if (!footage) return undefined;

  const { frameCount } = footage;
  return withFrames(footage, async (frames, like) => {
    const { mask, apply } = await videoMask(like, flags, sources);
    const reports: Report[] = [];
    const onReport = (report: Report): void => void reports.push(report);
    const settings = {
      ...(options as AutoOptions),
      mask,
      missing: numericMarkers(flags),
      frameCount,
      transfer: true,
      onReport,
    };
    await withProgress(flags, (onProgress) =>
      writeVideo(job, completeFrames(apply(frames), { ...settings, onProgress }), footage),
    );
    return { report: withWarningsInFlags(reports[0]), axes: like.axes };
  });
}

/** Copies the frames of a long video to another, unless a flag changes them. Tells whether it did. */
export async function convertVideo(transfer: Transfer): Promise<boolean> {
  const { input, flags, workspace } = transfer;
  const change = firstGiven(flags, [
    'dtype',
    'mask',
    'maskVariable',
    'invertMask',
    'gapClasses',
    'missing',
    'nodata',
    'variable',
  ]);
  const footage = (change ?? otherOutput(transfer)) ? undefined : await findFootage({ input, workspace });
  if (!footage) return false;
  await writeVideo(transfer, footage.frames(), footage);
  return true;
}

function otherOutput({ flags }: Transfer): string | undefined {
  return formatFor({ ...writeOptions(flags), like: { format: 'y4m' } }) === 'y4m'
    ? undefined
    : 'an output that is no video';
}

/** `like` is the first frame, by which the rest of the command knows the video. */
async function withFrames<Result>(
  video: Video,
  step: (frames: AsyncIterable<Y4mFrame>, like: Dataset) => Promise<Result>,
): Promise<Result> {
  const { name } = video;
  const frames = video.frames();
  try {
    const first = await frames.next();
    if (first.done) throw new DtnnError('MALFORMED_FILE', `${name}: The video has no frames.`);
    return await step(startingWith(first.value, frames), await datasetOf([first.value], name));
  } finally {
    await frames.return();
  }
}

async function* startingWith<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
}

function writeVideo({ flags, workspace }: Transfer, frames: AsyncIterable<Y4mFrame>, like: Video): Promise<void> {
  return workspace.writeVideo(flags.output, frames, { like, format: flags.to && 'y4m' });
}
