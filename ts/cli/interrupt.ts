/** The exit status after each signal, by the shell's convention of 128 plus its number. */
const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
const SIGNALS = Object.keys(STATUSES) as (keyof typeof STATUSES)[];

function stop(signal: keyof typeof STATUSES): never {
  process.exit(STATUSES[signal]);
}

/** Makes a signal an ordinary exit, so that unfinished files are removed. */
export function stopOnSignals(): void {
  for (const signal of SIGNALS) process.on(signal, stop);
}

/**
 * Runs a step that leaves nothing to undo but may block: a long parse, or the wait for a named pipe. A handler could
 * not run or could not exit meanwhile, so signals are left to end the process by themselves.
 */
export async function whileBlocking<Result>(step: () => Promise<Result>): Promise<Result> {
  for (const signal of SIGNALS) process.off(signal, stop);
  try {
    return await step();
  } finally {
    stopOnSignals();
  }
}
