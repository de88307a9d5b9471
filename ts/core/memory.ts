import { DtnnError } from '../base/errors.js';

/** Of wasm's 4 GB, what is left to count on after the allocator's slack. */
const WASM_BYTES = 3.6e9;

/** `advice` says what to use instead. */
export function checkWasmMemory(bytes: number, subject: string, advice: string): void {
  if (bytes <= WASM_BYTES) return;
  const need = `${(bytes / 1e9).toPrecision(2)} GB, and a worker has ${WASM_BYTES / 1e9}`;
  throw new DtnnError('TOO_LARGE', `${subject} would need about ${need}. ${advice}`);
}
