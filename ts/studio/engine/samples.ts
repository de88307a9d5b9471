import { write } from 'dtnn/io';
import { displayRange, type Range } from '../../display/range.js';
import { SAMPLES } from '../../samples/index.js';
import type { OpenRequest } from './source.js';

export type SampleName = keyof typeof SAMPLES;

export interface SampleCard {
  name: SampleName;
  title: string;
  description: string;
  /** One slice. */
  thumbnail: { values: Float32Array; rows: number; columns: number; range: Range };
}

const LOOKS: Record<SampleName, { axisNames: string[]; thumbnail: [number, number, number] }> = {
  video: { axisNames: ['row', 'column', 'frame'], thumbnail: [120, 210, 3] },
  cube: { axisNames: ['row', 'column', 'band'], thumbnail: [120, 210, 4] },
  traffic: { axisNames: ['time', 'day', 'sensor'], thumbnail: [96, 28, 3] },
};

export function sampleCards(): SampleCard[] {
  return (Object.keys(SAMPLES) as SampleName[]).map((name) => {
    const { title, description, make } = SAMPLES[name];
    const [rows, columns, slices] = LOOKS[name].thumbnail;
    const { data } = make({ shape: [rows, columns, slices] });
    const values = Float32Array.from({ length: rows * columns }, (_, pixel) => data[(pixel + 1) * slices - 2]);
    return {
      name,
      title,
      description,
      thumbnail: { values, rows, columns, range: displayRange((at) => values[at], values.length) },
    };
  });
}

/** A sample is a generated .npy file, and takes the same path as a user's. */
export async function sampleRequest(sample: SampleName): Promise<OpenRequest> {
  const [{ name, chunks }] = await write(SAMPLES[sample].make(), { name: `sample-${sample}.npy` });
  return { name, files: [new File(chunks, name)], options: {}, axisNames: LOOKS[sample].axisNames };
}
