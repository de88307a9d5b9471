/** Where a workspace says what its user should know. */
export interface Remarks {
  note: (note: string) => void;
  warn: (warning: string) => void;
}
