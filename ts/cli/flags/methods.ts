import { Option, type Command } from 'commander';
import type { CompleteOptions, Kind, MethodName } from 'dtnn';
import { read } from 'dtnn/io';
import { usageError } from '../errors.js';
import { readModel } from '../files/model.js';
import type { Sources } from '../files/source.js';
import { integer, interval, listOf, number, oneOf, type Parser } from './values.js';
import { flagOf } from './wording.js';

/** Each method, with the name that the literature gives it. */
export const METHOD_TITLES: Record<MethodName, string> = {
  auto: 'auto',
  dtnn: 'DTNN',
  halrtc: 'HaLRTC',
  tnn: 'TNN',
  dctnn: 'DCTNN',
  ftnn: 'FTNN',
  bcpf: 'BCPF',
  trlrf: 'TRLRF',
  'lrtc-tnn': 'LRTC-TNN',
};
export const METHODS = Object.keys(METHOD_TITLES) as MethodName[];

type KeysOfAny<Union> = Union extends unknown ? keyof Union : never;

/** The options that are not settings of a method, or that a command turns into flags of its own. */
type Elsewhere =
  | 'method'
  | 'mask'
  | 'missing'
  | 'history'
  | 'interval'
  | 'draws'
  | 'exclude'
  | 'maxGap'
  | 'pool'
  | 'transfer'
  | 'signal'
  | 'onProgress'
  | 'onPreview';
type Setting = Exclude<KeysOfAny<CompleteOptions>, Elsewhere>;

export type SettingFlags = Partial<Record<Setting | 'kind', unknown>> & { seed?: number };

interface Flag {
  /** The value's name in the help. */
  value: string;
  parse: Parser<unknown>;
  help: string;
  /** The methods that take it; by default, all. */
  methods?: readonly MethodName[];
  /** Whether it is one number or name, so that commas can part alternatives. */
  isSingle?: boolean;
}

/** A setting that is a tensor, to be read from a file. */
class TensorFile {
  constructor(readonly path: string) {}
}

/** The same for a model. */
class ModelFile {
  constructor(readonly path: string) {}
}

/** Several values of one setting, each of which is to be tried. */
export class Alternatives {
  constructor(readonly values: readonly (string | number)[]) {}
}

const whole = (help: string): Flag => ({ value: 'n', parse: integer, help, isSingle: true });
const real = (help: string): Flag => ({ value: 'x', parse: number, help, isSingle: true });
const pair = (help: string): Flag => ({ value: 'low,high', parse: interval, help });
/** The first choice is the default. */
const choice = (help: string, ...choices: string[]): Flag => ({
  value: 'name',
  parse: oneOf(choices),
  isSingle: true,
  help: `${help}: ${choices[0]} (default), ${choices.slice(1).join(', ')}`,
});
const choiceOrFile = (help: string, ...choices: string[]): Flag => ({
  value: choices.length > 0 ? 'name|file' : 'file',
  parse: (text) => (choices.includes(text) ? text : new TensorFile(text)),
  isSingle: true,
  help: choices.length > 0 ? `${choice(help, ...choices).help}, or a file` : help,
});

const KINDS: readonly Kind[] = ['number', 'positive', 'count', 'class', 'angle', 'cumulative'];

/** `KIND` or `NAME=KIND`, added to those of the earlier flags. A name may hold an equals sign itself. */
function kinds(text: string, earlier: Record<string, Kind> = {}): Record<string, Kind> {
  const sign = text.lastIndexOf('=');
  return { ...earlier, [sign < 0 ? '*' : text.slice(0, sign)]: oneOf(KINDS)(text.slice(sign + 1)) };
}

function only<Name extends Setting>(methods: readonly MethodName[], flags: Record<Name, Flag>): Record<Name, Flag> {
  for (const flag of Object.values<Flag>(flags)) flag.methods = methods;
  return flags;
}

/** Typed so that an option of the library without a flag here does not compile. */
const SETTINGS: Record<Setting, Flag> = {
  bounds: pair('limits for the filled entries; "0," sets the lower one alone'),
  axis: whole('the axis of frames, bands or sensors, from 0 (default: auto picks it, others take 2)'),
  range: pair('the values that the solver sees as 0 and 1 (default: those observed)'),
  workers: whole('the most threads to use (default: the cores, up to 8)'),
  seed: whole('the same seed gives the same result (default: 0)'),
  ...only(['auto'], {
    model: {
      value: 'file',
      parse: (text) => new ModelFile(text),
      help: 'fill with what "dtnn fit" learned, and learn nothing',
    },
    effort: choice('time against accuracy', 'balanced', 'fast', 'best'),
    fill: choice('the least error, or the look and spread of the data', 'expected', 'realistic'),
    outliers: choice('what to do with bad readings', 'ignore', 'replace', 'trust'),
    kinds: {
      value: 'kind',
      parse: kinds,
      help: `what the values can be, for all or as NAME=KIND, and repeatable: ${KINDS.join(', ')} (default: found from a table)`,
    },
  }),
  ...only(
    METHODS.filter((method) => method !== 'auto'),
    {
      maxIterations: whole('the most iterations'),
      tolerance: real('stop once the relative change is below this'),
    },
  ),
  ...only(['dtnn'], {
    solver: choice('the solver', 'factored', 'exact'),
    preset: {
      ...choice('', 'accelerated', 'reproduced', 'printed', 'recovery'),
      help: "accelerated (default), reproduced (the paper's tables; default with --solver exact), printed (its text) or recovery (learns the true atoms)",
    },
    coding: choice('the penalty on the codes', 'nuclear', 'l1', 'l12'),
    atoms: whole('the number of atoms (default: 5 times the tube length)'),
    beta: real('the first weight of the fit'),
    betaGrowth: real('the factor by which beta grows after each iteration'),
    rhoZ: real('the proximal weight of the codes'),
    rhoD: real('the proximal weight of the dictionary'),
    rhoX: real('the proximal weight of the estimate'),
    holdDictionary: whole('leading iterations that leave the dictionary alone'),
    holdEstimate: whole('leading iterations that leave the estimate alone'),
    momentum: real('the share of its last move that the estimate repeats'),
    start: choiceOrFile('the first estimate', 'smooth', 'linear', 'random'),
    dictionary: choiceOrFile('the first dictionary', 'tubes', 'random'),
    codes: choiceOrFile('the first codes'),
    tile: whole('solve square tiles of this side, in parallel (default: the whole tensor)'),
    overlap: whole('the least overlap of tiles (default: an eighth of --tile)'),
  }),
  ...only(['dtnn', 'bcpf', 'trlrf'], {
    rank: whole('the largest rank: of a slice of the codes, of the CP model, or of the ring'),
  }),
  ...only(['halrtc'], {
    weights: {
      value: 'a,b,c',
      parse: (text) => listOf(number)(text),
      help: 'the weights of the three unfoldings (default: 1,1,5)',
    },
  }),
  ...only(['tnn'], {
    transform: choiceOrFile('a matrix to apply to each tube in place of the DFT'),
  }),
  ...only(['ftnn'], {
    framelet: choice('the filters', 'linear', 'cubic'),
    levels: whole('the number of levels (default: 2)'),
  }),
  ...only(['lrtc-tnn'], {
    truncation: real('the share of the singular values that are not shrunk (default: 0.1)'),
  }),
  ...only(['trlrf'], {
    lambda: real('the weight of the fit (default: 5, and more for a small tensor)'),
  }),
};

const ENTRIES = Object.entries(SETTINGS) as [Setting, Flag][];

export function headingFor(methods?: readonly MethodName[]): string {
  return methods ? `For --method ${methods.join(', ')}:` : 'Method:';
}

/** Those of the default method that bear on what it learns. */
export function addFitFlags(command: Command): void {
  for (const [setting, { value, parse, help, methods = METHODS }] of ENTRIES) {
    if (!methods.includes('auto') || setting === 'model' || setting === 'fill') continue;
    command.addOption(new Option(`${flagOf(setting)} <${value}>`, help).argParser(parse).helpGroup(headingFor()));
  }
}

export interface SettingChoice {
  /** Whether a flag whose text has commas gives `Alternatives`. */
  lists?: boolean;
  /** The methods that the command runs; by default, any. */
  methods?: readonly MethodName[];
  /** The settings that the command fixes itself. */
  without?: readonly Setting[];
}

export function addSettingFlags(
  command: Command,
  { lists, methods: run = METHODS, without }: SettingChoice = {},
): void {
  for (const [setting, { value, parse, help, methods, isSingle }] of ENTRIES) {
    if (without?.includes(setting) || !run.some((method) => methods?.includes(method) ?? true)) continue;
    const option = new Option(`${flagOf(setting)} <${value}>`, help).helpGroup(
      headingFor(run.length > 1 ? methods : undefined),
    );
    command.addOption(option.argParser(lists && isSingle ? alternativesOf(parse) : parse));
  }
}

function alternativesOf(parse: Parser<unknown>): Parser<unknown> {
  return (text) => {
    const values = [...new Set(listOf(parse)(text))];
    // A comma may also be part of a file's name.
    if (values.some((value) => value instanceof TensorFile)) return parse(text);
    return values.length > 1 ? new Alternatives(values as (string | number)[]) : values[0];
  };
}

/** The library's options for each of the chosen methods. A flag goes to those that take it; one of them must. */
export async function methodOptions(
  chosen: readonly MethodName[],
  flags: SettingFlags,
  sources: Sources,
): Promise<CompleteOptions[]> {
  const options = chosen.map((method): SettingFlags & { method: MethodName } => ({ method }));
  for (const [setting, { methods = METHODS }] of ENTRIES) {
    let value = flags[setting === 'kinds' ? 'kind' : setting];
    if (value === undefined) continue;
    const takers = options.filter(({ method }) => methods.includes(method));
    if (takers.length === 0) {
      throw usageError(`${flagOf(setting)} is for --method ${methods.join(', ')}, not for ${chosen.join(', ')}.`);
    }
    if (value instanceof TensorFile) value = await read(await sources.load(value.path));
    if (value instanceof ModelFile) value = await readModel(value.path, sources);
    for (const taker of takers) Object.assign(taker, { [setting]: value });
  }
  return options as CompleteOptions[];
}
