import type { Command } from 'commander';
import type { TableOptions } from 'dtnn';
import { formatOf, isTableFormat } from 'dtnn/io';
import { usageError } from '../errors.js';
import type { ReadFlags } from '../flags/files.js';
import { oneOf, repeated } from '../flags/values.js';
import { flagOf } from '../flags/wording.js';

/** The flags that only a table of records can follow. */
export interface TableFlags {
  time?: string[];
  by?: string[];
  position?: Record<string, string> | false;
  ignore?: string[];
  newRows?: boolean;
}

/** Follows `addReadFlags`, whose last group these join. A name may hold a comma, so each flag takes one. */
export function addTableFlags(command: Command): void {
  command
    .option('--time <column>', 'the column of times; repeat it for a date and an hour', repeated(String))
    .option('--by <column>', 'the column that names the patient, shop or site; may be repeated', repeated(String))
    .option(
      '--position <part=column>',
      "the columns of each station's place: latitude=COLUMN and longitude=COLUMN, or x=COLUMN and y=COLUMN",
      position,
    )
    .option('--no-position', 'take no columns for the places of stations')
    .option(
      '--ignore <column>',
      'a column to carry along, neither filled nor learned from; may be repeated',
      repeated(String),
    )
    .option('--no-new-rows', 'add no rows for absent times, though the clock still counts them');
}

function position(text: string, earlier: TableFlags['position'] = false): Record<string, string> {
  const [part, ...name] = text.split('=');
  return { ...earlier, [oneOf(['latitude', 'longitude', 'x', 'y'])(part)]: name.join('=') };
}

export function tableOptions({ time, by, position, ignore, newRows, missing }: TableFlags & ReadFlags): TableOptions {
  if (position && !['latitude,longitude', 'x,y'].includes(String(Object.keys(position).sort())))
    throw usageError('Give --position twice: for latitude and longitude, or for x and y.');
  return { time, by, positions: position as TableOptions['positions'], ignore, newRows, missing };
}

/** The first flag that needs a table of records, if there is one. */
export function tableFlagIn(flags: TableFlags & ReadFlags): string | undefined {
  const name = (['time', 'by', 'position', 'ignore'] as const).find((each) => flags[each] !== undefined);
  if (name) return flagOf(name);
  if (flags.newRows === false) return '--no-new-rows';
  return flags.missing?.some((marker) => typeof marker === 'string') ? '--missing with text' : undefined;
}

/** The markers for a tensor, which holds no text. */
export function numericMarkers({ missing }: ReadFlags): number[] | undefined {
  return missing?.map((marker) => {
    if (typeof marker === 'number') return marker;
    throw usageError(
      `--missing ${JSON.stringify(marker)} is no number. Text marks gaps only where a table is filled as one.`,
    );
  });
}

/** Whether the code for tables is needed: to read the input, or to refuse their flags for it. */
export function concernsTables(input: string, flags: TableFlags & ReadFlags): boolean {
  return isTableFormat(flags.from ?? formatOf(input)) || tableFlagIn(flags) !== undefined;
}
