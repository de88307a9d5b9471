// The options of a run, as the fields of their form.
import type { CompleteOptions, MethodName } from 'dtnn';
import { displayRange } from '../../display/range.js';
import type { Source } from '../engine/source.js';
import { isMended } from './kind.js';
import { optionsOf, SETTINGS } from './methods.js';
import { isMap, timeAxisOf } from './view.js';

/** The text of each field that is filled in, by its name. A ticked box is "on". */
export type Settings = Readonly<Partial<Record<string, string>>>;

/** Beyond this many entries, the copies that previews and intervals need would crowd a tab's memory. */
export const MANY_ENTRIES = 40e6;

/** Columns are taken to differ in their units if all of them span so many times as much as one. */
const MIXED_FROM = 20;

/** The fields that a streamed clip, which is mended some frames at a time, does not have. */
const NEED_ALL_FRAMES = ['method', 'axis', 'interval', 'outliers'];

/** Nothing is carried over from the last file, for which another method may have been right. */
export function firstSettings(source: Source): Settings {
  const isPhoto = source.kind === 'photo';
  return {
    method: 'auto',
    effort: 'balanced',
    // A photo is judged by eye.
    fill: isPhoto ? 'realistic' : 'expected',
    ...((isMap(source) || isPhoto) && { land: 'on' }),
    ...(!isPhoto && source.values.length <= MANY_ENTRIES && { interval: 'on' }),
  };
}

/** The other methods take one tensor in one unit, which a table of records is not. */
export function methodOf(source: Source, { method = 'auto' }: Settings): MethodName {
  return (source.matrix ?? source.stream) ? 'auto' : (method as MethodName);
}

/** Whether the method would put columns of very different sizes on one scale, and so lose the small ones. */
export function mixesUnits(source: Source, settings: Settings): boolean {
  const { kind, table, values, range } = source;
  if (kind !== 'table' || !table || methodOf(source, settings) === 'auto') return false;
  return table.columns.some(({ offset }) => {
    const [low, high] = displayRange((row) => values[table.rowOffsets[row] + offset], table.rowOffsets.length);
    return range[1] - range[0] > MIXED_FROM * (high - low);
  });
}

function hasTime(source: Source): boolean {
  return Boolean(source.table?.isOrdered) || timeAxisOf(source) !== undefined;
}

/** A field that does not apply is hidden, and has no effect. It keeps its text for when it applies again. */
export function applies(field: string, source: Source, settings: Settings): boolean {
  const method = methodOf(source, settings);
  if (source.stream && NEED_ALL_FRAMES.includes(field)) return false;
  switch (field) {
    case 'effort':
    case 'fill':
    case 'outliers':
    case 'interval':
      return method === 'auto';
    case 'method':
    case 'axis':
      return !source.matrix;
    case 'land':
      return source.land !== null;
    case 'maxGap':
      return !isMended(source) && hasTime(source);
    default:
      return SETTINGS.find(({ name }) => name === field)?.appliesTo?.(method) ?? true;
  }
}

export function inEffect(source: Source, settings: Settings): Settings {
  const fields = Object.entries(settings).filter(([field, text]) => text && applies(field, source, settings));
  return { ...Object.fromEntries(fields), method: methodOf(source, settings) };
}

export function haveSameEffect(source: Source, ...both: [Settings, Settings]): boolean {
  const [now, then] = both.map((settings) => inEffect(source, settings));
  return Object.keys({ ...now, ...then }).every((field) => now[field] === then[field]);
}

export function optionsFor(source: Source, settings: Settings): CompleteOptions {
  const { land, interval, ...fields } = inEffect(source, settings);
  const { kinds } = source.request.options;
  const extras = {
    ...(interval && { interval: true }),
    // Only the file's own gaps make land. A place that was painted over in every slice is meant to be filled.
    ...(land && source.land && { exclude: { data: source.land, shape: source.shape } }),
    ...(fields.method === 'auto' && kinds && { kinds }),
  };
  return { ...optionsOf(fields), ...extras };
}
