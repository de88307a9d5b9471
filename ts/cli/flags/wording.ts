// The library's messages speak of its options. Here those are flags.
import { say } from '../terminal/streams.js';

/** Options whose flag has another form. */
const PHRASES: readonly (readonly [library: string, commandLine: string])[] = [
  ['set `header` to false', 'add --no-header'],
  ['set `keys` to []', 'add --no-keys'],
  ['`missing`, a value to store', '--nodata, a value to store'],
  ['the wrong way round, invert it', 'the wrong way round, add or leave out --invert-exclude'],
  ['`format`', '--from or --to'],
];

export function flagOf(option: string): string {
  if (option === 'kinds') return '--kind'; // it gives one at a time
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** Rewords options that are named in backticks. */
export function inTermsOfFlags(message: string): string {
  return PHRASES.reduce((text, [library, commandLine]) => text.replace(library, commandLine), message).replace(
    /(?:\b[Tt]he option )?`([a-z]\w*)`/g,
    (_, option: string) => flagOf(option),
  );
}

/** Passes on what the library has to say about a file. */
export function note(message: string): void {
  say(`note: ${inTermsOfFlags(message)}`);
}
