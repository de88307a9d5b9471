// What a result can be downloaded as, and what each choice adds or loses.
import type { FormatName } from 'dtnn/io';
import type { SaveFormat, SaveRequest, TableFormat } from '../engine/save.js';
import type { Source } from '../engine/source.js';
import type { Run } from '../state.js';
import { counted } from '../ui/wording.js';
import { isMended } from './kind.js';

/** In the input's format: the ends of the intervals, or a table's flags. */
type Content = 'lower' | 'upper' | 'filled';

export type Choice = SaveFormat | Content;

/** Those that are not written in capitals. */
const FORMAT_NAMES: Partial<Record<FormatName, string>> = {
  npy: 'NumPy',
  npz: 'NumPy archive',
  mat: 'MATLAB',
  nifti: 'NIfTI',
  netcdf: 'NetCDF',
  zarr: 'Zarr',
  xlsx: 'Excel',
  parquet: 'Parquet',
  webp: 'WebP',
};

const CLIP_TITLES = {
  mp4: 'MP4 video',
  mov: 'MOV video',
  webm: 'WebM video',
  mkv: 'MKV video',
  gif: 'GIF',
  png: 'PNG frames, without loss',
};

const UNROUNDED_TITLES = { npy: 'NumPy, unrounded', mat: 'MATLAB, unrounded' };

type ClipChoice = keyof typeof CLIP_TITLES;

const nameOf = (format: FormatName): string => FORMAT_NAMES[format] ?? format.toUpperCase();

/** The input's, unless that is a workbook and rows were added, which would move the cells that its formulas refer to. */
function ownFormatOf({ description }: Source, { report }: Run): SaveFormat {
  return description.format === 'xlsx' && report.table?.addedRows ? 'csv' : 'input';
}

/** The first is the input's own. */
export function choicesFor(source: Source, run: Run): [Choice, string][] {
  const { kind, footage, stream, description } = source;
  if (footage) {
    const titles = Object.keys(footage.losses).map((choice) => [choice, CLIP_TITLES[choice as ClipChoice]]);
    return [...titles, ...(stream ? [] : Object.entries(UNROUNDED_TITLES))] as [Choice, string][];
  }
  const own = ownFormatOf(source, run);
  const asTable = (format: TableFormat): string | false =>
    run.table !== undefined && format !== description.format && nameOf(format);
  const titles: Partial<Record<Choice, string | false>> = {
    input: own === 'input' && `${nameOf(description.format)}, as the input`,
    mp4: kind === 'clip' && CLIP_TITLES.mp4,
    webm: kind === 'clip' && CLIP_TITLES.webm,
    png: isMended(source) && description.format !== 'png' && (kind === 'clip' ? CLIP_TITLES.png : 'PNG, without loss'),
    csv: asTable('csv'),
    xlsx: asTable('xlsx'),
    parquet: asTable('parquet'),
    json: asTable('json'),
    ...(!run.table && UNROUNDED_TITLES),
    lower: !isMended(source) && run.interval !== undefined && 'The lower ends of the likely ranges',
    upper: !isMended(source) && run.interval !== undefined && 'The upper ends of the likely ranges',
    filled: run.table !== undefined && 'Which cells were filled, as 1 and 0',
  };
  const choices = new Set<Choice>([own, ...(Object.keys(titles) as Choice[])]);
  return [...choices].flatMap((choice): [Choice, string][] => (titles[choice] ? [[choice, titles[choice]]] : []));
}

/** How the file will differ from the input, besides its filled gaps. The page says this before the download. */
export function consequencesOf(choice: Choice, source: Source, { inputs, report, table }: Run): string[] {
  const { format, dtype, variable, variables } = source.description;
  const added = report.table?.addedRows ?? 0;
  const sentences = [
    inputs.task === 'test' && 'This is a test: the readings that it hid are replaced by estimates.',
    added > 0 && `It has ${counted(added, 'more row')} than your file, for absent times.`,
    inputs.settings.outliers === 'replace' &&
      report.outliers &&
      `It has estimates in place of ${counted(report.outliers, 'suspect reading')}.`,
    choice === 'input' && variables.length > 1 && `Only “${variable}” is filled.`,
    format === 'xlsx' &&
      table &&
      (added > 0 || ['csv', 'parquet', 'json'].includes(choice)) &&
      'It holds the values of this sheet alone, without formulas or formats.',
    choice === 'input' &&
      format === 'jpeg' &&
      'A JPEG is compressed anew, which changes every pixel a little. PNG does not.',
    choice === 'input' &&
      !isMended(source) &&
      !dtype.startsWith('float') &&
      `Fills are rounded to what the file’s type, ${dtype}, can hold.`,
    (choice === 'npy' || choice === 'mat') &&
      (choice !== format || source.footage !== undefined) &&
      'It holds the numbers alone, without names, coordinates or other details of your file.',
    ...(source.footage?.losses[choice as ClipChoice] ?? []),
  ];
  return sentences.filter((sentence) => typeof sentence === 'string');
}

export function requestFor(choice: Choice, source: Source, run: Run): SaveRequest {
  const content = choice === 'lower' || choice === 'upper' || choice === 'filled' ? choice : undefined;
  const isTest = run.inputs.task === 'test';
  return {
    data: ((content === 'lower' || content === 'upper' ? run.interval?.[content] : undefined) ?? run).data,
    format: content ? ownFormatOf(source, run) : (choice as SaveFormat),
    suffix: [isTest && 'test', content].filter(Boolean).join('-') || 'completed',
    content,
    table: run.table,
    patches: run.patches,
  };
}
