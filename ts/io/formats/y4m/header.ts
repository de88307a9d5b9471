import { findLast } from '../../../base/portable.js';
import { decodeLatin1 } from '../../support/bytes.js';
import { malformed, unsupported } from '../../support/refusals.js';

/** Each sample covers `across` x `down` pixels. */
export interface Plane {
  across: number;
  down: number;
  width: number;
  height: number;
}

export interface Layout {
  sampling: string;
  bits: number;
  planes: Plane[];
}

export const MAGIC = 'YUV4MPEG2';
export const LONGEST_LINE = 4096;
const CHROMA_STEPS: Record<string, [number, number]> = { 420: [2, 2], 422: [2, 1], 411: [4, 1], 444: [1, 1] };

function parameter(parameters: readonly string[], letter: string): string | undefined {
  return findLast(parameters, (item) => item.startsWith(letter))?.slice(1);
}

export function layoutOf(parameters: readonly string[]): Layout {
  const [width, height] = ['W', 'H'].map((letter) => Number(parameter(parameters, letter)));
  if (![width, height].every((length) => Number.isInteger(length) && length > 0))
    throw malformed('The header gives no width and height.');
  const colours = parameter(parameters, 'C') ?? parameter(parameters, 'XYSCSS')?.slice(1).toLowerCase() ?? '420';
  const match = /^(mono|420|422|411|444)(?:jpeg|mpeg2|paldv|p?(9|1[0-6]))?$/.exec(colours);
  if (!match)
    throw unsupported(`The colour space C${colours} cannot be read. Give ffmpeg -pix_fmt yuv444p, yuv420p or gray.`);
  const sampling = match[1];
  const steps = sampling === 'mono' ? [[1, 1]] : [[1, 1], CHROMA_STEPS[sampling], CHROMA_STEPS[sampling]];
  const planes = steps.map(([across, down]) => ({
    across,
    down,
    width: Math.ceil(width / across),
    height: Math.ceil(height / down),
  }));
  return { sampling, bits: Number(match.at(2) ?? 8), planes };
}

export function dtypeFor(bits: number): 'uint8' | 'uint16' {
  return bits > 8 ? 'uint16' : 'uint8';
}

export function readLine(bytes: Uint8Array, start: number, keyword: string, what: string): string {
  const length = bytes.subarray(start, start + LONGEST_LINE).indexOf(10);
  const line = decodeLatin1(bytes.subarray(start, start + Math.max(length, 0)));
  if (!line.startsWith(keyword))
    throw malformed(`The file is truncated or damaged: ${what} does not start with a ${keyword} line.`);
  return line;
}

export function parametersIn(header: string): string[] {
  return header.split(' ').slice(1).filter(Boolean);
}
