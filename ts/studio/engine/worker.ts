/** Reads, scores and writes on a thread of its own, so that a large file does not freeze the page. */
import { expose, transfer } from 'comlink';
import type { FloatArray } from 'dtnn';
import { maskFor } from '../data/patterns.js';
import { openDataset, type Opened, type Question } from './open.js';
import { sample, sampleCards } from './samples.js';
import { type Download, encode, type SaveRequest } from './save.js';
import { type Scores, scoresOf } from './scores.js';
import { type OpenRequest, type Source, sourceOf } from './source.js';

type Held = Opened & { request: OpenRequest; shape: number[] };

/** The file on show, and one that has been read and may take its place. */
let current: Held | undefined;
let candidate: Held | undefined;

function opened(): Held {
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
    candidate = { ...outcome, request, shape: source.shape };
    return transfer(source, [source.values.buffer]);
  },

  /** Follows `open`, once the user has had a say. */
  settle(isTaken: boolean): void {
    [current, candidate] = [isTaken ? candidate : current, undefined];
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
