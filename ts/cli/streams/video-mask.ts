import { DtnnError, type Frame, type Tensor, type TensorView } from 'dtnn';
import { readMask, type Dataset } from 'dtnn/io';
import { formatShape } from '../../display/numbers.js';
import { usageError } from '../errors.js';
import { checkMaskFlags, questioned } from '../files/input.js';
import type { Sources } from '../files/source.js';
import type { ReadFlags } from '../flags/files.js';
import { note } from '../flags/wording.js';

interface VideoMask {
  /** For all frames. */
  mask?: TensorView;
  /** Gives each frame its own, if the mask has frames. */
  apply: <Given extends Frame>(frames: AsyncIterable<Given>) => AsyncIterable<Given>;
}

/** The mask of a video whose length is not yet known, with any number of frames. `like` is the first frame. */
export async function loadVideoMask(
  like: Dataset,
  flags: ReadFlags,
  sources: Sources,
): Promise<Tensor<Uint8Array> | undefined> {
  checkMaskFlags(flags);
  if (flags.mask === undefined) {
    if (flags.maskVariable !== undefined)
      throw usageError('A video has no variables, so --mask-variable needs --mask.');
    return undefined;
  }
  const files = await sources.load(flags.mask);
  const options = {
    variable: flags.maskVariable,
    gapClasses: flags.gapClasses,
    invert: flags.invertMask,
    onNote: note,
  };
  const found = await readMask(files, { ...options, like }).catch(async (error: unknown) => {
    if (!(error instanceof DtnnError && error.code === 'MASK_SHAPE')) throw error;
    const own = await readMask(files, options);
    if (own.shape.length > 2 && own.shape.every((length, axis) => axis === 2 || length === like.shape[axis]))
      return own;
    const shapes = `${formatShape(own.shape)}, but the video's frames are ${formatShape(like.shape.slice(0, 2))}`;
    throw new DtnnError('MASK_SHAPE', `The mask is ${shapes}.`, { cause: error });
  });
  return questioned(found, flags);
}

export async function videoMask(like: Dataset, flags: ReadFlags, sources: Sources): Promise<VideoMask> {
  const mask = await loadVideoMask(like, flags, sources);
  if (!mask) return { apply: (frames) => frames };
  const count = mask.shape.at(2) ?? 1;
  if (count === 1) return { mask: frameOf(mask, 0), apply: (frames) => frames };

  const misfit = (frames: string): DtnnError =>
    new DtnnError(
      'MASK_SHAPE',
      `The mask is ${formatShape(mask.shape)}, with ${count} frames, but the video has ${frames}.`,
    );
  return {
    async *apply(frames) {
      let index = 0;
      for await (const frame of frames) {
        if (index === count) throw misfit('more');
        yield { ...frame, mask: frameOf(mask, index++) };
      }
      if (index < count) throw misfit(String(index));
    },
  };
}

function frameOf(
  { data, shape: [height, width, frames = 1, channels = 1] }: Tensor<Uint8Array>,
  index: number,
): TensorView {
  const stride = [width * frames * channels, frames * channels, 1];
  return { data, shape: [height, width, channels], stride, offset: index * channels };
}
