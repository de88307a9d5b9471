import type { Command } from 'commander';
import type { DataType, FormatName, ReadOptions, WriteOptions } from 'dtnn/io';
import { countOrText, listOf, number, numberOrText, oneOf, repeated } from './values.js';

const FORMATS: readonly FormatName[] = [
  'npy',
  'npz',
  'mat',
  'nifti',
  'envi',
  'tiff',
  'png',
  'jpeg',
  'webp',
  'y4m',
  'netcdf',
  'zarr',
  'hdf5',
  'csv',
  'tsv',
  'xlsx',
  'parquet',
  'json',
];

// prettier-ignore
const DATA_TYPES: readonly DataType[] = [
  'bool', 'int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float16', 'float32', 'float64',
];

export interface ReadFlags {
  from?: FormatName;
  variable?: string[];
  missing?: (number | string)[];
  mask?: string;
  maskVariable?: string;
  gapClasses?: number[];
  invertMask?: boolean;
  wrap?: string[] | false;
  keys?: string[] | false;
  value?: string[];
  period?: number | string;
  encoding?: string;
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  decimal?: '.' | ',';
  timeZone?: string;
  header?: boolean;
}

export interface WriteFlags {
  output: string;
  to?: FormatName;
  dtype?: DataType;
  force?: boolean;
}

export function addReadFlags(command: Command): void {
  command
    .argument(
      '<input>',
      'a file, a Zarr store, a folder of frames or a quoted name with * in it, or - for standard input',
    )
    .optionsGroup('Input:')
    .option(
      '--missing <value>',
      'a value that marks gaps besides NaN, or in a table a text; may be repeated',
      repeated(numberOrText),
    )
    .option(
      '--mask <file>',
      'an array or picture: 1 or white is observed, 0 or black is a gap; a 2-D mask applies to every slice',
    )
    .option('--mask-variable <name>', "the mask's array, in the --mask file or else in the input")
    .option(
      '--gap-classes <values>',
      "for a mask of classes, those that are gaps, such as 3,8,9,10 of Sentinel-2's SCL",
      listOf(number),
    )
    .option('--invert-mask', 'take 1 or white as the gaps')
    .option(
      '--variable <name>',
      'the array to take from a file that has several, or the sheet of a workbook; repeat it to fill several together',
      repeated(String),
    )
    .option(
      '--wrap <axis>',
      'an axis whose ends meet, by its name or its number from 0; may be repeated (default: longitudes round the globe)',
      repeated(String),
    )
    .option('--no-wrap', 'join the ends of no axis')
    .option('--from <format>', `the format, where the file does not tell it: ${FORMATS.join(', ')}`, oneOf(FORMATS))
    .optionsGroup('Tables (each is detected where the file makes it clear):')
    .option(
      '--keys <columns>',
      'the columns that say where a row belongs, by name or number, in axis order',
      listOf(String),
    )
    .option('--no-keys', 'take the rows in their order')
    .option('--value <columns>', 'the columns that hold the values', listOf(String))
    .option(
      '--period <length>',
      'fold time after this many steps, or a duration such as 12h (default: a day)',
      countOrText,
    )
    .option('--encoding <name>', 'the text encoding, such as gbk')
    .option('--date-order <order>', 'dmy, mdy or ymd', oneOf(['dmy', 'mdy', 'ymd']))
    .option('--decimal <mark>', 'the decimal mark, "." or ","', oneOf(['.', ',']))
    .option('--time-zone <zone>', 'the zone of timestamps without an offset, such as Europe/Berlin')
    .option('--header', 'the first row holds the names of the columns')
    .option('--no-header', 'the first row is data');
}

export function readOptions(flags: ReadFlags): ReadOptions {
  const { from: format, variable: names = [], value, period, encoding, dateOrder, decimal, timeZone, header } = flags;
  const keys = flags.keys === false ? [] : flags.keys;
  const variables = names.length > 1 ? { variables: names } : { variable: names.at(0) };
  return { format, ...variables, keys, value, period, encoding, dateOrder, decimal, timeZone, header };
}

export function addWriteFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .requiredOption('-o, --output <path>', 'a file, a folder for frames, or - for standard output')
    .option('--to <format>', "the format (default: by the output's name, else as the input)", oneOf(FORMATS))
    .option(
      '--dtype <type>',
      'the type of the entries, such as uint8 or float32 (default: as the input)',
      oneOf(DATA_TYPES),
    )
    .option('-f, --force', 'allow the output to overwrite an input');
}

export function writeOptions({ output, to, dtype }: WriteFlags): WriteOptions & { name: string } {
  return { name: output, format: to, dtype };
}
