import { CommanderError } from 'commander';
import { EXIT } from './errors.js';
import { stopOnSignals } from './interrupt.js';
import { createProgram } from './program.js';

const words = process.argv.slice(2);
stopOnSignals();
createProgram(words)
  .then((program) => program.parseAsync(words, { from: 'user' }))
  .catch(async (error: unknown) => {
    // Commander has printed its help, its version or its complaint.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
    else process.exitCode = (await import('./failure.js')).reportFailure(error);
  });
