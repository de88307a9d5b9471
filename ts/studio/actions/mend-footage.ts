// The two fills that need a file's decoder, which the engine has.
import { type Remote, transfer } from 'comlink';
import {
  complete,
  completeFrames,
  type CompleteOptions,
  type Completion,
  type FloatArray,
  type FrameOptions,
  type Report,
} from 'dtnn';
import { type Gaps, observedValues } from '../data/gaps.js';
import type { Mending, RgbFrame } from '../engine/clips/mending.js';
import type { Patches } from '../engine/clips/patches.js';
import type { Source } from '../engine/source.js';
import type { Engine } from '../engine/worker.js';

/** A clip that is too long to hold. */
export async function mendStreamed(
  mending: Remote<Mending>,
  options: FrameOptions,
): Promise<{ patches: Patches; report: Report }> {
  const frames = async function* (): AsyncGenerator<RgbFrame> {
    for (let frame = await mending.next(); frame; frame = await mending.next()) yield frame;
  };
  const reports: Report[] = [];
  const onReport = (report: Report): void => void reports.push(report);
  try {
    const mended = completeFrames(frames(), { ...options, ...(await mending.options()), transfer: true, onReport });
    for await (const { data } of mended) await mending.takeBack(transfer(data, [data.buffer]));
    return { patches: await mending.patches(), report: reports[0] };
  } finally {
    await mending.close();
  }
}

/** A GIF that is held whole, and has an ordered dither. */
export async function mendDithered(
  engine: Remote<Engine>,
  { values, shape, hints }: Source,
  gaps: Gaps,
  options: CompleteOptions,
): Promise<Completion> {
  const switched = (clip: FloatArray, isOn: boolean): Promise<FloatArray> =>
    engine.switchDither(transfer(clip, [clip.buffer]), isOn, gaps);
  const plain = await switched(observedValues(values, gaps), false);
  const filled = await complete({ data: observedValues(plain, gaps), shape, hints }, { ...options, transfer: true });
  const data = await switched(filled.data, true);
  const replaced = 'outliers' in options && options.outliers === 'replace' ? filled.outliers?.data : undefined;
  for (let at = 0; at < values.length; at++) if (gaps.causes[at] === 0 && !replaced?.[at]) data[at] = values[at];
  return { ...filled, data };
}
