import { write } from 'dtnn/io';
import { observed } from '../support.js';
import { LOG_TEXT } from '../second/support.js';

/** A weight follows a height and a build, give or take a kilogram. */
export const weightOf = (height: number, build: string): number => height - 100 + (build === 'broad' ? 12 : 0);

const people = Array.from({ length: 80 }, (_, row) => {
  const [height, build] = [150.5 + ((row * row * 7) % 41), (row * row * 0.618) % 1 < 0.5 ? 'slim' : 'broad'];
  return [height, build, (weightOf(height, build) + Math.sin(row * row)).toFixed(1)].join();
});

/** The format and the content of what each model in stored/ was fitted on. */
export const TRAINING: Record<string, [format: string, bytes: Uint8Array]> = {
  grid: ['npy', (await write(observed, { format: 'npy' }))[0].bytes],
  series: ['csv', Buffer.from(LOG_TEXT)],
  rows: ['csv', Buffer.from(['height,build,weight', ...people].join('\n'))],
};
