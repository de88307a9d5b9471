import { entryCount, type NumericArray, type Tensor } from '../../base/tensor.js';
import { dtypeOf } from './dtypes.js';
import { numbersOf } from './values.js';

/** Over the leading axes of some data; 0 is a gap. */
export type Mask = Tensor<Uint8Array>;

/** With a gap wherever an entry is 0. */
export function maskOfZeros({ data, shape }: Tensor<NumericArray>): Mask {
  const values = numbersOf(data);
  return { data: new Uint8Array(values.length).map((_, i) => Number(values[i] !== 0)), shape };
}

/** With a gap wherever an entry is the marker of its band. The bands are the last axis, or all one band. */
export function maskOfMarkers({ data, shape }: Tensor<NumericArray>, markers: readonly (number | undefined)[]): Mask {
  const values = numbersOf(data);
  const stored = markers.map((marker = NaN) => (dtypeOf(data) === 'float32' ? Math.fround(marker) : marker));
  return { data: new Uint8Array(values.length).map((_, i) => Number(values[i] !== stored[i % stored.length])), shape };
}

/** With a gap at each pixel whose bands all have their marker. */
export function maskOfColour(tensor: Tensor<NumericArray>, markers: readonly (number | undefined)[]): Mask {
  const { data } = maskOfMarkers(tensor, markers);
  const pixels = new Uint8Array(data.length / markers.length);
  data.forEach((observed, i) => (pixels[Math.floor(i / markers.length)] |= observed));
  return { data: pixels, shape: markers.length > 1 ? tensor.shape.slice(0, -1) : tensor.shape };
}

/** The same gaps over more of the axes. No mask has none. */
export function spread(mask: Mask | undefined, shape: number[]): Mask {
  const data = new Uint8Array(entryCount(shape));
  if (!mask) return { data: data.fill(1), shape };
  const run = data.length / mask.data.length;
  return { data: run === 1 ? mask.data : data.map((_, i) => mask.data[Math.floor(i / run)]), shape };
}

/** The gaps of them all. */
export function joinMasks(...masks: (Mask | undefined)[]): Mask | undefined {
  const given = masks.filter((mask) => mask !== undefined).sort((a, b) => b.shape.length - a.shape.length);
  if (given.length < 2) return given.at(0);
  const full = given.map((mask) => spread(mask, given[0].shape).data);
  return { data: full.reduce((all, next) => all.map((observed, i) => observed & next[i])), shape: given[0].shape };
}
