export const EXIT = { failure: 1, usage: 2 } as const;

/** A failure that the user can mend, and so is reported without a stack trace. */
export class CliError extends Error {
  readonly status: number;

  constructor(message: string, status: number = EXIT.failure) {
    super(message);
    this.status = status;
  }
}

export function usageError(message: string): CliError {
  return new CliError(message, EXIT.usage);
}
