// The user's data as the experiments take it: three axes, and no gaps.
import { basename } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { NumericArray, Tensor } from 'dtnn';
import { formatCount, formatShape } from '../../display/numbers.js';
import { CliError, usageError } from '../errors.js';
import { countKnown } from '../evaluation/hiding.js';
import { peakOf } from '../evaluation/scores.js';
import { readInput } from '../files/input.js';
import type { Sources } from '../files/source.js';
import { addReadFlags, type ReadFlags } from '../flags/files.js';
import { positiveNumber } from '../flags/values.js';
import { note } from '../flags/wording.js';

/** A part of an axis: from the first index up to, but not, the second. By default it runs to the end. */
export type Span = readonly [start: number, end?: number];

export interface Truth extends Tensor<Float64Array> {
  /** For a title: the file's name, and the shape that was taken from it. */
  name: string;
  /** The range for PSNR and SSIM, if the data's own is not to be taken. */
  peak?: number;
}

export function addDataFlags(command: Command): void {
  command
    .option('--crop <spans>', 'take a part of each axis, as NumPy writes it: 20:84,:64,:', spans)
    .option(
      '--peak <x>',
      'the range for PSNR and SSIM (default: 255 for 8 bits, else the largest value)',
      positiveNumber,
    );
  addReadFlags(command);
}

function spans(text: string): Span[] {
  const parts = text.split(',').map((part) => /^\s*(\d*):(\d*)\s*$/.exec(part));
  const found = parts.flatMap((part): Span[] =>
    part ? [[Number(part[1]), part[2] ? Number(part[2]) : undefined]] : [],
  );
  if (parts.length === 3 && found.length === 3) return found;
  throw new InvalidArgumentError('It must be START:END for each of three axes, such as 20:84,:64,:');
}

export async function readTruth(
  flags: ReadFlags & { input: string; crop?: Span[]; peak?: number },
  sources: Sources,
): Promise<Truth> {
  const { input, crop: given = [] } = flags;
  const dataset = await readInput(input, flags, sources);
  const { shape, format } = dataset;
  const takesLuma = format === 'y4m' && shape.length === 4;
  if (takesLuma) note('The experiment takes the luma of the video.');
  else if (shape.length !== 3) {
    throw new CliError(`The experiments need three axes, and ${input} is ${formatShape(shape)}. Use "dtnn evaluate".`);
  }
  given.forEach(([start, end], axis) => {
    if (start < (end ?? shape[axis]) && (end ?? 0) <= shape[axis]) return;
    throw usageError(`--crop has ${start}:${end ?? ''} for axis ${axis}, but ${input} is ${formatShape(shape)}.`);
  });
  const truth = crop(dataset, given);
  const missing = truth.data.length - countKnown(truth);
  if (missing > 0) {
    throw new CliError(
      `The experiments need whole data, and ${input} lacks ${formatCount(missing)} entries. Use --crop, or "dtnn evaluate".`,
    );
  }
  return { ...truth, name: `${basename(input)}, ${formatShape(truth.shape)}`, peak: flags.peak ?? peakOf(dataset) };
}

/** A part of the first three axes, at the first index of any other. */
export function crop({ data, shape }: Tensor<NumericArray>, parts: readonly Span[]): Tensor<Float64Array> {
  const starts = [0, 1, 2].map((axis) => parts.at(axis)?.[0] ?? 0);
  const [rows, cols, depth] = starts.map((start, axis) => (parts.at(axis)?.[1] ?? shape[axis]) - start);
  const step = data.length / (shape[0] * shape[1] * shape[2]);
  const part = new Float64Array(rows * cols * depth);
  for (let pixel = 0; pixel < rows * cols; pixel++) {
    const tube = (starts[0] + Math.floor(pixel / cols)) * shape[1] + starts[1] + (pixel % cols);
    for (let k = 0; k < depth; k++) part[pixel * depth + k] = Number(data[(tube * shape[2] + starts[2] + k) * step]);
  }
  return { data: part, shape: [rows, cols, depth] };
}

/** Divided by its largest magnitude, as the paper's traffic data is. */
export function withPeakOfOne({ data, shape, name }: Truth): Truth {
  const largest = data.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) || 1;
  return { data: data.map((value) => value / largest), shape, name };
}
