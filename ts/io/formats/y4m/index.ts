import { formatShape, type NumericArray } from '../../../base/tensor.js';
import type { Chunks, Destination, Format } from '../../format.js';
import { encodeLatin1, section } from '../../support/bytes.js';
import { decodeEntries, encodeEntries, traits } from '../../support/dtypes.js';
import { transpose } from '../../support/layout.js';
import { asPictures, pictureAxes, YCBCR, type Picture } from '../../support/pictures.js';
import { claimedSize, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { numbersOf, type NumberArray } from '../../support/values.js';
import { CHROMA_STEPS, dtypeFor, layoutOf, MAGIC, parametersIn, readLine, type Layout, type Plane } from './header.js';

// A line of parameters, then for each frame a line and its planes. Chroma planes may be smaller than the picture:
// the tensor repeats each of their samples over the pixels that it covers.

interface Frame {
  line: string;
  planes: Uint8Array[];
}

interface Details {
  parameters: string[];
  frames: Frame[];
}

function readFrames(bytes: Uint8Array, position: number, { planes, bits }: Layout): Frame[] {
  const frames: Frame[] = [];
  while (position < bytes.length) {
    const what = `frame ${frames.length + 1}`;
    const line = readLine(bytes, position, 'FRAME', what);
    position += line.length + 1;
    const content = planes.map(({ width, height }) => {
      const plane = section(bytes, position, width * height * traits[dtypeFor(bits)].size, what);
      position += plane.length;
      return plane;
    });
    frames.push({ line, planes: content });
  }
  return frames;
}

function expand(samples: NumberArray, plane: Plane, pixels: NumberArray, { width, height }: Plane): void {
  const shift = Math.log2(plane.across);
  for (let y = 0, i = 0; y < height; y++) {
    const row = Math.floor(y / plane.down) * plane.width;
    for (let x = 0; x < width; x++, i++) pixels[i] = samples[row + (x >> shift)];
  }
}

/**
 * A chroma sample is observed if any of its pixels is, and such a pixel still has the `original` value in `exact`, the
 * tensor before rounding. That sample is kept; any other is the mean of its pixels.
 */
function subsample(
  pixels: NumberArray,
  exact: NumberArray,
  picture: Plane,
  plane: Plane,
  original?: NumberArray,
): NumericArray {
  const samples = pixels.slice(0, plane.width * plane.height);
  for (let row = 0, i = 0; row < plane.height; row++) {
    for (let column = 0; column < plane.width; column++, i++) {
      let [sum, count, observed] = [0, 0, false];
      for (let y = row * plane.down; y < Math.min((row + 1) * plane.down, picture.height); y++) {
        for (let x = column * plane.across; x < Math.min((column + 1) * plane.across, picture.width); x++, count++) {
          sum += pixels[y * picture.width + x];
          observed ||= exact[y * picture.width + x] === original?.[i];
        }
      }
      samples[i] = observed && original ? original[i] : Math.round(sum / count);
    }
  }
  return samples;
}

function pictureOf({ shape, axes }: Destination<Details>): Picture {
  const picture = asPictures(shape, axes);
  if (picture?.channels === 1 || picture?.channels === 3) return picture;
  throw unsupported(`Y4M holds height x width x frames, with 1 or 3 channels, not ${formatShape(shape)}.`);
}

/** The source's parameters, with another colour space only if the depth has changed. */
function parametersFor({ width, height, channels }: Picture, wide: boolean, source?: string[]): string[] {
  const parameters = source ?? [`W${width}`, `H${height}`, 'F25:1', 'Ip', 'A1:1', channels === 1 ? 'Cmono' : 'C444'];
  const { sampling, bits } = layoutOf(parameters);
  if (bits > 8 === wide) return parameters;
  const depth = wide ? (sampling === 'mono' ? '16' : 'p16') : '';
  return [...parameters.filter((item) => !/^(C|XYSCSS=)/.test(item)), `C${sampling}${depth}`];
}

export const format: Format<Details> = {
  dtypes: ['uint8', 'uint16'],
  gaps: 'nan',
  colours: 'ycbcr',
  rowsFirst: true,

  read([{ bytes }], { maxBytes }) {
    const line = readLine(bytes, 0, MAGIC, 'the header');
    const parameters = parametersIn(line);
    const layout = layoutOf(parameters);
    const { planes, bits } = layout;
    const [{ width, height }] = planes;
    const dtype = dtypeFor(bits);
    claimedSize([height, width], traits[dtype].size, maxBytes);
    const frames = readFrames(bytes, line.length + 1, layout);
    const isGrey = planes.length === 1;
    // Where the header is silent, ffmpeg takes grey to span all codes, and colour not to.
    const fullRange = isGrey ? !parameters.includes('XCOLORRANGE=LIMITED') : parameters.includes('XCOLORRANGE=FULL');
    const channels = isGrey ? [] : [planes.length];
    const shape = [height, width, frames.length, ...channels];
    const planar = new traits[dtype].array(
      claimedSize(shape, traits[dtype].size, maxBytes) / traits[dtype].size,
    ) as NumberArray;
    frames
      .flatMap((frame) => frame.planes)
      .forEach((plane, i) => {
        expand(
          numbersOf(decodeEntries(plane, dtype)),
          planes[i % planes.length],
          planar.subarray(i * width * height),
          planes[0],
        );
      });
    return {
      data: transpose({ data: planar, shape: [frames.length * planes.length, height * width] }, [1, 0]).data,
      shape,
      dtype,
      axes: pictureAxes({ name: 'frame' }, ...channels.map(() => ({ name: 'channel', labels: YCBCR }))),
      levels: { bits, fullRange },
      appearance: isGrey ? { bits } : undefined,
      details: { parameters, frames },
    };
  },

  plan(destination) {
    pictureOf(destination);
    return [destination.name];
  },

  write(tensor, target) {
    const { dtype, details } = target;
    const picture = pictureOf(target);
    const parameters = parametersFor(picture, dtype === 'uint16', details?.parameters);
    const { planes, bits, sampling } = layoutOf(parameters);
    if (details && parameters !== details.parameters)
      target.note(`The samples keep their values at ${bits} bits, so the video's brightness and colours change.`);
    const area = picture.height * picture.width;
    const toPlanar = (data: NumericArray): NumberArray =>
      numbersOf(transpose({ data, shape: [area, data.length / area] }, [1, 0]).data);
    const stored = store(tensor, target, 2 ** bits - 1).data;
    const pixels = toPlanar(stored);
    const exact =
      sampling in CHROMA_STEPS && sampling !== '444' && stored !== tensor.data ? toPlanar(tensor.data) : pixels;

    const chunks: Chunks = [encodeLatin1(`${MAGIC} ${parameters.join(' ')}\n`)];
    for (let frame = 0, start = 0; frame < picture.frames; frame++) {
      const source = details?.frames[frame];
      chunks.push(encodeLatin1(`${source?.line ?? 'FRAME'}\n`));
      for (const [channel, plane] of planes.entries()) {
        const [whole, unrounded] = [pixels, exact].map((data) => data.subarray(start, start + area));
        const original =
          source && parameters === details.parameters
            ? numbersOf(decodeEntries(source.planes[channel], dtype))
            : undefined;
        chunks.push(
          encodeEntries(plane.across > 1 ? subsample(whole, unrounded, planes[0], plane, original) : whole, dtype),
        );
        start += area;
      }
    }
    return [chunks];
  },
};
