import { formatCount } from '../../display/numbers.js';
import type { State, Studio } from '../state.js';
import { element, find, oncePerFrame } from '../ui/dom.js';
import { isGap, matches } from './cells.js';
import { type Sheet, type SheetColumn, sheetOf } from './sheet.js';

const PAGE_ROWS = 100;
const MOST_COLUMNS = 60;
const NO_SHEET: Sheet = { rowCount: 0, columns: [], timeAt: () => NaN };

/** The columns that match the search, with those that name the rows. */
function matchingSheet(state: State): Sheet {
  const { source, search } = state;
  const sheet = source?.table ? sheetOf(state, source, source.table) : NO_SHEET;
  return { ...sheet, columns: sheet.columns.filter(({ title, isKey }) => isKey || matches(title, search)) };
}

/** The first cell of a row is its heading, which stays in sight. */
function cellElement(column: SheetColumn, row: number, isFirst: boolean): HTMLTableCellElement {
  const cell = column.cellAt(row);
  const { text, status, description } = cell;
  const made = isFirst ? element('th', { scope: 'row', title: text }, text) : element('td', { title: text }, text);
  return isGap(cell) ? Object.assign(made, { className: status, title: description }) : made;
}

/** A table's cells, a page at a time, with the filled and the suspect ones marked. */
export function mountRows(studio: Studio): void {
  const grid = find('rows', HTMLTableElement);
  const onlyGaps = find('only-gaps', HTMLInputElement);
  const status = find('cell-place', HTMLElement);
  const [earlier, later] = ['earlier-rows', 'later-rows'].map((id) => find(id, HTMLButtonElement));
  let page = 0;
  /** Those on show, over all pages. */
  let columns: SheetColumn[] = [];
  let rows: number[] = [];
  const hasGap = (row: number): boolean => columns.some(({ statusAt }) => isGap({ status: statusAt(row) }));

  const drawNow = (): void => {
    if (studio.state.display !== 'rows') return;
    const sheet = matchingSheet(studio.state);
    columns = sheet.columns.slice(0, MOST_COLUMNS);
    const all = Array.from({ length: sheet.rowCount }, (_, row) => row);
    rows = onlyGaps.checked ? all.filter(hasGap) : all;
    const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
    page = Math.min(Math.max(page, 0), lastPage);
    const shown = rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);

    const lines = shown.map((row) =>
      element('tr', {}, ...columns.map((column, at) => cellElement(column, row, at === 0))),
    );
    grid.replaceChildren(
      element('thead', {}, element('tr', {}, ...columns.map(({ title }) => element('th', { scope: 'col' }, title)))),
      element('tbody', {}, ...lines),
    );
    const [first, last, count] = [page * PAGE_ROWS + 1, page * PAGE_ROWS + shown.length, rows.length].map(formatCount);
    const cut = sheet.columns.length > columns.length ? `; the first ${MOST_COLUMNS} columns` : '';
    find('rows-place', HTMLElement).textContent = rows.length > 0 ? `${first}–${last} of ${count}${cut}` : 'No rows';
    status.textContent = '';
    earlier.ariaDisabled = String(page === 0);
    later.ariaDisabled = String(page === lastPage);
  };
  const draw = oncePerFrame(drawNow);
  const turnTo = (wanted: number, show = draw): void => {
    page = wanted;
    grid.parentElement?.scrollTo({ top: 0 });
    show();
  };
  /** Fingers and keys cannot point at a cell for its tooltip. */
  const pick = (cell: HTMLTableCellElement): void => {
    grid.querySelector('.picked')?.classList.remove('picked');
    cell.classList.add('picked');
    cell.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    const [row, column] = [cell.parentElement?.firstChild, grid.rows[0].cells[cell.cellIndex]];
    status.textContent = `${row?.textContent}, ${column.textContent}: ${cell.title}`;
  };
  const pickNext = (): void => {
    const gapsOnPage = (): HTMLTableCellElement[] => [...grid.querySelectorAll<HTMLTableCellElement>('tbody [class]')];
    let next = gapsOnPage().at(gapsOnPage().findIndex((cell) => cell.classList.contains('picked')) + 1);
    if (!next) {
      const pages = rows.flatMap((row, place) => (hasGap(row) ? Math.floor(place / PAGE_ROWS) : []));
      turnTo(pages.find((other) => other > page) ?? pages.at(0) ?? page, drawNow);
      next = gapsOnPage().at(0);
    }
    if (next) pick(next);
    else status.textContent = 'There are no gaps.';
  };
  earlier.addEventListener('click', () => turnTo(page - 1));
  later.addEventListener('click', () => turnTo(page + 1));
  onlyGaps.addEventListener('change', () => turnTo(0));
  find('next-cell', HTMLButtonElement).addEventListener('click', pickNext);
  grid.addEventListener(
    'click',
    ({ target }) => target instanceof HTMLTableCellElement && target.className && pick(target),
  );

  studio.watch(['source'], () => turnTo(0));
  // The rows open where the plots were zoomed to.
  studio.watch(['display'], (state) => {
    const { span, display } = state;
    if (display !== 'rows' || !span || onlyGaps.checked) {
      turnTo(page);
      return;
    }
    const { rowCount, timeAt } = matchingSheet(state);
    const row = Array.from({ length: rowCount }, (_, at) => timeAt(at)).findIndex(
      (time) => time >= span[0] && time <= span[1],
    );
    turnTo(Math.floor(row / PAGE_ROWS));
  });
  studio.watch(['search', 'gaps', 'run'], draw);
}
