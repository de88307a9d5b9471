// The parts of a tensor that the paper's figures show.
import type { Command } from 'commander';
import type { NumericArray, Tensor } from 'dtnn';
import { formatShape } from '../../display/numbers.js';
import { usageError } from '../errors.js';
import { integer, listOf } from '../flags/values.js';
import { displayRange, type Plane } from '../pictures/plane.js';
import { crop, type Truth } from './data.js';
import type { PaperFlags } from './experiment.js';
import type { Image } from './figure.js';

export interface Viewpoint extends Pick<Image, 'isMapped' | 'zoom'> {
  /** A sentence that says what is shown. */
  description: string;
  slice: number;
  cut: (tensor: Tensor<NumericArray>) => Plane;
}

export interface Viewer {
  define: (command: Command) => void;
  choose: (truth: Truth, flags: PaperFlags) => Viewpoint;
}

export function frontalSlice(tensor: Tensor<NumericArray>, slice: number): Plane {
  return crop(tensor, [[0], [0], [slice, slice + 1]]);
}

export const frontal: Viewer = {
  define: (command) =>
    addZoomFlag(command.option('--slice <n>', 'the frontal slice, from 0 (default: the middle one)', integer)),
  choose: ({ shape }, flags) => {
    const [slice] = indices('--slice', flags.slice, [2], shape);
    return {
      description: `Frontal slice ${slice}, counted from 0. Gaps are dark blue.`,
      slice,
      cut: (tensor) => frontalSlice(tensor, slice),
      zoom: indices('--zoom', flags.zoom, [0, 1], shape),
    };
  },
};

export const lateral: Viewer = {
  define: (command) => command.option('--slice <n>', 'the lateral slice, from 0 (default: the middle one)', integer),
  choose: ({ shape }, flags) => {
    const [slice] = indices('--slice', flags.slice, [1], shape);
    return {
      description: `Lateral slice ${slice}, counted from 0: axis 0 runs down, and axis 2 across. Gaps are grey.`,
      slice,
      cut: (tensor) => ({ ...crop(tensor, [[0], [slice, slice + 1]]), shape: [shape[0], shape[2], 1] }),
      isMapped: true,
    };
  },
};

export const pseudoColour: Viewer = {
  define: (command) =>
    addZoomFlag(
      command.option(
        '--bands <r,g,b>',
        'the bands for red, green and blue, from 0 (default: spread over all)',
        listOf(integer),
      ),
    ),
  choose: (truth, flags) => {
    const { shape } = truth;
    const spread = [5, 3, 1].map((sixths) => Math.floor((shape[2] * sixths) / 6));
    const bands = indices('--bands', flags.bands ?? spread, [2, 2, 2], shape);
    // Each band spans its own true range, or the brightest would drown the others.
    const ranges = bands.map((band) => displayRange([frontalSlice(truth, band)]));
    const cut = (tensor: Tensor<NumericArray>): Plane => {
      const data = Float64Array.from({ length: shape[0] * shape[1] * 3 }, (_, at) => {
        const [low, high] = ranges[at % 3];
        return (Number(tensor.data[Math.floor(at / 3) * shape[2] + bands[at % 3]]) - low) / (high - low);
      });
      return { data, shape: [shape[0], shape[1], 3] };
    };
    const description = `Bands ${bands.join(', ')}, counted from 0, as red, green and blue.`;
    return { description, slice: bands[0], cut, zoom: indices('--zoom', flags.zoom, [0, 1], shape) };
  },
};

function addZoomFlag(command: Command): void {
  command.option(
    '--zoom <row,column>',
    'the middle of the enlarged area (default: that of the slice)',
    listOf(integer),
  );
}

/** An index along each of these axes: the ones given, or the middle ones. */
function indices(
  flag: string,
  given: number | number[] | undefined,
  axes: number[],
  shape: readonly number[],
): number[] {
  const chosen = given === undefined ? axes.map((axis) => shape[axis] >> 1) : [given].flat();
  if (chosen.length !== axes.length) throw usageError(`${flag} takes ${axes.length} numbers, not ${chosen.length}.`);
  const stray = chosen.findIndex((index, at) => index < 0 || index >= shape[axes[at]]);
  if (stray < 0) return chosen;
  throw usageError(
    `${flag} has ${chosen[stray]}, but the data is ${formatShape(shape)}: it must be from 0 to ${shape[axes[stray]] - 1}.`,
  );
}
