// A station is a weighted mean of those around it at the same moment: `cpp/stations`.
import { faultOfLengths, type Parameters, type TableEstimator } from './estimator.js';

/** The numbers of a `Variogram` in `cpp/stations/kriging.h`, each with its least and its greatest. */
const RANGES = Object.values({
  power: [0.1, 1.99],
  nugget: [1e-4, 1],
  distance: [1e-18, Infinity],
  drift: [0, Infinity],
  usual: [1e-18, Infinity],
});

export const kriging: TableEstimator = {
  id: 'kriging',
  name: 'kriging',
  scale: 'plain',
  isSpatial: true,
  cost: 4,
  // In a survey the neighbours are other rows, on which a saved model's fill of a row must not depend.
  applies: ({ sheet: { stations }, reusable }) => stations !== undefined && !(stations.isSurvey && reusable),
  prior: ({ sheet }) => (sheet.stations?.isSurvey ? 0.5 : 2),
  fit: 'tableFitKriging',
  fill: 'tableFillKriging',
  reach: () => ({ rows: Number.MAX_SAFE_INTEGER, margin: 0 }),
  faultOf,
};

function faultOf(parameters: Partial<Parameters>, columns: number): string | undefined {
  const isInRange = (entry: number, at: number): boolean => {
    const [least, most] = RANGES[at % RANGES.length];
    return entry >= least && entry <= most;
  };
  return (
    faultOfLengths(parameters, { variograms: RANGES.length * columns }) ??
    (parameters.variograms?.every(isInRange) ? undefined : 'a variogram is out of range')
  );
}
