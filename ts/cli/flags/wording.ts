import { say } from '../terminal/streams.js';

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The library speaks of its options, as `name` or as the option "name". Here they are flags. */
export function inTermsOfFlags(message: string): string {
  return message
    .replace(/(?:[Tt]he )?option "(\w+)"/g, (_, option: string) => flagOf(option))
    .replace(/`([a-z]\w*)`/g, (_, option: string) => flagOf(option));
}

/** Passes on what the library has to say about a file. */
export function note(message: string): void {
  say(`note: ${inTermsOfFlags(message)}`);
}

export function warn(message: string): void {
  say(`warning: ${inTermsOfFlags(message)}`);
}
