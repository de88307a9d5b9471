// Every choice of path that the default method makes before it fits, as data. The files beside this one weigh the
// evidence for the two hard ones: table or grid, and which axis is which.
import { hintOf, longAxes } from '../../../pipeline/axes.js';
import type { AutoOptions } from '../../../pipeline/options.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Axis } from '../../../pipeline/tiles/layout.js';
import { commonKind } from '../shared/kinds.js';
import { hasOwnUnits } from '../shared/roughness.js';
import { findTable, type TableLayout } from './tables.js';

/** In a bare array: the most variables, and the jump between two of them that no two colours or bands make. */
const BARE = { variables: 16, jump: 50 };

export type Route = { decisions: Decision[] } & (
  { engine: 'table'; layout: TableLayout } | { engine: 'grid'; variables: Axis | undefined }
);

export function findRoute(problem: Problem, options: AutoOptions): Route {
  const layout = findTable(problem, options);
  if (layout) {
    const decision = { choice: 'Taken for a table.', reason: 'Its columns are variables, and no neighbours in space.' };
    return { engine: 'table', layout, decisions: [decision] };
  }
  const variables = (commonKind(options.kinds) ?? 'number') === 'number' ? findVariableAxis(problem) : undefined;
  const decision = { choice: 'Taken for a grid.', reason: 'Nothing shows rows of separate variables.' };
  return { engine: 'grid', variables, decisions: [decision] };
}

function findVariableAxis(problem: Problem): Axis | undefined {
  const axes = longAxes(problem);
  const isVariables = (axis: Axis): boolean => {
    const { role } = hintOf(problem, axis);
    if (role !== undefined) return role === 'variable';
    return axis.length <= BARE.variables && hasOwnUnits(problem.values, axis, BARE.jump);
  };
  return axes.length > 2 ? axes.find(isVariables) : undefined;
}
