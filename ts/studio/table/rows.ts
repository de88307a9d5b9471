import { formatCount } from '../../display/numbers.js';
import { rowLabel } from '../data/table.js';
import type { Studio } from '../state.js';
import { element, find, oncePerFrame } from '../ui/dom.js';
import { capitalise } from '../ui/wording.js';
import {
  type Cell,
  cellAt,
  describeCell,
  formatValue,
  isEstimate,
  isGap,
  matchingColumns,
  spellingOf,
} from './cells.js';

const PAGE_ROWS = 100;
const MOST_COLUMNS = 60;

/** A table's numbers, a page at a time, with filled and suspect cells marked. */
export function mountRows(studio: Studio): void {
  const grid = find('rows', HTMLTableElement);
  const onlyGaps = find('only-gaps', HTMLInputElement);
  const [earlier, later] = ['earlier-rows', 'later-rows'].map((id) => find(id, HTMLButtonElement));
  let page = 0;

  const draw = oncePerFrame(() => {
    const { state } = studio;
    const { source } = state;
    if (!source?.table || state.display !== 'rows') return;
    const { table } = source;
    const matching = matchingColumns(table, state.search);
    const columns = matching.slice(0, MOST_COLUMNS);
    const spellings = columns.map((column) => spellingOf(state, column));
    const cellsOf = (row: number): Cell[] =>
      columns.map(({ offset }) => cellAt(state, source, table.rowOffsets[row] + offset));
    const all = [...table.times.keys()];
    const rows = onlyGaps.checked ? all.filter((row) => cellsOf(row).some(isGap)) : all;
    const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
    page = Math.min(Math.max(page, 0), lastPage);
    const shown = rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);

    const headings = [capitalise(table.rowTitle), ...columns.map(({ title }) => title)];
    const lines = shown.map((row) => {
      const cells = cellsOf(row).map((cell, at) => {
        const text = formatValue(cell.value, spellings[at], !isEstimate(cell));
        const title = describeCell(cell, spellings[at]);
        return element('td', isGap(cell) ? { className: cell.status, title, ariaLabel: title } : {}, text);
      });
      return element('tr', {}, element('th', { scope: 'row' }, rowLabel(table, row)), ...cells);
    });
    grid.replaceChildren(
      element('thead', {}, element('tr', {}, ...headings.map((title) => element('th', { scope: 'col' }, title)))),
      element('tbody', {}, ...lines),
    );
    const [first, last, count] = [page * PAGE_ROWS + 1, page * PAGE_ROWS + shown.length, rows.length].map(formatCount);
    const cut = matching.length > columns.length ? `; the first ${MOST_COLUMNS} columns` : '';
    find('rows-place', HTMLElement).textContent = rows.length > 0 ? `${first}–${last} of ${count}${cut}` : 'No rows';
    earlier.ariaDisabled = String(page === 0);
    later.ariaDisabled = String(page === lastPage);
  });
  const turnTo = (wanted: number): void => {
    page = wanted;
    grid.parentElement?.scrollTo({ top: 0 });
    draw();
  };
  earlier.addEventListener('click', () => turnTo(page - 1));
  later.addEventListener('click', () => turnTo(page + 1));
  onlyGaps.addEventListener('change', () => turnTo(0));

  studio.watch(['source'], () => turnTo(0));
  // The rows open where the plots were zoomed to.
  studio.watch(['display'], ({ source, span }) => {
    const row = span && !onlyGaps.checked ? source?.table?.times.findIndex((time) => time >= span[0]) : undefined;
    turnTo(row === undefined ? page : Math.floor(row / PAGE_ROWS));
  });
  studio.watch(['search', 'gaps', 'run'], draw);
}
