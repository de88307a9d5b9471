import type { Report, Warning } from 'dtnn';
import { formatSeconds, shortNumber } from '../../display/numbers.js';
import { isMended } from '../data/kind.js';
import type { Source } from '../engine/source.js';
import { currentRun, OF_RESULT, type Run, type RunSummary, type Studio } from '../state.js';
import { element, find, setFacts, setItems } from '../ui/dom.js';
import { inPageWords } from '../ui/library-words.js';
import { capitalise, counted } from '../ui/wording.js';
import { amount, estimatorInWords } from './words.js';

/** The figures of a run, each null where the run has none. Errors are root mean squares. */
const FIGURES: Record<string, (run: RunSummary) => string | null> = {
  'Expected error': ({ estimatedRmse }) => figure(estimatedRmse, (value) => shortNumber(value, 3)),
  'True error': ({ scores }) => figure(scores?.rmse, (value) => shortNumber(value, 3)),
  PSNR: ({ scores }) => figure(scores?.psnr, (value) => `${Number.isFinite(value) ? value.toFixed(2) : '∞'} dB`),
  SSIM: ({ scores }) => figure(scores?.ssim, (value) => value.toFixed(4)),
};

const COLUMNS: typeof FIGURES = { ...FIGURES, Time: ({ seconds }) => formatSeconds(seconds) };

function figure(value: number | null | undefined, format: (value: number) => string): string | null {
  return typeof value === 'number' && !Number.isNaN(value) ? format(value) : null;
}

/** The report of the last run, and a table of all the runs on the same gaps. */
export function mountResult(studio: Studio): void {
  studio.watch(OF_RESULT, (state) => (find('stale', HTMLElement).hidden = currentRun(state) !== null));
  studio.watch(['run', 'runs'], ({ source, task, run, runs }) => {
    find('result', HTMLElement).hidden = !run;
    find('runs', HTMLElement).hidden = task !== 'test' || runs.length < 2;
    const last = runs.at(-1);
    if (!source || !run || !last) return;
    // The columns of a table have units of their own, so one error for all would mean nothing.
    const isMixed = (run.report.table?.variables.length ?? 1) > 1 && source.kind === 'table' && !last.scores;
    const figures = Object.entries(FIGURES).flatMap(([name, textOf]): [string, string][] => {
      const text = textOf(last);
      return text === null || isMixed ? [] : [[name, text]];
    });
    find('result-summary', HTMLElement).textContent = summaryOf(run, source);
    // A repair is judged by eye, so its figure is among the details.
    find(isMended(source) && !last.scores ? 'folded-figures' : 'plain-figures', HTMLElement).append(
      find('figures', HTMLElement),
    );
    setFacts(find('figures', HTMLDListElement), figures);
    find('how', HTMLElement).textContent = `${last.title}. ${howItRan(run.report)}`;
    setFacts(find('blend', HTMLDListElement), blendOf(run.report));
    for (const [id, isFolded] of Object.entries({ warnings: false, 'folded-warnings': true })) {
      const warnings = run.report.warnings.filter((warning) => isDetail(warning, run.report, source) === isFolded);
      setItems(
        find(id, HTMLUListElement),
        warnings.map(({ message }) => inPageWords(message, source)),
      );
    }
    showRuns(runs);
  });
}

function summaryOf({ data, inputs, report }: Run, source: Source): string {
  const { causes } = inputs.gaps;
  let [filled, empty] = [0, 0];
  const count = (at: number): void => {
    if (causes[at] === 0 || source.table?.absent?.[at]) return;
    if (Number.isNaN(data[at])) empty++;
    else filled++;
  };
  const { table } = source;
  if (table) for (const row of table.rowOffsets) for (const { offset } of table.columns) count(row + offset);
  else for (let at = 0; at < data.length; at++) count(at);
  return [
    `${amount(source, filled)} ${isMended(source) ? 'mended' : 'filled'} in ${formatSeconds(report.timings.total)}.`,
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

function howItRan({ method, iterations, converged, estimatedRmse }: Report): string {
  if (method !== 'auto') {
    return `${converged ? 'Converged' : 'Stopped'} after ${iterations} iterations. Only Auto estimates its own error.`;
  }
  return estimatedRmse === null
    ? 'Too little is known to estimate the error.'
    : 'It hid some known values, tried several ways to fill them, and blended those that did best.';
}

function blendOf({ weights }: Report): [string, string][] {
  return Object.entries(weights ?? {})
    .filter(([, weight]) => weight >= 0.005)
    .sort(([, a], [, b]) => b - a)
    .map(([name, weight]) => [capitalise(estimatorInWords(name)), `${Math.round(100 * weight)}%`]);
}

function showRuns(runs: readonly RunSummary[]): void {
  const columns = Object.entries(COLUMNS).filter(([, textOf]) => runs.some(textOf));
  const headings = ['Method', ...columns.map(([name]) => name)].map((name) => element('th', { scope: 'col' }, name));
  const rows = runs.map((run) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, run.title),
      ...columns.map(([, textOf]) => element('td', {}, textOf(run) ?? '–')),
    ),
  );
  find('runs-table', HTMLTableElement).replaceChildren(
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows),
  );
}
