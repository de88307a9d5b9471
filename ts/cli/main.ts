#!/usr/bin/env node
import { stopOnSignals } from './interrupt.js';
import { createProgram } from './program.js';

const words = process.argv.slice(2);
stopOnSignals();
createProgram(words)
  .then((program) => program.parseAsync(words, { from: 'user' }))
  .catch(async (error: unknown) => {
    const { reportFailure } = await import('./failure.js');
    process.exitCode = reportFailure(error);
  });
