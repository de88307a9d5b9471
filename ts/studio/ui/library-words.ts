// The library's messages speak of its options. The page has fields and buttons for those, with other names.
import { type OptionMention, spellOptions } from 'dtnn';
import { type FormatName, isTableFormat } from 'dtnn/io';
import { SETTINGS } from '../data/methods.js';
import { LAYOUT_SETTINGS } from './layout-settings.js';

/** The label of each option that is not a field of its own name, or of one of its values. */
const LABELS = new Map(
  Object.entries({
    bounds: 'Lowest and highest filled value',
    exclude: 'Leave land empty',
    'exclude: unobserved': 'Leave land empty',
    'header: false': 'Row of column names: No',
    'keys: []': 'Key columns: none',
    'fill: realistic': 'Aim: Realistic',
    interval: 'Work out the uncertainty',
    kinds: 'Columns',
    mask: 'Mask',
    maxGap: 'Longest gap to fill',
    missing: 'Missing values',
    'missing: ': 'Missing values: empty',
    'method: auto': 'Method: Auto',
    model: 'Model',
    newRows: 'Add rows',
    outliers: 'Suspect readings',
    'outliers: replace': 'Suspect readings: Replace them',
    'outliers: trust': 'Suspect readings: Trust every reading',
    variable: 'Variable',
  }),
);

/** The library's terms, and advice that only a program can follow. */
const PHRASES: readonly (readonly [RegExp, string])[] = [
  [
    /The known ones are .*/,
    'The studio opens photos (JPEG, PNG, WebP, TIFF), clips (MP4, WebM, GIF), tables (CSV, Excel, Parquet, JSON) and scientific arrays. Save it as one of those.',
  ],
  [/Set `range` to use such readings, or `missing`/, 'Use the method Auto for such readings, or `missing`'],
  [/ Give one file, or frames of one format\./, ' Open one at a time.'],
  [/values were clamped to the (?:valid )?range/, 'values lie beyond what the file can hold, and are cut to the range'],
  [/\bthe tensor\b/g, 'the data'],
  [/[Tt]he option (?=`)/g, ''],
  [/\bgive (?=`)/g, 'set '],
];

function labelOf({ name, value }: OptionMention, format: FormatName | undefined): string {
  if (name === 'variable' && isTableFormat(format)) return 'Sheet';
  const field = [...LAYOUT_SETTINGS, ...SETTINGS].find((setting) => setting.name === name);
  const label = LABELS.get(name) ?? field?.label ?? name;
  return value === undefined ? label : (LABELS.get(`${name}: ${value}`) ?? `${label}: ${value}`);
}

/** An error, a warning or a note of the library about a file of some format, in the words of the page. */
export function inPageWords(message: string, format?: FormatName): string {
  const plain = PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), message);
  return spellOptions(plain, (option) => `“${labelOf(option, format)}”`);
}
