// A sample is a generated file, and takes the same path as a user's.
import type { NumericArray, Tensor } from 'dtnn';
import { write } from 'dtnn/io';
import {
  LOGO,
  sampleCube,
  samplePhoto,
  sampleSea,
  sampleTraffic,
  sampleVideo,
  sampleWeather,
  SCRATCHES,
  spoil,
} from '../../samples/index.js';
import type { OpenRequest } from './request.js';

export interface OpenedSample {
  request: OpenRequest;
  /** 1 for each entry to mark as damaged. */
  damage?: Uint8Array;
}

/** Height x width x channels: one for a colour map, or three. */
export interface Thumbnail extends Tensor<Uint8Array | Float32Array> {
  isPicture?: boolean;
}

interface Sample {
  title: string;
  description: string;
  thumbnail: () => Thumbnail;
  open: () => Promise<OpenedSample>;
}

const THUMBNAIL = [120, 210] as const;

async function requestFor(
  name: string,
  tensor: Tensor<NumericArray>,
  known?: OpenRequest['known'],
): Promise<OpenRequest> {
  const [{ chunks }] = await write(tensor, { name });
  return { name, files: [new File(chunks, name)], options: {}, known };
}

const named = (...names: string[]): OpenRequest['known'] => ({ axes: names.map((name) => ({ name })) });

function spoiled(picture: Tensor<Uint8Array>, damage: typeof LOGO): Thumbnail {
  spoil(picture, damage);
  return { ...picture, isPicture: true };
}

/** The first two columns as lines, on white. */
function weatherThumbnail(): Thumbnail {
  const [height, width] = THUMBNAIL;
  const data = new Uint8Array(3 * height * width).fill(244);
  const rows = sampleWeather({ days: 9 })
    .split('\n')
    .slice(1, 2 + width);
  const levels = rows
    .map((row) => row.split(',').slice(1, 3).map(parseFloat))
    .map(([a, b]) => [66 - 2.2 * a, 135 - 0.7 * b]);
  for (let x = 0; x < width; x++) {
    for (const [line, from] of levels[x].entries()) {
      const to = levels[x + 1][line];
      for (let y = Math.round(Math.min(from, to)); y <= Math.min(Math.max(from, to) + 1, height - 1); y++)
        data.set([61, 85, 224], 3 * (Math.max(y, 0) * width + x));
    }
  }
  return { data, shape: [height, width, 3], isPicture: true };
}

function middleSlice({ data, shape: [rows, columns, slices] }: Tensor<Float32Array>): Thumbnail {
  return { data: data.filter((_, at) => at % slices === slices - 2), shape: [rows, columns, 1] };
}

const SAMPLES = {
  photo: {
    title: 'Mend a photo',
    description: 'Scratches and spots on a landscape.',
    thumbnail: () => spoiled(samplePhoto({ size: THUMBNAIL }), SCRATCHES),
    async open() {
      const photo = samplePhoto();
      const damage = spoil(photo, SCRATCHES);
      return { request: await requestFor('sample-photo.png', photo), damage };
    },
  },
  clip: {
    title: 'Mend a clip',
    description: 'A logo over a boat that sails past a town.',
    thumbnail: () => spoiled(sampleVideo({ shape: [...THUMBNAIL, 1] }), LOGO),
    async open() {
      const clip = sampleVideo();
      const damage = spoil(clip, LOGO);
      return { request: await requestFor('sample-clip.y4m', clip), damage };
    },
  },
  weather: {
    title: 'Fill a table',
    description: 'Three weeks of weather, with outages.',
    thumbnail: weatherThumbnail,
    open() {
      const name = 'sample-weather.csv';
      return Promise.resolve({ request: { name, files: [new File([sampleWeather()], name)], options: {} } });
    },
  },
  sea: {
    title: 'Fill a satellite map',
    description: 'Sea temperatures under clouds, beside land.',
    thumbnail: () => ({ data: sampleSea({ shape: [1, ...THUMBNAIL] }).data, shape: [...THUMBNAIL, 1] }),
    open: async () => ({
      request: await requestFor('sample-sea.npy', sampleSea(), {
        ...named('day', 'row', 'column'),
        unit: '°C',
        hints: { axes: [{ role: 'time' }, { role: 'space' }, { role: 'space' }] },
        directions: [null, { towards: 'south', step: 1 }, { towards: 'east', step: 1 }],
      }),
    }),
  },
  cube: {
    title: 'Test on a spectral cube',
    description: 'Fields and a river, with 70% hidden.',
    thumbnail: () => middleSlice(sampleCube({ shape: [...THUMBNAIL, 4] })),
    open: async () => ({ request: await requestFor('sample-cube.npy', sampleCube(), named('row', 'column', 'band')) }),
  },
  traffic: {
    title: 'Test on traffic',
    description: 'Speeds along a road, with 70% hidden.',
    thumbnail: () => middleSlice(sampleTraffic({ shape: [96, 28, 3] })),
    open: async () => ({
      request: await requestFor('sample-traffic.npy', sampleTraffic(), named('time', 'day', 'sensor')),
    }),
  },
} satisfies Record<string, Sample>;

export type SampleName = keyof typeof SAMPLES;

export interface SampleCard {
  name: SampleName;
  title: string;
  description: string;
  thumbnail: Thumbnail;
}

export async function sampleCards(): Promise<SampleCard[]> {
  const cards: SampleCard[] = [];
  for (const name of Object.keys(SAMPLES) as SampleName[]) {
    const { title, description, thumbnail } = SAMPLES[name];
    cards.push({ name, title, description, thumbnail: thumbnail() });
    // A file that the user has opened meanwhile need not wait for the rest.
    await new Promise((resolve) => setTimeout(resolve));
  }
  return cards;
}

export function sample(name: SampleName): Promise<OpenedSample> {
  return SAMPLES[name].open();
}
