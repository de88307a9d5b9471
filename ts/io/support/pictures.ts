import type { Axis } from '../dataset.js';

export const RGB = ['R', 'G', 'B'];
export const YCBCR = ['Y', 'Cb', 'Cr'];

/** Height and width, then the given axes. */
export function pictureAxes(...rest: Axis[]): Axis[] {
  return [{ name: 'height' }, { name: 'width' }, ...rest];
}

export function hasChannels(axes: readonly Axis[] | undefined, labels?: readonly string[]): boolean {
  const last = axes?.at(-1);
  return last?.name === 'channel' && (!labels || last.labels?.join() === labels.join());
}

export interface Picture {
  height: number;
  width: number;
  frames: number;
  channels: number;
}

/** How a shape is seen as pictures. A third and last axis is frames, unless it is known to be channels. */
export function asPictures(shape: readonly number[], axes: readonly Axis[] | undefined): Picture | undefined {
  if (shape.length < 2 || shape.length > 4) return undefined;
  const [height, width, third = 1, fourth = 1] = shape;
  return shape.length === 3 && hasChannels(axes)
    ? { height, width, frames: 1, channels: third }
    : { height, width, frames: third, channels: fourth };
}
