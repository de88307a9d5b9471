/**
 * Reads, scores and writes on a thread of its own, so that a large file does not freeze the page. Filling is left to
 * the page's pool: in Firefox, a worker that starts a worker can hang.
 */
import { expose, proxy, type ProxyMarked, transfer } from 'comlink';
import type { FloatArray } from 'dtnn';
import type { Gaps } from '../data/gaps.js';
import { maskFor } from '../data/patterns.js';
import type { Reel } from './clips/footage.js';
import type { Mending } from './clips/mending.js';
import { Stills } from './clips/stills.js';
import { openDataset, type Opened, type Question } from './open.js';
import { sample, sampleCards } from './samples.js';
import { type Download, encode, type SaveRequest } from './save.js';
import { type Scores, scoresOf } from './scores.js';
import type { OpenRequest } from './request.js';
import { type Source, sourceOf } from './source.js';

type Held = Opened & { request: OpenRequest; shape: number[]; stills?: Stills };

/** The file on show, and one that has been read and may take its place. */
let current: Held | undefined;
let candidate: Held | undefined;
/** Of the last download. */
let writing: AbortController | undefined;

function opened(): Held {
  if (!current) throw new Error('Open the file again.');
  return current;
}

function openedReel(): Reel {
  const { reel } = opened();
  if (!reel) throw new Error('Open the file again.');
  return reel;
}

const engine = {
  sampleCards,
  sample,
  maskFor,

  async open(request: OpenRequest): Promise<Source | Question> {
    const outcome = await openDataset(request);
    if ('reason' in outcome) return outcome;
    const source = sourceOf(outcome, request);
    candidate = {
      ...outcome,
      request,
      shape: source.shape,
      stills: outcome.stream && outcome.reel && new Stills(outcome.reel),
    };
    return transfer(source, [source.values.buffer]);
  },

  /** Follows `open`, once the user has had a say. */
  settle(isTaken: boolean): void {
    if (isTaken) void current?.stills?.close();
    [current, candidate] = [isTaken ? candidate : current, undefined];
  },

  close(): void {
    void current?.stills?.close();
    current = undefined;
  },

  score(estimate: FloatArray, causes: Uint8Array): Scores {
    const { dataset, shape } = opened();
    return scoresOf(dataset.data, { data: estimate, shape }, causes, dataset.dtype === 'uint8' ? 255 : undefined);
  },

  async still(frame: number): Promise<Uint8Array | undefined> {
    const pixels = await opened().stills?.at(frame);
    return pixels && transfer(pixels, [pixels.buffer]);
  },

  async startMending(gaps: Gaps): Promise<Mending & ProxyMarked> {
    const reel = openedReel();
    return proxy(new (await import('./clips/mending.js')).Mending(reel, gaps));
  },

  async switchDither(clip: FloatArray, isOn: boolean, gaps: Gaps): Promise<FloatArray> {
    const reel = openedReel();
    await (await import('./clips/whole-dither.js')).switchDither(clip, isOn, reel, gaps);
    return transfer(clip, [clip.buffer]);
  },

  save(request: SaveRequest, onShare: (share: number) => void = () => undefined): Promise<Download> {
    writing = new AbortController();
    return encode(request, opened(), { signal: writing.signal, onShare });
  },

  cancel(): void {
    writing?.abort();
  },
};

export type Engine = typeof engine;

expose(engine);
