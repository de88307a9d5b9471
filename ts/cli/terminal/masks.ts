// Advice on masks that seem to mean the opposite of what they were taken for.
import type { Tensor } from 'dtnn';
import { formatShare } from '../../display/numbers.js';

/** A mask that keeps under `few` of the entries is suspect if they lie together, and under `hardlyAny` in any case. */
const KEPT = { few: 0.25, hardlyAny: 0.005 };
/** Kept entries lie together if this share of them, beyond chance, are followed by another down or across. */
const TOGETHER = 0.25;

function keepsMany(data: Uint8Array): boolean {
  let wanted = Math.ceil(KEPT.few * data.length);
  for (let i = 0; i < data.length && wanted > 0; i++) wanted -= data[i];
  return wanted <= 0;
}

/** A random sample is scattered. A logo or a scratch that was painted white, as ffmpeg and OpenCV want it, is not. */
export function inversionHint({ data, shape }: Tensor<Uint8Array>, isInverted = false): string | undefined {
  if (keepsMany(data)) return undefined;
  const toNextRow = data.length / shape[0];
  const toNextColumn = toNextRow / (shape.at(1) ?? 1);
  let [kept, alongRows, alongColumns] = [0, 0, 0];
  for (let i = 0; i < data.length; i++) {
    if (data[i] === 0) continue;
    kept++;
    if (i + toNextRow < data.length) alongRows += data[i + toNextRow];
    if (i + toNextColumn < data.length) alongColumns += data[i + toNextColumn];
  }
  const share = kept / data.length;
  const lieTogether = Math.max(alongRows, alongColumns) / kept >= share + TOGETHER;
  if (!lieTogether && share >= KEPT.hardlyAny) return undefined;
  const advice = isInverted
    ? 'If its 1 or white is what was observed, leave out --invert-mask.'
    : 'If its 1 or white marks the gaps, as for ffmpeg and OpenCV, add --invert-mask.';
  return `hint: The mask makes gaps of ${formatShare(1 - share)} of the data. ${advice}`;
}
