import { optionsIn } from './mentions.js';

/** What went wrong. Codes are stable; messages are for people and may be reworded. */
export type ErrorCode =
  | 'INVALID_TENSOR'
  | 'INVALID_TABLE'
  | 'SHAPE_MISMATCH'
  | 'MASK_SHAPE'
  | 'MASK_VALUE'
  | 'NOT_FINITE'
  | 'NOTHING_OBSERVED'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'INVALID_MODEL'
  | 'MODEL_MISMATCH'
  | 'TOO_LARGE'
  | 'ABORTED'
  | 'POOL_CLOSED'
  | 'WORKER_FAILED'
  | 'OUT_OF_MEMORY'
  | 'WASM_UNAVAILABLE'
  | 'NUMERICAL_FAILURE'
  | 'UNSUPPORTED_FORMAT'
  | 'MALFORMED_FILE'
  | 'AMBIGUOUS_FILE'
  | 'IO_FAILED'
  | 'INTERNAL_ERROR';

/** The one error type of this package. */
export class DtnnError extends Error {
  override readonly name = 'DtnnError';
  readonly code: ErrorCode;
  /** The options that the message names. `spellOptions` puts other words in their place. */
  readonly options: readonly string[];

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.options = optionsIn(message);
  }
}
