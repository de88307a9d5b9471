import type { Range } from '../../display/range.js';

/** A range of this length around a centre, moved and cut so as to lie within `whole`. */
export function spanWithin([first, last]: Range, centre: number, length: number): Range {
  if (length >= last - first) return [first, last];
  const start = Math.min(Math.max(centre - length / 2, first), last - length);
  return [start, start + length];
}

/** The span of another length in which `anchor` keeps its place. */
export function resized(whole: Range, [start, end]: Range, anchor: number, length: number): Range {
  return spanWithin(whole, anchor + ((start + end) / 2 - anchor) * (length / (end - start)), length);
}
