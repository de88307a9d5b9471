import type { FrameOptions, Progress } from 'dtnn';
import type { Gaps } from '../data/gaps.js';
import { withEngineTask } from '../engine/client.js';
import type { Mended } from '../engine/clips/mend.js';
import type { Run } from '../state.js';
import type { Watch } from './job.js';

/** A video file is mended in the engine, which has its decoder. */
export async function mendClip(gaps: Gaps, options: FrameOptions, watch: Watch): Promise<Omit<Run, 'inputs'>> {
  const mended = await withEngineTask<Progress, Mended>((engine, tell) => engine.mendClip(gaps, options, tell), watch);
  return { ...mended, data: new Float32Array(), shape: [0] };
}
