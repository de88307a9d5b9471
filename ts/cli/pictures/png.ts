import { write } from 'dtnn/io';
import type { Picture } from './plane.js';

export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const [file] = await write(picture, { name: 'picture.png' });
  return file.bytes;
}
