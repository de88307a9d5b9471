// Forests of extremely randomised trees, which follow curves, clusters and columns that act together.
// Its parameters hold rows of the table, from which `cpp/trees` grows the branches that a fill needs.
import { clamp, sum } from '../../../../base/statistics.js';
import type { Column } from '../../../../table/table.js';
import { byEffort } from '../../budget.js';
import type { TableScene } from '../scene.js';
import { persistenceOf, sampleOf } from '../traits.js';
import { faultOfGaussian, faultOfLengths, isFlat, type Parameters, type TableEstimator } from './estimator.js';

/** Fewer rows than this leave a tree nothing to find that a line does not. */
const LEAST_ROWS = 40;
/** The rows that are learned from have about this many entries, within these counts of rows. */
const EXAMPLES = { entries: 160_000, leastRows: 2048, mostRows: 16_384 };
const MOST_TREES = 48;
/** A column is loose below this persistence, a correlation of about 0.7. A series has less than this share of its gaps in such. */
const LOOSE = { persistence: 0.5, share: 0.1 };

/** A class is often a threshold of a reading, which no line follows. */
function hasClasses({ sheet, counts }: TableScene): boolean {
  return sheet.variables.some(({ model }, n) => model.kind === 'class' && counts[n].some(Boolean));
}

/** Rows that name no time may be merely sorted. Then many gaps are in columns that have little in common with their neighbours. */
function mayBeMerelySorted({ table, counts, gapCount }: TableScene): boolean {
  const looseGaps = ({ values }: Column, n: number): number =>
    counts[n].some(Boolean) && persistenceOf(sampleOf(values)) < LOOSE.persistence ? sum(counts[n]) : 0;
  return !table.time && sum(table.columns.map(looseGaps)) > LOOSE.share * gapCount;
}

export const trees: TableEstimator = {
  id: 'trees',
  name: 'trees',
  scale: 'even',
  cost: 4,
  // Steps in time are better told by their neighbours. Rows that are merely sorted are not, nor are a patient's visits.
  applies(scene) {
    const { sheet, columnCount } = scene;
    const hasRows = sheet.rowCount >= LEAST_ROWS && !isFlat(scene);
    return (
      columnCount > 1 && hasRows && (!sheet.ordered || sheet.isGrouped || hasClasses(scene) || mayBeMerelySorted(scene))
    );
  },
  prior: (scene) => (!scene.sheet.ordered && !scene.sheet.isGrouped ? 0.5 : hasClasses(scene) ? 0.1 : 0),
  fit: 'tableFitTrees',
  fill: 'tableFillTrees',
  settings: (scene) => ({
    trees: byEffort(scene, 4, 16, MOST_TREES),
    mostRows:
      byEffort(scene, 0.5, 1, 4) * clamp(EXAMPLES.entries / scene.columnCount, EXAMPLES.leastRows, EXAMPLES.mostRows),
  }),
  faultOf,
};

function faultOf(parameters: Partial<Parameters>, columns: number): string | undefined {
  const { examples = [], trees: [count] = [0], treeSeed: [seed] = [0] } = parameters;
  const rows = Math.max(Math.floor(examples.length / columns), 1);
  if (!(count >= 1 && count <= MOST_TREES)) return `'trees' should be from 1 to ${MOST_TREES}`;
  if (seed < 0) return "'treeSeed' should not be negative";
  return (
    faultOfLengths(parameters, {
      gaussian: columns * (columns + 1),
      examples: rows * columns,
      trees: 1,
      treeSeed: 1,
    }) ?? faultOfGaussian(parameters, 'gaussian', columns)
  );
}
