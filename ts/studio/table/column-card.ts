import type { Range } from '../../display/range.js';
import { columnErrors, errorsInWords, partsByName } from '../data/errors.js';
import { rowLabel, type ShownColumn, type TableView } from '../data/table.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { element } from '../ui/dom.js';
import { type Cell, cellAt, countsInWords, describeCell, shownRun, type Spelling, spellingOf } from './cells.js';
import { Chart, type ChartGroup } from './chart.js';

/** A column's name and figures, over its chart. */
export class ColumnCard {
  readonly #summary = element('span', { className: 'hint summary' });
  readonly #hovered = element('span', { className: 'hint hovered' });
  readonly #host = element('div', { className: 'plot', role: 'img' });
  readonly #chart: Chart;
  readonly root = element('section', { className: 'column' });
  #cells: Cell[] = [];
  #spelling: Spelling | undefined;

  constructor(
    parent: HTMLElement,
    private readonly studio: Studio,
    private readonly source: Source,
    private readonly table: TableView,
    private readonly column: ShownColumn,
    group: ChartGroup,
  ) {
    this.root.append(element('header', {}, element('h3', {}, column.title), this.#summary, this.#hovered), this.#host);
    parent.append(this.root);
    this.#chart = new Chart(this.#host, table, group, (row) => this.#showHovered(row), column.levels);
  }

  show(span: Range): void {
    const { source, table, column } = this;
    const { state } = this.studio;
    const run = shownRun(state);
    const errors = run && errorsInWords(columnErrors(source, table, run, [column]));
    this.#cells = table.rowOffsets.map((row) => cellAt(state, source, row + column.offset));
    this.#spelling = undefined;
    this.#summary.textContent = [countsInWords(state, source, [column]), errors].filter(Boolean).join(' · ');
    this.#host.ariaLabel = `Plot of ${column.title}: ${this.#summary.textContent}`;
    this.#chart.show(this.#cells, span);
  }

  zoomTo(span: Range): void {
    this.#chart.zoomTo(span);
  }

  remove(): void {
    this.#chart.destroy();
    this.root.remove();
  }

  #showHovered(row: number | null): void {
    const { studio, source, table, column } = this;
    const cell = row === null ? undefined : this.#cells.at(row);
    if (!cell || row === null) {
      this.#hovered.textContent = '';
      return;
    }
    this.#spelling ??= spellingOf(studio.state, source, partsByName(table).get(column.name) ?? [column]);
    this.#hovered.textContent = `${rowLabel(table, row)}: ${describeCell(cell, this.#spelling)}`;
  }
}
