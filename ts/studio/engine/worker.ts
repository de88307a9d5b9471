/** Reads, scores and writes on a thread of its own, so that a large file does not freeze the page. */
import { expose, transfer } from 'comlink';
import type { FloatArray } from 'dtnn';
import { maskFor } from '../data/patterns.js';
import { openDataset, type Opened, type Question } from './open.js';
import { sample, sampleCards } from './samples.js';
import { type Download, encode, type SaveRequest } from './save.js';
import { type Scores, scoresOf } from './scores.js';
import { type OpenRequest, type Source, sourceOf } from './source.js';

/** The last file that opened. One that fails to open leaves it in place. */
let current: (Opened & { request: OpenRequest; shape: number[] }) | undefined;

function opened(): NonNullable<typeof current> {
  if (!current) throw new Error('Open the file again.');
  return current;
}

const engine = {
  sampleCards,
  sample,
  maskFor,

  async open(request: OpenRequest): Promise<Source | Question> {
    const outcome = await openDataset(request);
    if ('reason' in outcome) return outcome;
    const source = sourceOf(outcome, request);
    current = { ...outcome, request, shape: source.shape };
    return transfer(source, [source.values.buffer]);
  },

  score(estimate: FloatArray, causes: Uint8Array): Scores {
    const { dataset, shape } = opened();
    return scoresOf(dataset.data, { data: estimate, shape }, causes, dataset.dtype === 'uint8' ? 255 : undefined);
  },

  save(request: SaveRequest): Promise<Download> {
    return encode(request, opened());
  },
};

export type Engine = typeof engine;

expose(engine);
