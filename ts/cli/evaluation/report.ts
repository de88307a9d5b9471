import { basename } from 'node:path';
import { version } from '../../../package.json';
import { formatCount, formatNumber } from '../../display/numbers.js';
import type { Range } from '../../display/range.js';
import { aspectOf, displayRange, paint, type Plane } from '../pictures/plane.js';
import { dataUrlOf } from '../pictures/png.js';
import { html, type Markup } from './html.js';
import { formatScore, METRICS, type Scores } from './scores.js';
import type { Cell, ScoreTable } from './score-table.js';
import { caption, tabulate, tabulateColumns } from './table.js';
import { describeTrial, failuresOf, warningsOf, type Design, type Evaluation, type Trial } from './trials.js';

// prettier-ignore
const STYLE = html`<style>
  :root { color-scheme: light dark; --rule: #8886; --faint: color-mix(in srgb, currentColor 65%, transparent); }
  body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif; }
  h1 { margin-bottom: 0; font-size: 1.6rem; overflow-wrap: anywhere; }
  h2 { margin: 2.5rem 0 0; font-size: 1.2rem; }
  p, footer, figcaption span { color: var(--faint); }
  p { margin: 0.3rem 0 1rem; }
  footer { margin-top: 2.5rem; font-size: 0.85rem; }
  .scroll { overflow-x: auto; }
  table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; }
  th, td { padding: 0.25rem 0.6rem; text-align: right; white-space: nowrap; }
  th[scope='row'], th[rowspan] { text-align: left; }
  th[colspan] { text-align: center; }
  thead { border-bottom: 1px solid; }
  colgroup + colgroup { border-left: 1px solid var(--rule); }
  .pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); gap: 1rem; }
  figure { margin: 0; break-inside: avoid; }
  figcaption { display: flex; justify-content: space-between; margin-bottom: 0.2rem; }
  img { display: block; width: 100%; margin-bottom: 0.25rem; image-rendering: pixelated; }
</style>`;

/** One page that needs no other file and runs no script. */
export async function renderReport(file: string, evaluation: Evaluation): Promise<string> {
  const name = basename(file);
  const sections = await Promise.all(evaluation.trials.map((trial) => section(trial, evaluation.design)));
  const columns = tabulateColumns(evaluation);
  const byColumn = columns
    ? html`<h2>By column</h2>
        <p>${columns.caption}</p>
        <div class="scroll">${table(columns)}</div>`
    : '';
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <title>Evaluation of ${name}</title>
        ${STYLE}
      </head>
      <body>
        <h1>Evaluation of ${name}</h1>
        <p>${caption(evaluation).join(' ')}</p>
        <div class="scroll">${table(tabulate(evaluation))}</div>
        ${byColumn} ${sections}
        <footer>Made by dtnn ${version}.</footer>
      </body>
    </html>`.source;
}

function table({ heading, rows, groups }: ScoreTable): Markup {
  const columns = groups.flatMap((group) => group.columns);
  const cell = ({ text, spread, best }: Cell): Markup =>
    html`<td>${best ? html`<strong>${text}</strong>` : text}${spread ? ` ± ${spread}` : ''}</td>`;
  const cells = (row: number): Markup[] => columns.map((column) => cell(column.cells[row]));
  return html`<table>
    <colgroup></colgroup>
    ${groups.map((group) => html`<colgroup span="${group.columns.length}"></colgroup>`)}
    <thead>
      <tr>
        <th rowspan="2">${heading}</th>
        ${groups.map((group) => html`<th colspan="${group.columns.length}" scope="colgroup">${group.title}</th>`)}
      </tr>
      <tr>
        ${columns.map(({ title }) => html`<th scope="col">${title}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (name, row) =>
          html`<tr>
            <th scope="row">${name}</th>
            ${cells(row)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

async function section(trial: Trial, design: Design): Promise<Markup | string> {
  if (!trial.view) return '';
  const [metric] = design.metrics;
  const { slice, truth, observed } = trial.view;
  const results = trial.runs.flatMap(({ contestant, scores, plane }) =>
    plane ? [{ title: contestant.title, scores, plane, error: absoluteError(truth, plane) }] : [],
  );
  const range = displayRange([truth]);
  const errorRange: Range = [0, displayRange(results.map(({ error }) => error))[1]];
  const scored = (scores?: Scores): string =>
    scores ? `${METRICS[metric].title} ${formatScore(metric, scores[metric])}` : '';
  const figure = (title: string, detail: string, images: Markup[]): Markup =>
    html`<figure>
      <figcaption>${title} <span>${detail}</span></figcaption>
      ${images}
    </figure>`;

  const figures = [
    figure('Truth', '', [await image(truth, range, 'The truth')]),
    figure('Observed', scored(trial.observed), [await image(observed, range, 'What the methods were given')]),
  ];
  for (const { title, scores, plane, error } of results) {
    const images = [image(plane, range, `The result of ${title}`), image(error, errorRange, `The error of ${title}`)];
    figures.push(figure(title, scored(scores), await Promise.all(images)));
  }
  const remarks = [...failuresOf(trial), ...warningsOf(trial)].map((remark) => html`<li>${remark}</li>`);
  return html`<h2>${describeTrial(trial, design)}</h2>
    <p>
      ${formatCount(trial.hidden)} entries were hidden. The pictures show slice ${slice}, counted from 0, with gaps in
      blue. Below each result is its absolute error, from 0 (black) to ${formatNumber(errorRange[1])} (white).
    </p>
    <div class="pictures">${figures}</div>
    ${
      remarks.length > 0
        ? html`<ul>
            ${remarks}
          </ul>`
        : ''
    }`;
}

function absoluteError(truth: Plane, result: Plane): Plane {
  return { ...truth, data: truth.data.map((value, at) => Math.abs(result.data[at] - value)) };
}

async function image(plane: Plane, range: Range, description: string): Promise<Markup> {
  const source = await dataUrlOf(paint(plane, range));
  return html`<img alt="${description}" style="aspect-ratio: ${aspectOf(plane)}" src="${source}" />`;
}
