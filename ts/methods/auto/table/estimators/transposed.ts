// For few rows and many columns: estimators of the table turned on its side. What they learn is of these very rows.
import { columnsOf } from '../sheet.js';
import { isFlat, type TableEstimator } from './estimator.js';

const TRANSPOSED = { seesAllColumns: true, applies: isFlat } as const;

/** Some rows are like mixtures of others, in every column. */
export const acrossRows: TableEstimator = {
  ...TRANSPOSED,
  id: 'acrossRows',
  name: 'acrossRows',
  scale: 'even',
  cost: 3,
  prior: () => 1,
  fill: 'tableFillAcrossRows',
};

/** Neighbouring columns are alike, as the wavelengths of a spectrum are. */
export const alongRows: TableEstimator = {
  ...TRANSPOSED,
  id: 'alongRows',
  name: 'alongRows',
  scale: 'plain',
  cost: 3,
  prior: () => 0.1,
  fill: 'tableFillAlongRows',
  settings({ sheet, seed }) {
    const codings = sheet.variables.map(({ model }) => model);
    const scales = columnsOf(codings).map(({ variable, feature }) => codings[variable].features[feature].plain);
    return { scales: scales.flatMap(({ mean, spread }) => [mean, spread]), seed };
  },
};
