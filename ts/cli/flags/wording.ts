// The library's messages speak of its options. Here those are flags.
import { spellOptions, type OptionMention } from 'dtnn';
import { say } from '../terminal/streams.js';

/** The options whose flags have other names. */
const FLAGS: Partial<Record<string, string>> = {
  kinds: '--kind',
  positions: '--position',
  variables: '--variable',
  format: '--from or --to',
  overwrite: '--force',
  interval: '--save-lower or --save-upper',
  history: '--save-history',
};

/** The codes whose messages advise to invert the mask of `exclude`. */
const MAY_BE_INVERTED = ['MOSTLY_EXCLUDED', 'NOTHING_OBSERVED'];

export function flagOf(option: string): string {
  return FLAGS[option] ?? `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function spell({ name, value }: OptionMention): string {
  if (value === undefined) return flagOf(name);
  // Only advice on an output gives a format.
  if (name === 'format') return `--to ${value}`;
  if (value === '') return `${flagOf(name)} ''`;
  return value === 'false' || value === '[]' ? flagOf(name).replace('--', '--no-') : `${flagOf(name)} ${value}`;
}

/** The message of an error, a warning or a note. */
export function inTermsOfFlags({ message, code = '', options = [] }: Remark): string {
  const text = spellOptions(message, (option) => {
    // Two names have a second meaning: the value that a file stores for a gap, and what DTNN learned in one piece.
    if (option.name === 'missing' && code === 'NOT_FINITE') return '--nodata';
    return option.name === 'model' && options.includes('tile') ? '--save-dictionary or --save-codes' : spell(option);
  });
  const mayInvert = options.includes('exclude') && MAY_BE_INVERTED.includes(code);
  return mayInvert ? `${text} To do so, add or leave out --invert-exclude.` : text;
}

interface Remark {
  message: string;
  code?: string;
  options?: readonly string[];
}

/** Passes on what the library has to say about a file. */
export function note(message: string): void {
  say(`note: ${inTermsOfFlags({ message })}`);
}
