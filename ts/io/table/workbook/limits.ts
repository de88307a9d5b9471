import { unsupported } from '../../support/refusals.js';

export const MOST_ROWS = 2 ** 20;
export const MOST_COLUMNS = 2 ** 14;

export function checkFitsSheet(rows: number, columns: number): void {
  if (rows <= MOST_ROWS && columns <= MOST_COLUMNS) return;
  throw unsupported(
    `A sheet has at most ${MOST_ROWS} rows and ${MOST_COLUMNS} columns, and this takes ${rows} by ${columns}. Write a .csv file.`,
  );
}
