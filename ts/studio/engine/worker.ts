/** Reads, scores and writes on a thread of its own, so that a large file does not freeze the page. */
import { expose, transfer } from 'comlink';
import type { FloatArray } from 'dtnn';
import type { Dataset } from 'dtnn/io';
import { createMask } from 'dtnn/metrics';
import { openDataset, type Question } from './open.js';
import { sampleCards, sampleRequest } from './samples.js';
import { type Download, encode, type SaveFormat } from './save.js';
import { type Scores, scoresOf } from './scores.js';
import { type OpenRequest, type Source, sourceOf } from './source.js';

/** The last file that opened. One that fails to open leaves it in place. */
let current: { dataset: Dataset; name: string; shape: number[] } | undefined;

function opened(): NonNullable<typeof current> {
  if (!current) throw new Error('Open the file again.');
  return current;
}

const engine = {
  sampleCards,
  sampleRequest,
  createMask,

  async open(request: OpenRequest): Promise<Source | Question> {
    const dataset = await openDataset(request);
    if ('reason' in dataset) return dataset;
    const source = sourceOf(dataset, request);
    current = { dataset, name: request.name, shape: source.shape };
    return transfer(source, [source.values.buffer]);
  },

  score(estimate: FloatArray, causes: Uint8Array): Scores {
    const { dataset, shape } = opened();
    return scoresOf(
      { data: dataset.data, shape },
      { data: estimate, shape },
      causes,
      dataset.dtype === 'uint8' ? 255 : undefined,
    );
  },

  save(data: FloatArray, format: SaveFormat): Promise<Download> {
    const { dataset, name } = opened();
    return encode(data, dataset, name, format);
  },
};

export type Engine = typeof engine;

expose(engine);
