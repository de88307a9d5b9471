import { DtnnError } from '../../base/errors.js';
import { formatShape } from '../../base/tensor.js';
import type { Variable } from '../dataset.js';
import { isDataType } from './dtypes.js';
import { ambiguous, complexData, malformed, unsupported } from './refusals.js';

export const DEFAULT_VARIABLE = 'data';

const MOST_LISTED = 20;

function list(variables: readonly Variable[]): string {
  const shown = variables
    .slice(0, MOST_LISTED)
    .map(({ name, shape, type }) => `${name} (${`${formatShape(shape)} ${type}`.trim()})`);
  return shown.join(', ') + (variables.length > MOST_LISTED ? ` and ${variables.length - MOST_LISTED} more` : '');
}

export function looksLikeMask({ name, type }: Variable): boolean {
  return type === 'bool' || (isDataType(type) && /mask|^omega$/i.test(name));
}

/** The arrays that could be the data: those with the most axes, up to three, and not masks if there are others. */
function candidates(variables: readonly Variable[]): Variable[] {
  const arrays = variables.filter(({ type, shape }) => (isDataType(type) || type === 'complex') && !shape.includes(0));
  const unmasked = arrays.filter((variable) => !looksLikeMask(variable));
  const rank = ({ shape }: Variable): number => Math.min(shape.filter((length) => length > 1).length, 3);
  const pool = unmasked.some((variable) => rank(variable) > 1) ? unmasked : arrays;
  const highest = pool.reduce((most, variable) => Math.max(most, rank(variable)), 0);
  return pool.filter((variable) => rank(variable) === highest);
}

function find(variables: readonly Variable[], wanted: string | undefined, auxiliary: ReadonlySet<string>): Variable {
  if (!variables.length) throw malformed('The file holds no variables.');
  const likely = candidates(variables.filter(({ name }) => !auxiliary.has(name)));
  const found =
    wanted === undefined
      ? likely.length
        ? likely
        : candidates(variables)
      : variables.filter(({ name }) => name === wanted);
  if (found.length === 1) return found[0];
  if (found.length) throw ambiguous(`Several variables could be the data: ${list(found)}. Pick one with \`variable\`.`);
  if (wanted === undefined) throw unsupported(`No variable is an array of numbers. There are ${list(variables)}.`);
  throw new DtnnError('INVALID_OPTION', `There is no variable "${wanted}". There are ${list(variables)}.`);
}

/** The position of the variable to read, and what a dataset says about the choice. `auxiliary` ones are the last to be guessed. */
export function chooseVariable(
  variables: Variable[],
  wanted: string | undefined,
  auxiliary: ReadonlySet<string> = new Set(),
): { index: number; choice: { variable: string; variables: Variable[]; notes: string[] } } {
  const chosen = find(variables, wanted, auxiliary);
  if (chosen.type === 'complex') throw complexData();
  if (!isDataType(chosen.type)) throw unsupported(`The variable ${list([chosen])} is not a full array of numbers.`);
  const notes =
    wanted === undefined && variables.length > 1
      ? [`Read the variable ${chosen.name}, of ${variables.length} in the file.`]
      : [];
  return { index: variables.indexOf(chosen), choice: { variable: chosen.name, variables, notes } };
}

/** A name that every format allows, for one that another format gave: `run/sea-ice` and `scan.sea_ice` give `sea_ice`. */
export function portableName(name: string): string {
  const plain = name.replace(/^.*\/|^.*\.(?=[a-z])/i, '').replace(/\W+/g, '_');
  return (/^[a-z]/i.test(plain) ? plain : `${DEFAULT_VARIABLE}_${plain}`).slice(0, 63);
}

/** Refuses a new name that would replace another variable. */
export function checkNameIsFree(name: string, others: readonly string[]): void {
  if (others.includes(name)) throw new DtnnError('INVALID_OPTION', `The file already has another variable "${name}".`);
}
