import type { Report } from 'dtnn';
import { formatCount, shortNumber, formatSeconds, shortShare } from '../../display/numbers.js';
import type { RunSummary, Studio } from '../state.js';
import { element, find, setFacts, setItems } from '../ui/dom.js';

/** The figures of a run, each null where the run has none. */
const FIGURES: Record<string, (run: RunSummary) => string | null> = {
  'Estimated RMSE': ({ estimatedRmse }) => figure(estimatedRmse, (value) => shortNumber(value, 3)),
  'True RMSE': ({ scores }) => figure(scores?.rmse, (value) => shortNumber(value, 3)),
  PSNR: ({ scores }) => figure(scores?.psnr, (value) => `${Number.isFinite(value) ? value.toFixed(2) : '∞'} dB`),
  SSIM: ({ scores }) => figure(scores?.ssim, (value) => value.toFixed(4)),
};

const COLUMNS: typeof FIGURES = { ...FIGURES, Time: ({ seconds }) => formatSeconds(seconds) };

function figure(value: number | null | undefined, format: (value: number) => string): string | null {
  return typeof value === 'number' && !Number.isNaN(value) ? format(value) : null;
}

/** The report of the last run, and a table of all the runs on the same gaps. */
export function mountResult(studio: Studio): void {
  studio.watch(['run', 'runs'], ({ run, runs }) => {
    find('result', HTMLElement).hidden = !run;
    find('runs', HTMLElement).hidden = runs.length < 2;
    const last = runs.at(-1);
    if (!run || !last) return;
    const { report } = run;
    const figures = Object.entries(FIGURES).flatMap(([name, textOf]): [string, string][] => {
      const text = textOf(last);
      return text === null ? [] : [[name, text]];
    });
    // With no truth to score against, there is room to say how much the answer rests on.
    if (!last.scores) figures.push(['Observed', shortShare(report.observed / (report.observed + report.filled))]);
    find('result-summary', HTMLElement).textContent =
      `${last.title} · ${formatCount(report.filled)} filled in ${formatSeconds(last.seconds)}`;
    setFacts(find('figures', HTMLDListElement), figures);
    find('how', HTMLElement).textContent = howItRan(report);
    setItems(
      find('warnings', HTMLUListElement),
      report.warnings.map(({ message }) => message),
    );
    showRuns(runs);
  });
}

function howItRan({ method, weights, iterations, converged, estimatedRmse }: Report): string {
  if (method !== 'auto') {
    return `${converged ? 'Converged' : 'Stopped'} after ${iterations} iterations. Only Auto estimates its own error.`;
  }
  const parts = Object.entries(weights ?? {})
    .filter(([, weight]) => weight >= 0.005)
    .sort(([, a], [, b]) => b - a);
  const blend =
    parts.length > 0
      ? `Blend: ${parts.map(([name, weight]) => `${name.replace(/[A-Z]/g, ' $&').toLowerCase()} ${Math.round(100 * weight)}%`).join(', ')}.`
      : '';
  return estimatedRmse === null ? `${blend} Too little is observed to estimate the error.` : blend;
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
