import { InvalidArgumentError } from 'commander';
import type { Tensor } from 'dtnn';
import { createMask, GAP_PATTERNS, type MaskLayer } from 'dtnn/metrics';
import { formatShare } from '../../display/numbers.js';
import { oneOf, positiveInteger, share } from '../flags/values.js';

/** An item of --pattern. Layers with neither a count nor a rate take that of --rate. */
export interface Pattern {
  name: string;
  layers: MaskLayer[];
}

/** One way of hiding entries. */
export interface Condition {
  pattern: Pattern;
  /** The share that is kept. It is absent where every layer has an amount of its own. */
  rate?: number;
}

const ADJACENT_SLICES = 'adjacent-slices';

/** Such as `random+stripes:90%+adjacent-slices:3`. */
export function pattern(text: string): Pattern {
  const name = text.toLowerCase().replace(/\s/g, '');
  return { name, layers: name.split('+').map(layerOf) };
}

function layerOf(text: string): MaskLayer {
  const [word, ...amounts] = text.split(':');
  const name = oneOf([...GAP_PATTERNS, ADJACENT_SLICES])(word);
  const layer: MaskLayer = name === ADJACENT_SLICES ? { pattern: 'slices', adjacent: true } : { pattern: name };
  if (amounts.length === 0) return layer;
  const amount = amounts.join(':');
  if (!/^\d+$/.test(amount)) return { ...layer, rate: share(amount) };
  if (name === 'hole') throw new InvalidArgumentError('There is one hole, so it takes a share, such as hole:90%.');
  return { ...layer, count: positiveInteger(amount) };
}

const takesRate = ({ rate, count }: MaskLayer): boolean => rate === undefined && count === undefined;

export function conditionsOf(patterns: readonly Pattern[], rates: readonly number[]): Condition[] {
  return patterns.flatMap((each): Condition[] =>
    each.layers.some(takesRate) ? rates.map((rate) => ({ pattern: each, rate })) : [{ pattern: each }],
  );
}

export function describeCondition({ pattern: { name }, rate }: Condition): string {
  return rate === undefined ? name : `${formatShare(rate)} ${name}`;
}

export function maskOf(
  shape: readonly number[],
  condition: Condition,
  seed: number,
  size?: number,
): Tensor<Uint8Array> {
  const { rate } = condition;
  return createMask(
    shape,
    condition.pattern.layers.map((layer) => ({ ...layer, ...(takesRate(layer) && { rate }), size, seed })),
  );
}
