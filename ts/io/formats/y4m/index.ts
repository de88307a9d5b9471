import { formatShape } from '../../../base/tensor.js';
import type { DataType } from '../../dataset.js';
import type { Chunks, Destination, Format } from '../../format.js';
import { encodeLatin1, section } from '../../support/bytes.js';
import { decodeEntries, encodeEntries, traits } from '../../support/dtypes.js';
import { asPictures, pictureAxes, YCBCR, type Picture } from '../../support/pictures.js';
import { claimedSize, malformed, unsupported } from '../../support/refusals.js';
import { store } from '../../support/store.js';
import { numbersOf, type NumberArray } from '../../support/values.js';
import { dtypeFor, layoutOf, MAGIC, parametersIn, readLine, type Layout } from './header.js';
import { interleave, separate } from './planes.js';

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

/** Each plane of each frame. */
function samplesOf(frames: readonly Frame[], dtype: DataType): NumberArray[] {
  return frames.flatMap(({ planes }) => planes.map((plane) => numbersOf(decodeEntries(plane, dtype))));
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
    if (frames.length === 0) throw malformed('The video has no frames.');
    const isGrey = planes.length === 1;
    // Where the header is silent, ffmpeg takes grey to span all codes, and colour not to.
    const fullRange = isGrey ? !parameters.includes('XCOLORRANGE=LIMITED') : parameters.includes('XCOLORRANGE=FULL');
    const channels = isGrey ? [] : [planes.length];
    const shape = [height, width, frames.length, ...channels];
    claimedSize(shape, traits[dtype].size, maxBytes);
    return {
      data: interleave(samplesOf(frames, dtype), planes),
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
    const { planes, bits } = layoutOf(parameters);
    if (details && parameters !== details.parameters)
      target.note(`The samples keep their values at ${bits} bits, so the video's brightness and colours change.`);
    const stored = numbersOf(store(tensor, target, 2 ** bits - 1).data);
    const original = details && parameters === details.parameters ? samplesOf(details.frames, dtype) : undefined;
    const samples = separate(stored, planes, original && { exact: numbersOf(tensor.data), original });

    const chunks: Chunks = [encodeLatin1(`${MAGIC} ${parameters.join(' ')}\n`)];
    for (const [n, own] of samples.entries()) {
      if (n % planes.length === 0) chunks.push(encodeLatin1(`${details?.frames[n / planes.length].line ?? 'FRAME'}\n`));
      chunks.push(encodeEntries(own, dtype));
    }
    return [chunks];
  },
};
