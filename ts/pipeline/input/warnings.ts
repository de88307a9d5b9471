// What the data cannot determine. Gaps that neighbours fill well, and those that stay empty, get no warning.
import type { CommonOptions } from '../options.js';
import type { Problem } from '../problem.js';
import type { Warning } from '../result.js';
import type { Run } from '../run.js';
import type { Axis } from '../tiles/layout.js';
import { nameDay, nameIndices } from '../wording.js';
import { axesBesides, longAxes, positionOf, sizeOf, stepsOf, typicalStep, type KnownAxis, type Time } from '../axes.js';
import type { Census } from './census.js';
import { axesOfPlace, INVERT_ADVICE, MOST_COLOURS } from './exclusion.js';

/** Below this share, or this number, of observations the answer is little more than a blur. */
const FEW = { share: 0.02, count: 16 };
/** Fewer empty rows or columns side by side are a scratch. */
const WIDE_BAND = 8;
/** An outage of a whole table is long from this many steps on, where it has no cycle to go by. */
const LONG_OUTAGE = 24;
/** The shares of the places that were never observed from which they are mentioned, and from which they may be land. */
export const UNSEEN = { mentioned: 0.01, many: 0.03 };

const GUESSED = 'Those entries are guessed from the rest, and nothing confirms them.';
const EXCLUDE_ADVICE = "If nothing belongs there, as on the land in a map of the sea, use `exclude: 'unobserved'`.";

/** The problem before it is filled, with its census. */
interface Survey extends Problem, Pick<Census, 'skipped'> {
  run: Run;
}

export async function gapWarnings(
  problem: Problem,
  { filled, excluded, skipped }: Census,
  maxGap: CommonOptions['maxGap'],
  run: Run,
): Promise<Warning[]> {
  const { observed, dropped = 0 } = problem;
  const warnings: Warning[] = [];
  if (dropped > observed) {
    const message = `The mask of \`exclude\` covers ${dropped} of the ${dropped + observed} observations. ${INVERT_ADVICE}`;
    warnings.push({ code: 'MOSTLY_EXCLUDED', message });
  }
  if (filled === 0 && excluded > 0 && maxGap !== undefined) warnings.push(allTooLong(maxGap, problem.time));
  if (filled === 0) return warnings;
  const total = observed + filled;
  if (observed < Math.max(FEW.count, FEW.share * total) && observed < total / 2) {
    const message = `Only ${observed} of ${total} entries are observed, so fine detail cannot be recovered.`;
    warnings.push({ code: 'FEW_OBSERVATIONS', message });
  }

  const survey = { ...problem, skipped, run };
  const axes = longAxes(problem);
  const { time } = problem;
  const isSeries = time !== undefined && axesBesides(problem, time.axes).every(({ role }) => role === 'variable');
  if (isSeries) warnings.push(...(await longOutage(survey, time)));
  if (axes.length < 2) return warnings;

  /** For each axis, the share of its slices that are empty. */
  const lost = new Map<number, number>();
  for (const axis of axes) {
    if (isSeries && axis.role === 'time') continue;
    const empty = await emptyParts(survey, [axis]);
    lost.set(axis.number, empty.length / axis.length);
    if (empty.length === 0 || (axis.role === 'space' && longestRun(empty).length < WIDE_BAND)) continue;
    const advice = isSeries ? " To leave them empty, use `exclude: 'unobserved'`." : '';
    warnings.push({
      code: 'EMPTY_SLICES',
      message: `Nothing is observed at ${nameIndices(axis, empty)}. ${GUESSED}${advice}`,
    });
  }
  if (axes.length < 3 || isSeries) return warnings;
  for (const axis of axes.filter(isDeep)) warnings.push(...(await emptyLines(survey, axis, lost, filled / total)));
  return warnings;
}

/** It says how long a step was taken to be, since times in another unit than seconds end here. */
function allTooLong(maxGap: number | string, time: Time | undefined): Warning {
  const step = typeof maxGap === 'string' && time?.seconds ? typicalStep(time.seconds) : NaN;
  const clock = step > 0 ? ` By the data's times, one step takes ${step} seconds.` : '';
  return { code: 'MOSTLY_EXCLUDED', message: `Every gap is longer than \`maxGap\`, so none is filled.${clock}` };
}

/** Whether a place that is empty all along the axis has lost more than a short line, which its neighbours mend. */
function isDeep({ role, length }: KnownAxis): boolean {
  return role ? role === 'time' || role === 'band' : length > MOST_COLOURS;
}

/** Only where there are more empty lines than chance and the empty slices explain. */
async function emptyLines(
  survey: Survey,
  axis: KnownAxis,
  lost: ReadonlyMap<number, number>,
  gapShare: number,
): Promise<Warning[]> {
  const lines = survey.values.length / axis.length;
  let count = 0;
  await forEachEmptyPart(survey, axesBesides(survey, [axis]), () => count++);
  const inSlices = [...lost].reduce((sum, [number, share]) => sum + (number === axis.number ? 0 : share), 0);
  const explained = lines * (gapShare ** axis.length + inSlices);
  if (count <= explained + Math.max(4 * Math.sqrt(explained), UNSEEN.mentioned * lines)) return [];

  const colours = longAxes(survey).find(({ role }) => role === 'channel')?.length ?? 1;
  // What a colour video never shows is a logo or a stain, which is there to be filled.
  // In a bare array, many empty lines are themselves what shows their axis to be time.
  const time = survey.time ?? (axis.role ? undefined : { axes: [axis] });
  const within = count >= UNSEEN.many * lines && colours === 1 ? axesOfPlace(survey, time) : undefined;
  const advice = within?.some(({ number }) => number === axis.number) ? ` ${EXCLUDE_ADVICE}` : '';
  const when = axis.role === 'band' ? 'in any band' : axis.name === 'frame' ? 'in any frame' : 'at any time';
  const found = axis.role
    ? `${Math.ceil(count / colours)} of ${lines / colours} places are not observed ${when}, and are filled from the places around them.`
    : `${count} of ${lines} lines along axis ${axis.number} have no observation, and are filled from the lines around them.`;
  return [{ code: 'EMPTY_TUBES', message: found + advice }];
}

/** In a table, a few empty rows are ordinary. A whole cycle of them is not. */
async function longOutage(survey: Survey, time: Time): Promise<Warning[]> {
  const { offsets, seconds } = stepsOf(time);
  const variables = axesBesides(survey, time.axes);
  const isEmpty = emptinessOf(survey, variables);
  const empty: number[] = [];
  const scan = (start: number, end: number): void => {
    for (let step = start; step < end; step++) if (isEmpty(offsets[step])) empty.push(step);
  };
  await survey.run.inSlices(offsets.length, scan, sizeOf(variables));
  const { first, length } = longestRun(empty);
  const period = longAxes(survey).find(({ role }) => role === 'time')?.period;
  if (length < (time.axes.length > 1 ? time.axes[0].length : (period ?? LONG_OUTAGE))) return [];
  const day = nameDay(seconds?.[first] ?? NaN);
  const outage = `Nothing is observed for ${length} steps in a row, from ${day ? `around ${day}` : `step ${first}`}.`;
  return [{ code: 'EMPTY_SLICES', message: `${outage} ${GUESSED} To leave long gaps empty, set \`maxGap\`.` }];
}

/** Of consecutive numbers, in a rising list. */
function longestRun(indices: readonly number[]): { first: number; length: number } {
  let longest = { first: 0, length: 0 };
  for (let from = 0, to = 1; from < indices.length; from = to++) {
    while (indices[to] === indices[to - 1] + 1) to++;
    if (to - from > longest.length) longest = { first: indices[from], length: to - from };
  }
  return longest;
}

async function emptyParts(survey: Survey, across: readonly Axis[]): Promise<number[]> {
  const empty: number[] = [];
  await forEachEmptyPart(survey, across, (nth) => empty.push(nth));
  return empty;
}

/** A part is all the entries at one index of the axes `across`: a slice across one axis, or a line across all but one. */
function forEachEmptyPart(survey: Survey, across: readonly Axis[], visit: (nth: number) => void): Promise<void> {
  const within = axesBesides(survey, across);
  const isEmpty = emptinessOf(survey, within);
  const [{ values }, { length, stride }] = [survey, across[0]];
  const scan = (start: number, end: number): void => {
    for (let nth = start, first = positionOf(nth, across); nth < end;) {
      if (values[first] !== values[first] && isEmpty(first)) visit(nth);
      first = ++nth % length === 0 ? positionOf(nth, across) : first + stride;
    }
  };
  return survey.run.inSlices(sizeOf(across), scan, sizeOf(within));
}

/** A test of whether the part that starts at a position has gaps to fill and no observation. Its first few entries settle most. */
function emptinessOf({ values, skipped }: Survey, within: readonly Axis[]): (first: number) => boolean {
  const { length, stride } = within.at(0) ?? { length: 1, stride: 1 };
  const size = sizeOf(within);
  return (first) => {
    let toFill = !skipped;
    for (let nth = 0; nth < size; nth += length) {
      const start = nth === 0 ? first : first + positionOf(nth, within);
      for (let i = start; i < start + length * stride; i += stride) {
        if (values[i] === values[i]) return false;
        toFill ||= skipped?.[i] === 0;
      }
    }
    return toFill;
  };
}
