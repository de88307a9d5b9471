import { DtnnError } from '../../base/errors.js';
import { writeY4m, type Y4mFrame } from '../../io/index.js';
import type { Destinations } from '../output/destination.js';
import { checkStream, checkVideoFile } from '../output/reserve.js';
import { save } from '../output/save.js';
import type { Remarks } from '../remarks.js';
import type { VideoOptions } from '../types.js';
import { containerOf } from './containers.js';
import { planVideo } from './encode.js';
import type { OpenVideo } from './open.js';

export async function writeVideo(
  name: string,
  frames: AsyncIterable<Y4mFrame> | Iterable<Y4mFrame>,
  { like, format }: VideoOptions,
  destinations: Destinations,
  remarks: Remarks,
): Promise<void> {
  const container = format === undefined && containerOf(name);
  const destination = await destinations.claim(name);
  if (!container) {
    if (destination.kind === 'standard output') checkStream([name], 'y4m');
    return save([{ destination, chunks: writeY4m(frames) }], remarks);
  }
  checkVideoFile(destination);
  // The encoder's settings follow from the first frame.
  const rest = inTurn(frames);
  try {
    const { value: first } = await rest.next();
    if (!first) throw new DtnnError('INVALID_TENSOR', `There are no frames to write to ${name}.`);
    const source = (like as OpenVideo | undefined)?.movie;
    const shape = [first.shape[0], first.shape[1], like?.frameCount ?? 0];
    const pictures = { format: 'y4m', dtype: first.bits > 8 ? 'uint16' : 'uint8' } as const;
    const encoder = await planVideo({ name, container, shape, like: pictures, source }, remarks);
    await save([{ destination, make: (path) => encoder.encode(writeY4m(inTurn([first], rest)), path) }], remarks);
  } finally {
    await rest.return();
  }
}

async function* inTurn<Item>(...sources: (AsyncIterable<Item> | Iterable<Item>)[]): AsyncGenerator<Item, void> {
  for (const source of sources) yield* source;
}
