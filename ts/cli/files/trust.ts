// The files that tell how far to trust a result: the bounds of its intervals, and the masks of its estimates and bad readings.
import type { Command } from 'commander';
import type { AutoOptions, Completion, MethodName } from 'dtnn';
import { formatOf, type Dataset, type WriteOptions } from 'dtnn/io';
import { isVideoName, type Output, type Workspace } from 'dtnn/node';
import { usageError } from '../errors.js';
import { headingFor } from '../flags/methods.js';
import { share } from '../flags/values.js';
import { flagOf } from '../flags/wording.js';
import { historyLine } from './history.js';
import { checkHoldsGaps, formatFor, planOutput, type Encoder } from './output.js';

export interface TrustFlags {
  method?: MethodName;
  outliers?: unknown;
  level?: number;
  saveLower?: string;
  saveUpper?: string;
  saveOutliers?: string;
  saveFilled?: string;
}

/** How the result itself is written. */
type MainOutput = WriteOptions & { name: string; like: Dataset };

export function addTrustFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('--save-filled <path>', 'write a mask in the layout of the output, with 1 or white for each filled entry')
    .optionsGroup(headingFor(['auto']))
    .option('--save-lower <path>', "write the lower bound of each entry's interval, in any format that suits the data")
    .option('--save-upper <path>', 'write the upper bounds, likewise')
    .option('--level <share>', 'the probability that an interval holds the truth (default: 0.9)', share)
    .option('--save-outliers <path>', 'write a mask with 1 or white for each bad reading');
}

/** What `complete()` must be asked for. It refuses flags that cannot apply. */
export function trustOptions(flags: TrustFlags): Pick<AutoOptions, 'interval' | 'outliers'> {
  const { method = 'auto', level, outliers, saveLower, saveUpper, saveOutliers } = flags;
  for (const name of ['saveLower', 'saveUpper', 'level', 'saveOutliers'] as const) {
    if (method === 'auto' || flags[name] === undefined) continue;
    const lack = name === 'saveOutliers' ? 'does not look for bad readings' : 'gives no intervals';
    throw usageError(`${flagOf(name)} is for --method auto: ${method} ${lack}.`);
  }
  const hasBounds = saveLower !== undefined || saveUpper !== undefined;
  if (level !== undefined && !hasBounds) throw usageError('--level needs --save-lower or --save-upper.');
  if (saveOutliers !== undefined && outliers === 'trust') {
    throw usageError('--save-outliers has nothing to save with --outliers trust, which looks for no bad readings.');
  }
  return {
    ...(hasBounds && { interval: level ?? true }),
    ...(saveOutliers !== undefined && outliers === undefined && { outliers: 'ignore' }),
  };
}

/** `leavesGaps` says that some entries may stay empty, which then have no bounds either. */
export async function planTrustFiles(
  { saveLower, saveUpper, saveOutliers, saveFilled, outliers: mode }: TrustFlags,
  main: MainOutput,
  leavesGaps: boolean,
  workspace: Workspace,
): Promise<{ encode: (result: Completion) => Promise<Output[]> }> {
  const planBound = async (name: string | undefined, rounding: 'down' | 'up'): Promise<Encoder | undefined> => {
    if (name === undefined) return undefined;
    const options = { ...named(name, main, `wrote the ${rounding === 'down' ? 'lower' : 'upper'} bounds`), rounding };
    const encode = await planOutput(main.like.shape, options, workspace);
    if (leavesGaps) await checkHoldsGaps(options);
    return encode;
  };
  const [lower, upper] = [await planBound(saveLower, 'down'), await planBound(saveUpper, 'up')];
  const mask =
    saveOutliers === undefined
      ? undefined
      : await planMask(named(saveOutliers, main, 'marked the bad readings'), workspace);
  const filled =
    saveFilled === undefined ? undefined : await planMask(named(saveFilled, main, 'marked the estimates'), workspace);
  // The completion takes the input's entries over.
  const gaps = filled && Uint8Array.from(main.like.data as ArrayLike<number>, (value) => Number(Number.isNaN(value)));
  return {
    encode: async ({ interval, outliers, data, shape }) => [
      ...(interval && lower ? await lower(interval.lower) : []),
      ...(interval && upper ? await upper(interval.upper) : []),
      ...(mask ? await mask(outliers ?? { data: new Uint8Array(data.length), shape }) : []),
      ...(filled && gaps
        ? await filled({ data: estimatesIn(data, gaps, mode === 'replace' ? outliers?.data : undefined), shape })
        : []),
    ],
  };
}

/** 1 for each gap or replaced reading that has a value in the result. */
function estimatesIn(result: Completion['data'], gaps: Uint8Array, replaced?: Uint8Array): Uint8Array {
  return gaps.map((isGap, i) => (Number.isNaN(result[i]) ? 0 : isGap | (replaced?.[i] ?? 0)));
}

/** As the result is written, unless the name tells another format. In the same one, the notes would be the same too. */
function named(name: string, main: MainOutput, deed: string): MainOutput {
  const options = {
    ...main,
    name,
    history: historyLine(deed, main.like),
    format: formatOf(name) !== undefined || isVideoName(name) ? undefined : main.format,
  };
  return formatFor(options) === formatFor(main) ? { ...options, onNote: undefined } : options;
}

/** The mask keeps the input's layout, labels and place, but not its type, its packing or its value for gaps. */
async function planMask(options: MainOutput, workspace: Workspace): Promise<Encoder> {
  const { name, format, history, like: input } = options;
  const target = formatFor(options) ?? '';
  const isPicture = ['png', 'jpeg', 'webp', 'y4m'].includes(target);
  const like: Dataset = { ...input, dtype: 'bool', nodata: undefined, ...(isPicture && { metadata: {} }) };
  const encode = await planOutput(
    input.shape,
    { name, format, like, history, dtype: 'uint8', onNote: undefined },
    workspace,
  );
  return (mask) =>
    encode(isPicture ? { ...mask, data: Uint8Array.from(mask.data as Uint8Array, (bad) => 255 * bad) } : mask);
}
