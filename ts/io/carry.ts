import type { Format, Metadata, Property } from './format.js';
import type { Raster } from './support/raster.js';

// What a file says about its data, on the way into another format.

function scalingInWords({ scalings = [] }: Raster): string | undefined {
  if (scalings.length !== 1) return scalings.length ? 'the scale and offset of each band (not applied)' : undefined;
  return `the scale ${scalings[0].slope} and offset ${scalings[0].intercept} (not applied)`;
}

/** A note of what another format has no place for, if there is any such thing. */
export function noteOfLosses({ raster = {}, appearance = {}, affine }: Metadata, format: Format): string | undefined {
  const losses: [Property | undefined, string | undefined][] = [
    ['place', (raster.transform ?? raster.crs) && 'the place on the map'],
    ['scaling', scalingInWords(raster)],
    ['bands', raster.wavelengths && 'the wavelengths'],
    ['orientation', appearance.orientation ? 'the orientation in which the picture is shown' : undefined],
    [undefined, affine && "the voxels' size and orientation"],
    [undefined, raster.untranslated?.join(', ')],
  ];
  const lost = losses.filter(([property, words]) => words && !(property && format.carries?.includes(property)));
  return lost.length ? `Not carried over to this format: ${lost.map(([, words]) => words).join('; ')}.` : undefined;
}

/** The order of axes that brings a grid's rows and columns to the front, for a format that must have them there. */
export function rowsFirst({ raster }: Metadata, format: Format, rank: number): number[] | undefined {
  const grid = raster?.grid;
  if (!grid || !format.rowsFirst || (grid[0] === 0 && grid[1] === 1)) return undefined;
  return [...grid, ...Array.from({ length: rank }, (_, axis) => axis).filter((axis) => !grid.includes(axis))];
}
