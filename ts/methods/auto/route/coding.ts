// What a grid's values are, and so which numbers are estimated in their place.
import type { Kind } from '../../../base/hints.js';
import { longAxes } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import { commonKind, type Kinds } from '../shared/kinds.js';
import { hasOwnUnits, stepAlong } from '../shared/roughness.js';
import type { Geometry } from './geometry.js';

/** In a bare array: the most variables, and the jump between two of them that no two colours or bands make. */
const BARE = { variables: 16, jump: 50 };
/** In a mosaic, pixels two apart differ by less than this share of what neighbours do. In a picture they differ more. */
const MOSAIC = 0.75;

export type Coding = { kind: Kind } & (
  { name: 'plain' | 'angles' | 'classes' | 'mosaic' } | { name: 'variables'; axis: number }
);

export function findCoding(problem: Problem, geometry: Geometry, kinds: Kinds): [Coding, Decision?] {
  const kind = commonKind(kinds) ?? 'number';
  if (kind === 'class') {
    const choice = 'Each gap got the likeliest of the classes that were observed.';
    return [
      { kind, name: 'classes' },
      { choice, reason: 'The values are classes.' },
    ];
  }
  if (kind === 'angle') {
    const choice = 'Cosines and sines were filled, and turned back into degrees.';
    return [
      { kind, name: 'angles' },
      { choice, reason: 'The values are angles.' },
    ];
  }
  const axis = kind === 'number' ? findVariableAxis(problem) : undefined;
  if (axis !== undefined) {
    const choice = `Each slice across axis ${axis} was put on a scale of its own.`;
    return [
      { kind, name: 'variables', axis },
      { choice, reason: 'The slices are variables in different units.' },
    ];
  }
  if (isMosaic(problem, geometry)) {
    const choice = 'The four pixels of each 2 x 2 square were filled as four colours.';
    const reason = 'Pixels two apart are more alike than neighbours, as in the raw frame of a camera.';
    return [
      { kind, name: 'mosaic' },
      { choice, reason },
    ];
  }
  return [{ kind, name: 'plain' }];
}

function findVariableAxis(problem: Problem): number | undefined {
  const axes = longAxes(problem);
  if (axes.length < 3) return undefined;
  return axes.find((axis) =>
    axis.role
      ? axis.role === 'variable'
      : axis.length <= BARE.variables && hasOwnUnits(problem.values, axis, BARE.jump),
  )?.number;
}

function isMosaic(problem: Problem, { layout }: Geometry): boolean {
  const alternates = (along: number): boolean =>
    layout[along].length >= 8 && stepAlong(problem, layout, along, 2) < MOSAIC * stepAlong(problem, layout, along, 1);
  return layout[3].length === 1 && alternates(0) && alternates(1);
}
