import { formatShape } from '../../../base/tensor.js';
import type { Contents, InputFile, ReadSettings } from '../../format.js';
import { crsFromText } from '../../support/crs.js';
import { sameShape } from '../../support/layout.js';
import { joinMasks, maskOfColour, maskOfMarkers, maskOfZeros } from '../../support/masks.js';
import { baseName } from '../../support/names.js';
import { parseNodata } from '../../support/nodata.js';
import { mergeRasters, type Raster } from '../../support/raster.js';
import { naming } from '../../support/refusals.js';
import { sidecarNames } from '../../support/sidecar-names.js';
import { readAuxiliary, writeAuxiliary } from './aux-xml.js';
import { readWorldFile, writeWorldFile } from './world-file.js';

/** What a sidecar changes, and what the user is told of it. */
type Amendment = Partial<Pick<Contents, 'nodata' | 'mask' | 'raster' | 'notes'>>;

function bandCount({ shape, axes }: Contents): number {
  return ['band', 'channel'].includes(axes?.at(-1)?.name ?? '') ? shape[shape.length - 1] : 1;
}

function fromMetadata({ name, bytes }: InputFile, contents: Contents): Amendment {
  const { raster, nodata, colourOfGaps, unused } = readAuxiliary(bytes, bandCount(contents));
  const parsed = new Map([...new Set(nodata)].map((text) => [text, parseNodata(text, contents.data)]));
  const markers = nodata.map((text) => parsed.get(text) ?? contents.nodata);
  const isShared = markers.every((marker) => Object.is(marker, markers[0]));
  return {
    raster,
    nodata: isShared ? markers[0] : undefined,
    mask: joinMasks(
      isShared ? undefined : maskOfMarkers(contents, markers),
      colourOfGaps && maskOfColour(contents, colourOfGaps),
    ),
    notes: unused.length ? [`Not taken from ${baseName(name)}: ${unused.join(', ')}.`] : [],
  };
}

/** A TIFF file with one band for all, or one for each. */
async function fromMask({ name, bytes }: InputFile, { shape }: Contents, settings: ReadSettings): Promise<Amendment> {
  const mask = maskOfZeros(await (await import('../tiff/read.js')).read(bytes, settings));
  if (sameShape(mask.shape, shape.slice(0, mask.shape.length))) return { mask };
  return { notes: [`Left out ${baseName(name)}: it is ${formatShape(mask.shape)}, and so another file's mask.`] };
}

function fromWorldFile({ name, bytes }: InputFile, { raster }: Contents, projection?: InputFile): Amendment {
  if (raster?.transform) return {};
  const transform = readWorldFile(bytes);
  if (!transform) return { notes: [`Left out ${baseName(name)}: it does not hold the six numbers of a world file.`] };
  return {
    raster: { transform, crs: raster?.crs ?? crsFromText(projection && new TextDecoder().decode(projection.bytes)) },
  };
}

/** As in GDAL, its .aux.xml file overrides what a raster says itself, and that overrides a world file. */
export async function withSidecars<Details>(
  contents: Contents<Details>,
  { sidecars = {} }: InputFile,
  settings: ReadSettings,
): Promise<Contents<Details>> {
  const { world, projection, metadata, mask } = sidecars;
  const amendments = [
    world && fromWorldFile(world, contents, projection),
    metadata && (await naming(metadata.name, () => fromMetadata(metadata, contents))),
    mask && (await naming(mask.name, () => fromMask(mask, contents, settings))),
  ];
  return amendments.reduce<Contents<Details>>(
    (amended, amendment = {}) => ({
      ...amended,
      ...amendment,
      raster: mergeRasters(amended.raster, amendment.raster),
      mask: joinMasks(amended.mask, amendment.mask),
      notes: [...(amended.notes ?? []), ...(amendment.notes ?? [])],
    }),
    contents,
  );
}

/** The files that say for a picture what its own format cannot. */
export function sidecarsFor(name: string, raster: Raster, bands: number): InputFile[] {
  const { world, metadata } = sidecarNames(name);
  const auxiliary = writeAuxiliary(raster, bands);
  return [
    ...(raster.transform ? [{ name: world[0], bytes: writeWorldFile(raster.transform) }] : []),
    ...(auxiliary ? [{ name: metadata[0], bytes: auxiliary }] : []),
  ];
}
