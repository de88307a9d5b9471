// Seeded, generated data for the demo, the studio and tests. The package does not export it.
import type { Tensor } from '../base/tensor.js';
import { sampleCube } from './cube.js';
import type { SampleOptions } from './sample.js';
import { sampleTraffic } from './traffic.js';
import { sampleVideo } from './video.js';

export { LOGO, SCRATCHES, spoil } from './damage.js';
export { sampleFromAtoms } from './atoms.js';
export { samplePhoto } from './photo.js';
export { withGaps, type SampleOptions } from './sample.js';
export { sampleSea } from './sea.js';
export { sampleWeather } from './weather.js';
export { sampleCube, sampleTraffic, sampleVideo };

export interface Sample {
  title: string;
  description: string;
  make: (options?: SampleOptions) => Tensor<Uint8Array | Float32Array>;
}

export const SAMPLES = {
  video: { title: 'Video', description: 'A boat sails past a town: height x width x frames.', make: sampleVideo },
  cube: {
    title: 'Spectral cube',
    description: 'Fields, a river and a road: height x width x bands.',
    make: sampleCube,
  },
  traffic: {
    title: 'Traffic',
    description: 'Speeds along a road: times of day x days x sensors.',
    make: sampleTraffic,
  },
} satisfies Record<string, Sample>;
