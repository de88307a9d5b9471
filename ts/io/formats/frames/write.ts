import { entryCount, formatShape, type NumericArray, type Tensor } from '../../../base/tensor.js';
import type { Chunks, Destination, InputFile, Target } from '../../format.js';
import { sameShape, transpose } from '../../support/layout.js';
import { extensionOf, withoutExtension } from '../../support/names.js';
import { asPictures, pictureAxes, type Picture } from '../../support/pictures.js';
import { bandOf } from '../../support/raster.js';
import { unsupported } from '../../support/refusals.js';
import { isPictureName } from '../../support/sidecar-names.js';
import { store } from '../../support/store.js';
import { sidecarsFor } from '../sidecars/index.js';
import { areShownAlike, type ImageFormat, type Sources } from './image-format.js';

/** How the tensor is cut into files: not at all, or a frame to each, in a folder or with numbered names. */
function arrange<Details>(
  image: ImageFormat<Details>,
  destination: Destination<Sources<Details>>,
): { picture?: Picture; names: string[] } {
  const { name, hasKnownExtension, extension, shape, axes, details: sources = [] } = destination;
  const isFolder = !hasKnownExtension && (sources.length > 1 || /[/\\]$/.test(name));
  if (image.stacks && !isFolder && shape.length > 1) return { names: [name] };

  // Three slices that nothing more is known of, saved under one file's name, are a colour image.
  const isColour = !axes && !isFolder && hasKnownExtension && sameShape(shape.slice(2), [3]);
  const picture = asPictures(shape, isColour ? [{ name: 'channel' }] : axes);
  if (!picture || (image.channels && !image.channels.includes(picture.channels))) {
    const channels = image.channels ? `, with ${image.channels.join(' or ')} channels` : '';
    throw unsupported(`Images hold height x width x frames${channels}, not ${formatShape(shape)}.`);
  }
  if (picture.frames === 1 && !isFolder) return { picture, names: [name] };

  const digits = Math.max(String(picture.frames).length, 3);
  const numbers = Array.from({ length: picture.frames }, (_, i) => String(i + 1).padStart(digits, '0'));
  if (hasKnownExtension)
    return { picture, names: numbers.map((number) => `${withoutExtension(name)}-${number}${extensionOf(name)}`) };
  const own = sources.map((source) => source.name);
  const files = new Set(own).size === picture.frames ? own : numbers.map((number) => `frame${number}${extension}`);
  return { picture, names: files.map((file) => `${name.replace(/[/\\]$/, '')}/${file}`) };
}

/** What differs from one of the files to the next. */
type Part<Details> = Pick<
  Destination<Details>,
  'name' | 'shape' | 'axes' | 'details' | 'raster' | 'appearance' | 'opacities'
>;

function partsOf<Details>(image: ImageFormat<Details>, destination: Destination<Sources<Details>>): Part<Details>[] {
  const { picture, names } = arrange(image, destination);
  const { name, shape, axes, raster, appearance, details: sources = [] } = destination;
  const details = areShownAlike(sources) ? sources.at(0)?.details : undefined;
  if (!picture) return [{ name, shape, axes, raster, appearance, details }];
  const { height, width, frames, channels } = picture;
  return names.map((name, i) => ({
    ...(sources.length === frames
      ? sources[i]
      : { details, appearance, raster: raster && channels === 1 ? bandOf(raster, i) : raster }),
    name,
    opacities: destination.opacities?.slice(i, i + 1),
    shape: channels > 1 ? [height, width, channels] : [height, width],
    axes: channels > 1 ? pictureAxes({ name: 'channel' }) : pictureAxes(),
  }));
}

function split(data: NumericArray, parts: readonly Pick<Destination, 'shape'>[]): Tensor<NumericArray>[] {
  const [{ shape }] = parts;
  const [area, length] = [shape[0] * shape[1], entryCount(shape)];
  const planar = transpose({ data, shape: [area, parts.length, length / area] }, [1, 0, 2]).data;
  return parts.map((_, i) => ({ data: planar.subarray(i * length, (i + 1) * length), shape: [...shape] }));
}

/** A picture that came with sidecars gets new ones. One from another format does not, so that it stays one file. */
function sidecarsOf<Details>(
  image: ImageFormat<Details>,
  { name, shape, details, raster }: Part<Details>,
): InputFile[] {
  return raster && details && !image.holdsRaster && isPictureName(name)
    ? sidecarsFor(name, raster, shape.at(2) ?? 1)
    : [];
}

/** The pictures, and then their sidecars. */
export function planFrames<Details>(image: ImageFormat<Details>, destination: Destination<Sources<Details>>): string[] {
  const parts = partsOf(image, destination);
  return [...parts, ...parts.flatMap((part) => sidecarsOf(image, part))].map(({ name }) => name);
}

export function marksGaps<Details>(
  image: ImageFormat<Details>,
  data: NumericArray,
  destination: Destination<Sources<Details>>,
): boolean {
  if (!image.marksGaps || !destination.details) return false;
  const parts = partsOf(image, destination);
  return split(data, parts).every((frame, i) =>
    image.marksGaps?.(frame.data, { ...destination, details: undefined, ...parts[i] }),
  );
}

export async function writeFrames<Details>(
  image: ImageFormat<Details>,
  tensor: Tensor<NumericArray>,
  target: Target<Sources<Details>>,
): Promise<Chunks[]> {
  const parts = partsOf(image, target);
  const targets = parts.map((part): Target<Details> => ({ ...target, details: undefined, ...part }));
  const ceilings = targets.map((each) => image.ceiling?.(each));
  const exact = split(tensor.data, parts);
  const storeWhole = (): Tensor<NumericArray>[] => {
    const whole = store(tensor, target);
    return whole === tensor ? exact : split(whole.data, parts);
  };
  const stored = ceilings.some(Boolean) ? exact.map((frame, i) => store(frame, targets[i], ceilings[i])) : storeWhole();
  if (target.raster && target.details && !image.holdsRaster && !isPictureName(parts[0].name))
    target.note('What the sidecars said is left out, since new ones would go by the name of a picture.');
  const pictures: Chunks[] = [];
  for (const [i, frame] of stored.entries()) pictures.push(await image.write(frame, targets[i], exact[i]));
  return [...pictures, ...parts.flatMap((part) => sidecarsOf(image, part)).map(({ bytes }) => [bytes])];
}
