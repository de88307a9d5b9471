import { DtnnError } from 'dtnn';
import { CliError, EXIT } from './errors.js';
import { inTermsOfFlags } from './flags/wording.js';
import { say } from './terminal/streams.js';

/** Tells the user what went wrong, and gives the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof CliError) {
    say(`error: ${error.message}`);
    return error.status;
  }
  if (error instanceof DtnnError) {
    say(`error: ${inTermsOfFlags(error)}`);
    return error.code === 'INVALID_OPTION' || error.code === 'UNKNOWN_OPTION' ? EXIT.usage : EXIT.failure;
  }
  if (error instanceof RangeError && error.message.includes('allocation failed')) {
    say('error: There is not enough memory for this data.');
  } else {
    say(`error: This is a bug in dtnn. Please report it.\n${error instanceof Error ? error.stack : String(error)}`);
  }
  return EXIT.failure;
}
