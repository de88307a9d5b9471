// What the report says of a table.
import { sum } from '../../../base/statistics.js';
import type { VariableReport, Warning } from '../../../pipeline/result.js';
import type { TableScene } from './scene.js';

/** No gap of up to this many rows is worth a warning. */
const LONG_GAP = 12;

/** `counts` are the gaps of each field, and `errors` the root mean square errors there. */
export function variableReports(
  { fields, unseen, rows, padding }: TableScene,
  counts: readonly number[],
  errors: readonly (number | null)[],
  excluded: Uint8Array | undefined,
): VariableReport[] {
  const seen = fields.map(({ name, offset, kind, decimals, features }, n) => {
    const error = errors[n];
    const report: VariableReport = {
      name,
      kind,
      decimals,
      scale: features.at(0)?.even.name ?? 'linear',
      filled: counts[n],
      estimatedRmse: kind === 'class' ? null : error,
      ...(kind === 'class' && error !== null && { estimatedErrorRate: Math.min(error ** 2, 1) }),
    };
    return { offset, report };
  });
  const padded = new Set(padding);
  const guessed = unseen.map(({ name, offset }) => {
    const filled = rows.filter((position, row) => !padded.has(row) && !excluded?.[offset + position]).length;
    const report: VariableReport = {
      name,
      kind: 'number',
      decimals: null,
      scale: 'linear',
      filled,
      estimatedRmse: null,
    };
    return { offset, report };
  });
  return [...seen, ...guessed].sort((a, b) => a.offset - b.offset).map(({ report }) => report);
}

/** Over all variables whose error is known, each in its own units. */
export function overallRmse(variables: readonly VariableReport[]): number | null {
  const known = variables.flatMap(({ filled, estimatedRmse, estimatedErrorRate }) => {
    const error = estimatedRmse ?? Math.sqrt(estimatedErrorRate ?? NaN);
    return Number.isNaN(error) ? [] : [{ filled, error }];
  });
  if (known.length === 0) return null;
  const unit = known.reduce((most, { error }) => Math.max(most, error), 0) || 1;
  const squares = sum(known.map(({ filled, error }) => filled * (error / unit) ** 2));
  return unit * Math.sqrt(squares / sum(known.map(({ filled }) => filled)));
}

/** 1 for each bad reading, laid out as the values. */
export function outlierMask({ fields, rows }: TableScene, length: number): Uint8Array | null {
  if (fields.every(({ bad }) => bad.length === 0)) return null;
  const mask = new Uint8Array(length);
  for (const { bad, offset } of fields) for (const row of bad) mask[offset + rows[row]] = 1;
  return mask;
}

/** Names the variables that are mostly filled in a gap too long to have been copied among their readings. */
export function doubtWarnings({ fields, ordered }: TableScene, counts: readonly number[]): Warning[] {
  const doubtful = fields.filter(({ gaps, wanted, columns }, n) => {
    let [longest, length, observed] = [0, 0, 0];
    for (let row = 0; row < gaps.length; row++) {
      longest = Math.max(longest, (length = wanted[row] * (length + 1)));
      observed += 1 - gaps[row];
    }
    return (
      columns.length > 0 && longest > Math.max(observed / 2, LONG_GAP) && Math.min(longest, counts[n]) > counts[n] / 2
    );
  });
  if (!ordered || doubtful.length === 0) return [];
  const names = doubtful.slice(0, 3).map(({ name }) => `'${name}'`);
  const more = doubtful.length > names.length ? ` and ${doubtful.length - names.length} more` : '';
  const subject = fields.length > 1 ? `In ${names.join(', ')}${more}, a gap` : 'A gap';
  const message = `${subject} is too long to be tried on the readings, so the true error may be larger than estimated.`;
  return [{ code: 'UNCERTAIN_ERROR', message }];
}
