import type { Tensor } from 'dtnn';
import type { FormatName, WriteOptions } from 'dtnn/io';
import { generate } from './support.js';

export interface Stored extends WriteOptions {
  name: string;
  format: FormatName;
  tensor: Tensor;
  /** The files that the name stands for, if not one of that name. */
  files?: string[];
  /** The names of the axes that `read` gives. */
  axes?: string[];
  /** For a lossy format. */
  tolerance?: number;
}

const reals = (...shape: number[]) => generate(shape, (i) => (i === 7 ? NaN : i / 4 - 3));
const integers = (...shape: number[]) => generate(shape, (i) => (i === 7 ? NaN : 300 * i));
const pixels = (...shape: number[]) => generate(shape, (i) => 40 + i);

/** What the release was given for each file in stored/. */
// prettier-ignore
export const STORED: Stored[] = [
  { name: 'cube.npy', format: 'npy', tensor: reals(3, 4, 5), dtype: 'float32' },
  { name: 'cube.npz', format: 'npz', tensor: reals(3, 4, 5), dtype: 'float16', variable: 'cube' },
  { name: 'cube.mat', format: 'mat', tensor: reals(3, 4, 5), dtype: 'float64', variable: 'X' },
  { name: 'scan.nii', format: 'nifti', tensor: reals(3, 4, 5), dtype: 'float32', axes: ['x', 'y', 'z'] },
  { name: 'series.nii.gz', format: 'nifti', tensor: pixels(3, 4, 5, 2), dtype: 'int16', axes: ['x', 'y', 'z', 'time'] },
  { name: 'bands.hdr', format: 'envi', tensor: integers(3, 4, 5), dtype: 'int16', missing: -9999, files: ['bands.hdr', 'bands.img'], axes: ['height', 'width', 'band'] },
  { name: 'stack.tif', format: 'tiff', tensor: reals(3, 4, 5), dtype: 'float32' },
  { name: 'marked.tif', format: 'tiff', tensor: integers(3, 4), dtype: 'uint16', missing: 65535, axes: ['height', 'width'] },
  { name: 'colour.png', format: 'png', tensor: pixels(3, 4, 3), dtype: 'uint8', axes: ['height', 'width', 'channel'] },
  { name: 'frames.png', format: 'png', tensor: integers(3, 4, 2), dtype: 'uint16', files: ['frames-001.png', 'frames-002.png'], axes: ['height', 'width', 'frame'] },
  { name: 'colour.jpg', format: 'jpeg', tensor: pixels(8, 8, 3), dtype: 'uint8', tolerance: 3, axes: ['height', 'width', 'channel'] },
  { name: 'grey.y4m', format: 'y4m', tensor: pixels(4, 6, 2), dtype: 'uint8', axes: ['height', 'width', 'frame'] },
  { name: 'colour.y4m', format: 'y4m', tensor: pixels(4, 6, 2, 3), dtype: 'uint8', axes: ['height', 'width', 'frame', 'channel'] },
  { name: 'matrix.csv', format: 'csv', tensor: reals(3, 4) },
  { name: 'matrix.tsv', format: 'tsv', tensor: reals(3, 4) },
  { name: 'ijk.csv', format: 'csv', tensor: reals(3, 4, 5), axes: ['i', 'j', 'k'] },
  { name: 'ijkl.tsv', format: 'tsv', tensor: reals(3, 2, 2, 2), axes: ['i', 'j', 'k', 'l'] },
];

/** The run that left the files of a model in stored/, with `observed` as its input. */
export const LEARNING = '--method dtnn --atoms 8 --range 0,200';
