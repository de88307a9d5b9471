import { DtnnError } from '../../../base/errors.js';
import { entryCount, formatShape, type NumericArray, type Tensor } from '../../../base/tensor.js';
import type { Contents, InputFile, ReadSettings } from '../../format.js';
import { dtypeOf, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { joinMasks, maskOfMarkers, spread } from '../../support/masks.js';
import { baseName } from '../../support/names.js';
import { hasChannels, pictureAxes, RGB } from '../../support/pictures.js';
import { isSameGrid, mergeRasters, toScalings, type Raster } from '../../support/raster.js';
import { claimedSize, naming, unsupported } from '../../support/refusals.js';
import { withSidecars } from '../sidecars/index.js';
import { areShownAlike, type ImageFormat, type Sources } from './image-format.js';
import { inOrderOfDates } from './order.js';

/** Encoders that save space store a colourless frame of a colour sequence as grey. */
function greyAsRgb<Details>(frame: Contents<Details>): Contents<Details> {
  if (frame.shape.length > 2) return frame;
  const data = new traits[frame.dtype].array(frame.data.length * 3);
  for (let i = 0; i < data.length; i++) data[i] = frame.data[Math.floor(i / 3)];
  return { ...frame, data, shape: [...frame.shape, 3], axes: pictureAxes({ name: 'channel', labels: RGB }) };
}

/** Stacks arrays of height x width x anything along a new third axis. */
function stack<Data extends NumericArray>(
  arrays: readonly Data[],
  [height, width, ...rest]: readonly number[],
): Tensor<Data> {
  const { length } = arrays[0];
  const data = new traits[dtypeOf(arrays[0])].array(length * arrays.length) as Data;
  arrays.forEach((array, i) => data.set(array as never, i * length));
  const frames = { data, shape: [arrays.length, height * width, entryCount(rest)] };
  return { data: transpose(frames, [1, 0, 2]).data, shape: [height, width, arrays.length, ...rest] };
}

function agree(frames: readonly Contents[], part: (frame: Contents) => unknown): boolean {
  return new Set(frames.map((frame) => JSON.stringify(part(frame)))).size === 1;
}

/** The place of the first. Frames of one band each are the bands of the whole. */
function rasterOf(frames: readonly Contents[]): Raster | undefined {
  const [{ raster, shape }] = frames;
  if (shape.length > 2) return raster;
  const rasters = frames.map((frame) => frame.raster ?? {});
  const centres = rasters.flatMap(({ wavelengths }) => wavelengths?.centres ?? []);
  const names = rasters.flatMap(({ bandNames }) => bandNames ?? []);
  return mergeRasters({
    ...raster,
    scalings: toScalings(rasters.map(({ scalings }) => scalings?.[0] ?? {})),
    wavelengths: centres.length === frames.length ? { centres, unit: raster?.wavelengths?.unit } : undefined,
    bandNames: names.length === frames.length ? names : undefined,
  });
}

/** A pixel must be the same place in every scene that has a place. */
function checkOneGrid(frames: readonly Contents[], names: readonly string[]): void {
  const placed = frames.flatMap(({ raster }, i) =>
    raster?.transform ? [{ ...raster, transform: raster.transform, name: names[i] }] : [],
  );
  const [first] = placed;
  const odd = placed.find((other) => !isSameGrid(first, other, frames[0].shape));
  if (!odd) return;
  const [here, there] = [first, odd].map(
    ({ name, transform: [x, across, , y], crs }) =>
      `${name} starts at ${x}, ${y} with pixels of ${across}${crs?.epsg ? ` in EPSG:${crs.epsg}` : ''}`,
  );
  const advice = 'Bring them onto one grid first, as with gdalwarp -t_srs, -te and -tr.';
  throw new DtnnError('SHAPE_MISMATCH', `The scenes lie on different grids: ${here}, but ${there}. ${advice}`);
}

function noteOfDifferences(frames: readonly Contents[]): string[] {
  const differences = Object.entries({
    'having a place on the map': agree(frames, ({ raster }) => raster?.transform === undefined),
    'scale and offset': agree(frames, ({ raster }) => raster?.scalings),
    orientation: agree(frames, ({ appearance }) => appearance?.orientation),
    'palette, depth or value of white': areShownAlike(frames),
  }).flatMap(([words, isShared]) => (isShared ? [] : [words]));
  return differences.length ? [`The frames were stacked as stored, but differ in ${differences.join('; ')}.`] : [];
}

/** Frames that have different values for "no data" each get a mask in its place. */
function gapsOf(frames: readonly Contents[]): Pick<Contents, 'nodata' | 'mask'> {
  const [{ nodata, shape }] = frames;
  const isShared = frames.every((frame) => Object.is(frame.nodata, nodata));
  const masks = frames.map((frame) =>
    joinMasks(frame.mask, isShared ? undefined : maskOfMarkers(frame, [frame.nodata])),
  );
  const rank = masks.reduce((most, mask) => Math.max(most, mask?.shape.length ?? 0), 0);
  const axes = shape.slice(0, rank);
  return {
    nodata: isShared ? nodata : undefined,
    mask: rank
      ? stack(
          masks.map((mask) => spread(mask, axes).data),
          axes,
        )
      : undefined,
  };
}

export async function readFrames<Details>(
  image: ImageFormat<Details>,
  given: readonly InputFile[],
  settings: ReadSettings,
): Promise<Contents<Sources<Details>>> {
  const { files, dates, notes } = inOrderOfDates(given);
  const names = files.map(({ name }) => baseName(name));
  let frames: Contents<Details>[] = [];
  for (const file of files) {
    const frame = await naming(file.name, () => image.read(file.bytes, settings));
    claimedSize([...frame.shape, files.length], traits[frame.dtype].size, settings.maxBytes);
    frames.push(await withSidecars(frame, file, settings));
  }
  const sources = frames.map(({ details, raster, appearance }, i) => ({ name: names[i], details, raster, appearance }));
  if (frames.length === 1) return { ...frames[0], details: sources };

  if (frames.some(({ axes }) => hasChannels(axes, RGB))) frames = frames.map(greyAsRgb);
  const [first] = frames;
  const kind = (frame: Contents): string => `${formatShape(frame.shape)} ${frame.dtype}`;
  const odd = frames.findIndex((frame) => kind(frame) !== kind(first));
  if (odd >= 0)
    throw new DtnnError(
      'SHAPE_MISMATCH',
      `The frames differ: ${names[0]} is ${kind(first)}, but ${names[odd]} is ${kind(frames[odd])}.`,
    );
  if (first.axes?.some(({ name }) => name === 'frame'))
    throw unsupported(`${names[0]} is a stack of its own. Give one file.`);
  checkOneGrid(frames, names);

  const { orientation, resolution } = first.appearance ?? {};
  return {
    ...stack(
      frames.map(({ data }) => data),
      first.shape,
    ),
    dtype: first.dtype,
    ...gapsOf(frames),
    axes: pictureAxes({ name: 'frame', labels: names }, ...(first.axes?.slice(2) ?? [])),
    raster: rasterOf(frames),
    appearance: areShownAlike(frames) ? first.appearance : { orientation, resolution },
    dates,
    notes: [...notes, ...new Set(frames.flatMap((frame) => frame.notes ?? [])), ...noteOfDifferences(frames)],
    details: sources,
  };
}
