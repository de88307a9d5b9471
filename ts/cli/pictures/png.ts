import { write } from 'dtnn/io';
import type { Picture } from './plane.js';

export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const [file] = await write(picture, { name: 'picture.png' });
  return file.bytes;
}

export async function dataUrlOf(picture: Picture): Promise<string> {
  return `data:image/png;base64,${Buffer.from(await encodePng(picture)).toString('base64')}`;
}
