// Between a list of each plane of each frame, and a tensor of height x width x frames x channels. Both ways go a row of
// the picture at a time, since that much of the tensor stays in the cache.
import { arrayLike } from '../../../base/regions.js';
import type { NumberArray } from '../../support/values.js';
import type { Plane } from './header.js';

/** A sample is repeated over the pixels that it covers. */
export function interleave(samples: readonly NumberArray[], planes: readonly Plane[]): NumberArray {
  const [{ height, width }, step] = [planes[0], samples.length];
  const data = arrayLike(samples[0], height * width * step);
  for (let y = 0; y < height; y++) {
    for (let n = 0; n < step; n++) {
      const [own, plane] = [samples[n], planes[n % planes.length]];
      const [row, shift] = [Math.floor(y / plane.down) * plane.width, plane.across >> 1];
      for (let x = 0, to = y * width * step + n; x < width; x++, to += step) data[to] = own[row + (x >> shift)];
    }
  }
  return data;
}

/** The tensor before it was rounded, and the samples that it was read from. */
interface Source {
  exact: NumberArray;
  original: readonly NumberArray[];
}

/**
 * A chroma sample is observed if any of its pixels is, and such a pixel still has the sample's own value in the
 * `source`. That sample is kept; any other is the mean of its pixels.
 */
export function separate(data: NumberArray, planes: readonly Plane[], source?: Source): NumberArray[] {
  const [{ height, width }] = planes;
  const step = data.length / (height * width);
  const samples = Array.from({ length: step }, (_, n) => {
    const plane = planes[n % planes.length];
    return arrayLike(data, plane.height * plane.width);
  });
  for (let y = 0; y < height; y++) {
    for (let n = 0; n < step; n++) {
      const [own, { across, down, width: length }] = [samples[n], planes[n % planes.length]];
      if (y % down > 0) continue;
      const [first, row, original] = [y * width * step + n, (y / down) * length, source?.original[n]];
      if (across === 1) for (let x = 0; x < width; x++) own[row + x] = data[first + x * step];
      else {
        const [rows, exact] = [Math.min(down, height - y), source?.exact ?? data];
        for (let x = 0, to = row; x < width; x += across, to++) {
          const cols = Math.min(across, width - x);
          let total = 0;
          let isKept = false;
          for (let dy = 0; dy < rows && !isKept; dy++) {
            for (let dx = 0, at = first + (dy * width + x) * step; dx < cols && !isKept; dx++, at += step) {
              total += data[at];
              isKept = original !== undefined && exact[at] === original[to];
            }
          }
          own[to] = isKept && original ? original[to] : Math.round(total / (rows * cols));
        }
      }
    }
  }
  return samples;
}
