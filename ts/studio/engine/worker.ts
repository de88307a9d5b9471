/** Reads, scores and writes on a thread of its own, so that a large file does not freeze the page. */
import { expose, transfer } from 'comlink';
import type { CompleteOptions, Completion, FloatArray, FrameOptions, Progress } from 'dtnn';
import type { Gaps } from '../data/gaps.js';
import { maskFor } from '../data/patterns.js';
import type { Mended } from './clips/mend.js';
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
/** Of the last long task: mending a video file, or writing. */
let task: AbortController | undefined;

function opened(): Held {
  if (!current) throw new Error('Open the file again.');
  return current;
}

function startTask(): AbortSignal {
  return (task = new AbortController()).signal;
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

  async mendClip(
    gaps: Gaps,
    options: CompleteOptions,
    onProgress: (progress: Progress) => unknown,
  ): Promise<Completion & Partial<Mended>> {
    const [{ reel, stream, dataset }, signal] = [opened(), startTask()];
    if (!reel) throw new Error('Open the file again.');
    // The proxy of a function is no plain one.
    const watched = { ...options, signal, onProgress: (progress: Progress) => void onProgress(progress) };
    if (!stream) return (await import('./clips/mend-dithered.js')).mendDithered(reel, dataset, gaps, watched);
    const mended = await (await import('./clips/mend.js')).mendReel(reel, gaps, watched as FrameOptions);
    return { ...mended, data: new Float32Array(), shape: [0] };
  },

  save(request: SaveRequest, onShare: (share: number) => void = () => undefined): Promise<Download> {
    return encode(request, opened(), { signal: startTask(), onShare });
  },

  cancel(): void {
    task?.abort();
  },
};

export type Engine = typeof engine;

expose(engine);
