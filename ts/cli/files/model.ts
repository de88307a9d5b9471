// The file that `dtnn fit` writes, and `--model` reads.
import { DtnnError, type Model } from 'dtnn';
import type { Sources } from './source.js';

/** The library checks what it holds. */
export async function readModel(path: string, sources: Sources): Promise<Model> {
  const [{ name, bytes }] = await sources.load(path);
  try {
    const model: unknown = JSON.parse(new TextDecoder().decode(bytes));
    if (typeof model === 'object' && model !== null) return model as Model;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  const cause = 'It is cut short, or is not the JSON in UTF-8 that "dtnn fit" writes';
  throw new DtnnError('INVALID_MODEL', `${name} holds no model. ${cause}.`);
}

export function encodeModel(model: Model): Uint8Array {
  return Buffer.from(`${JSON.stringify(model)}\n`);
}
