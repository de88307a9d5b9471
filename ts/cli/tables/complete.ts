// `dtnn complete` on a table of records.
import { completeTable, type Report, type TableCompletion, type TableOptions } from 'dtnn';
import {
  describe,
  formatOf,
  isTableFormat,
  writeTable,
  type FormatName,
  type TableFile,
  type WriteTableOptions,
} from 'dtnn/io';
import type { Output } from 'dtnn/node';
import { withWarningsInFlags } from '../completion.js';
import { usageError } from '../errors.js';
import { namesOfDraws } from '../files/draws.js';
import { planLearnedFiles } from '../files/learned.js';
import { formatFor } from '../files/output.js';
import { STANDARD_STREAM } from '../files/source.js';
import { checkExclusionFlags } from '../flags/exclusion.js';
import { note } from '../flags/wording.js';
import type { Done, Job, JobFlags } from '../streams/job.js';
import { withProgress } from '../terminal/progress.js';
import { missingHint } from '../terminal/summary.js';
import { tableOptions } from './flags.js';
import { openTable } from './open.js';

/** A file to write, and which version of the table it shows. */
interface Wanted extends Pick<WriteTableOptions, 'format' | 'content'> {
  name: string;
  draw?: number;
}

/** Completes the input if it is a table of records. Otherwise it leaves it to be read as a tensor. */
export async function completeAsTable(job: Job): Promise<Done | undefined> {
  const { input, flags, sources, workspace } = job;
  const wanted = outputsOf(flags);
  const other = wanted.find((output) => !isTableFormat(formatFor({ ...output, like: { format: 'csv' } })));
  const file = await openTable(input, flags, sources, {
    obstacle: other && `the output ${other.name}, which is no table`,
    model: job.options.method === 'auto' ? job.options.model : undefined,
  });
  if (!file) return undefined;
  file.notes.forEach(note);
  checkExclusionFlags(flags);
  await planLearnedFiles(flags, workspace);
  const formatOfOutput = (output: Wanted): FormatName | undefined => formatFor({ ...output, like: file });
  const places = [];
  for (const output of wanted) {
    checkIsText(output.name, formatOfOutput(output));
    places.push(await workspace.reserveBytes(output.name));
  }

  const isPatched = file.format === 'xlsx' && formatOfOutput(wanted[0]) === 'xlsx';
  const unrounded = flags.dtype !== undefined && isAllWhole(file);
  const options = optionsFor(job, isPatched, unrounded);
  const result = await withProgress({ quiet: flags.quiet }, (onProgress) =>
    completeTable(file, { ...options, onProgress }),
  );
  result.notes.forEach(note);

  const notes = new Set<string>();
  const outputs: Output[] = [];
  for (const [at, { draw, ...output }] of wanted.entries()) {
    const { columns } = result.draws?.[draw ?? 0] ?? result;
    const { origins, filled, lower, upper, outliers, report } = result;
    const settings = {
      ...output,
      like: file,
      unrounded,
      missing: flags.nodata,
      onNote: (text: string) => notes.add(text),
    };
    outputs.push(
      places[at]((await writeTable({ columns, origins, filled, lower, upper, outliers, report }, settings)).chunks),
    );
  }
  notes.forEach(note);
  await workspace.save(outputs);
  return { report: withWarningsInFlags(withSensors(result.report)), axes: [], hint: markerHint(file, result) };
}

/** The variables of a long table are its sensors, each of which may have a unit of its own. */
function withSensors(report: Report): Report {
  const { table } = report;
  if (!table?.sites || table.variables.length > 1 || table.sites.length !== table.groups) return report;
  return { ...report, table: { ...table, variables: table.sites.map((site) => ({ ...site, name: site.group })) } };
}

/** The other files are written as the result is, unless their names tell another format. */
function outputsOf(flags: JobFlags): Wanted[] {
  const format = flags.to ?? formatOf(flags.output);
  const others = {
    lower: flags.saveLower,
    upper: flags.saveUpper,
    filled: flags.saveFilled,
    outliers: flags.saveOutliers,
  };
  return [
    ...namesOfDraws(flags).map((name, draw) => ({ name, format: flags.to, draw })),
    ...Object.entries(others).flatMap(([content, name]) =>
      name === undefined
        ? []
        : { name, format: formatFor({ name }) ?? format, content: content as keyof typeof others },
    ),
  ];
}

function checkIsText(name: string, format: FormatName | undefined): void {
  if (name === STANDARD_STREAM && process.stdout.isTTY && (format === 'xlsx' || format === 'parquet')) {
    throw usageError('"-o -" would write binary data to the terminal. Pipe or redirect it.');
  }
}

function optionsFor({ flags, options }: Job, isPatched: boolean, unrounded: boolean): TableOptions {
  const method = options as TableOptions;
  return {
    ...method,
    ...tableOptions(flags),
    maxGap: flags.maxGap,
    exclude: flags.exclude === undefined ? undefined : 'unobserved',
    // New rows would move the cells that a workbook's formulas refer to.
    ...(isPatched && { newRows: false }),
    // To ask for floats from whole numbers is to ask for the estimates unrounded.
    ...(unrounded &&
      !method.model &&
      typeof method.kinds !== 'string' && { kinds: { '*': 'number', ...method.kinds } }),
  };
}

function isAllWhole({ columns }: TableFile): boolean {
  return Object.values(columns).every((cells) =>
    Array.from(cells).every((cell) => typeof cell !== 'number' || !(cell % 1)),
  );
}

/** A table often has markers such as -9999 beside its empty cells. */
function markerHint({ format }: TableFile, { columns, report }: TableCompletion): string | undefined {
  const numeric = Object.values(columns).filter((cells) =>
    Array.prototype.some.call(cells, (cell) => typeof cell === 'number'),
  );
  if (numeric.length === 0) return undefined;
  const shape = [numeric[0].length, numeric.length];
  const data = new Float64Array(shape[0] * shape[1]);
  numeric.forEach((cells, column) => {
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row];
      data[row * numeric.length + column] = typeof cell === 'number' ? cell : NaN;
    }
  });
  const hints = { axes: [{}, { role: 'variable' as const }] };
  const description = describe({ data, shape, hints, format, dtype: 'float64', notes: [], metadata: {} });
  const isWhole = report.filled === 0 && !report.excluded;
  return isWhole || description.suggestedMissing !== 0 ? missingHint(description) : undefined;
}
