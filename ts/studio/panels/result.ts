import type { Report, Warning } from 'dtnn';
import { formatSeconds, shortNumber, shortShare } from '../../display/numbers.js';
import { arrayErrors, errorsInWords, partsByName, tableErrors } from '../data/errors.js';
import { isMended } from '../data/kind.js';
import { mixesUnits } from '../data/settings.js';
import { withUnit } from '../data/units.js';
import type { Scores } from '../engine/scores.js';
import type { Source } from '../engine/source.js';
import { currentRun, OF_RESULT, type Run, type RunSummary, type Studio } from '../state.js';
import { element, find, setFacts, setItems } from '../ui/dom.js';
import { inPageWords } from '../ui/library-words.js';
import { capitalise, counted } from '../ui/wording.js';
import { amount, estimatorInWords, MIXED_UNITS } from './words.js';

/** More would push the options out of sight. */
const MOST_SENTENCES = 3;

type Figures = Record<string, (run: RunSummary, source: Source) => string | null>;

const inUnit = (value: number | null | undefined, { kind, unit }: Source): string | null =>
  kind === 'table' ? null : figure(value, (size) => withUnit(shortNumber(size, 3), unit));

/** The measures of pictures, each null where the run has none. */
const PICTURE_FIGURES: Figures = {
  PSNR: ({ scores }) => figure(scores?.psnr, (value) => `${Number.isFinite(value) ? value.toFixed(2) : '∞'} dB`),
  SSIM: ({ scores }) => figure(scores?.ssim, (value) => value.toFixed(4)),
};

const COLUMNS: Figures = {
  'Expected error': ({ estimatedRmse }, source) => inUnit(estimatedRmse, source),
  'True error': ({ scores }, source) => inUnit(scores?.rmse, source),
  'Share of a trivial fill’s error': ({ errorShare }) =>
    figure(errorShare, (share) => (share < 1 ? shortShare(share) : `${Math.round(100 * share)}%`)),
  ...PICTURE_FIGURES,
  Time: ({ seconds }) => formatSeconds(seconds),
};

function figure(value: number | null | undefined, format: (value: number) => string): string | null {
  return typeof value === 'number' && !Number.isNaN(value) ? format(value) : null;
}

/** The report of the last run, and a table of all the runs on the same gaps. */
export function mountResult(studio: Studio): void {
  studio.watch([...OF_RESULT, 'following', 'painting'], (state) => {
    find('stale', HTMLElement).hidden = currentRun(state) !== null || state.following || state.painting;
  });
  studio.watch(['source', 'run', 'runs'], ({ source, task, run, runs }) => {
    find('result', HTMLElement).hidden = !run;
    find('runs', HTMLElement).hidden = task !== 'test' || runs.length < 2;
    const last = runs.at(-1);
    if (!source || !run || !last) return;
    find('result-summary', HTMLElement).textContent = summaryOf(run, source);
    // A repair is judged by eye, so its error is among the details.
    const errors = find('errors', HTMLUListElement);
    find(isMended(source) && task === 'fill' ? 'folded-errors' : 'plain-errors', HTMLElement).append(errors);
    setItems(errors, sentencesOf(source, run, last.scores));
    find('picture-figures', HTMLElement).hidden = !last.scores;
    setFacts(
      find('figures', HTMLDListElement),
      Object.entries(PICTURE_FIGURES).map(([name, textOf]) => [name, textOf(last, source) ?? '–']),
    );
    find('how', HTMLElement).textContent = `${last.title}. ${howItRan(run, source)}`;
    setFacts(find('blend', HTMLDListElement), blendOf(run.report));
    const warnings = (areDetails: boolean): string[] =>
      run.report.warnings
        .filter((warning) => isDetail(warning, run.report, source) === areDetails)
        .map(({ message }) => inPageWords(message, source.description.format));
    setItems(find('warnings', HTMLUListElement), [
      ...(mixesUnits(source, run.inputs.settings) ? [MIXED_UNITS] : []),
      ...warnings(false),
    ]);
    setItems(find('folded-warnings', HTMLUListElement), warnings(true));
    showRuns(runs, source);
  });
}

/** The columns of a table have units of their own, so one error for all would mean nothing. */
function sentencesOf(source: Source, run: Run, scores: Scores | null): string[] {
  const { kind, table } = source;
  if (kind !== 'table' || !table) return [errorsInWords(arrayErrors(source, run, scores))].filter(Boolean);
  const sentences = [...tableErrors(run, source)].flatMap(([name, errors]) => {
    const [words, title] = [errorsInWords(errors), source.matrix ? name : partsByName(table).get(name)?.[0].title];
    return words ? `${title}: ${words}` : [];
  });
  return sentences.length > MOST_SENTENCES ? ['Each column has its error under “Columns”.'] : sentences;
}

function summaryOf({ data, inputs, report }: Run, source: Source): string {
  const { causes } = inputs.gaps;
  let [filled, empty] = [source.stream ? report.filled : 0, 0];
  const count = (at: number): void => {
    if (causes[at] === 0 || source.table?.absent?.[at]) return;
    if (Number.isNaN(data[at])) empty++;
    else filled++;
  };
  const { table } = source;
  if (table) for (const row of table.rowOffsets) for (const { offset } of table.columns) count(row + offset);
  else for (let at = 0; at < data.length; at++) count(at);
  return [
    `${amount(source, filled)} ${isMended(source) ? 'mended' : 'filled'}${inputs.task === 'test' ? ' for the test' : ''} in ${formatSeconds(report.timings.total)}.`,
    empty > 0 ? `${amount(source, empty)} left empty.` : '',
    report.outliers && !isMended(source) ? `${counted(report.outliers, 'suspect reading')} found.` : '',
  ]
    .filter(Boolean)
    .join(' ');
}

/**
 * Some warnings belong among the details. Suspect readings are on show where they lie, and whoever mends a picture
 * makes holes through it on purpose and judges the result by eye.
 */
function isDetail({ code }: Warning, { outliers }: Report, source: Source): boolean {
  if (code === 'OUTLIERS' && outliers) return true;
  return isMended(source) && (code === 'EMPTY_TUBES' || code === 'WIDE_HOLE' || code === 'UNCERTAIN_ERROR');
}

function howItRan({ report }: Run, { request }: Source): string {
  const { method, iterations, converged, estimatedRmse } = report;
  if (request.model) return `It filled with the model ${request.model.name}, and learned nothing from this table.`;
  if (method !== 'auto') {
    return `${converged ? 'Converged' : 'Stopped'} after ${iterations} iterations. Only Auto estimates its own error.`;
  }
  return estimatedRmse === null && !report.table
    ? 'Too little is known to estimate the error.'
    : 'It hid some known values, tried several ways to fill them, and blended those that did best.';
}

function blendOf({ weights }: Report): [string, string][] {
  return Object.entries(weights ?? {})
    .filter(([, weight]) => weight >= 0.005)
    .sort(([, a], [, b]) => b - a)
    .map(([name, weight]) => [capitalise(estimatorInWords(name)), `${Math.round(100 * weight)}%`]);
}

function showRuns(runs: readonly RunSummary[], source: Source): void {
  const columns = Object.entries(COLUMNS).filter(([, textOf]) => runs.some((run) => textOf(run, source)));
  const headings = ['Method', ...columns.map(([name]) => name)].map((name) => element('th', { scope: 'col' }, name));
  const rows = runs.map((run) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, run.title),
      ...columns.map(([, textOf]) => element('td', {}, textOf(run, source) ?? '–')),
    ),
  );
  find('runs-table', HTMLTableElement).replaceChildren(
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows),
  );
}
