import type { Kind, VariableReport } from 'dtnn';
import { formatCount, shortNumber, shortShare } from '../../display/numbers.js';
import type { Range } from '../../display/range.js';
import { reopen } from '../actions/open.js';
import { type ShownColumn, rowLabel, type TableView } from '../data/table.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { element, setChoices } from '../ui/dom.js';
import { type Cell, cellAt, describeCell, reportOn, spellingOf } from './cells.js';
import { Chart } from './chart.js';

const KINDS: Record<Kind, string> = {
  number: 'Any number',
  positive: 'Never below 0',
  count: 'A count',
  class: 'A class or code',
  angle: 'An angle in degrees',
  cumulative: 'A running total',
};

function summaryOf(cells: readonly Cell[], report?: VariableReport): string {
  const count = (status: Cell['status']): number => cells.filter((cell) => cell.status === status).length;
  const counts = (['filled', 'missing', 'suspect', 'replaced'] as const)
    .filter(count)
    .map((status) => `${formatCount(count(status))} ${status === 'missing' && report ? 'left empty' : status}`);
  const misses = cells.flatMap(({ status, value, original }) =>
    status === 'filled' && original !== undefined ? [value - original] : [],
  );
  const { estimatedRmse, estimatedErrorRate } = report ?? {};
  const errors = [
    typeof estimatedRmse === 'number' && `expected error ±${shortNumber(estimatedRmse, 2)}`,
    estimatedErrorRate !== undefined && `about ${shortShare(estimatedErrorRate)} wrong`,
    misses.length > 0 &&
      report?.kind === 'class' &&
      `truly ${shortShare(misses.filter(Boolean).length / misses.length)} wrong`,
    misses.length > 0 &&
      report?.kind !== 'class' &&
      `true error ±${shortNumber(Math.sqrt(misses.reduce((sum, miss) => sum + miss ** 2, 0) / misses.length), 2)}`,
  ];
  return [...counts, ...errors].filter(Boolean).join(' · ') || 'No gaps';
}

/** A column's name, figures and kind, over its chart. */
export class ColumnCard {
  readonly #summary = element('span', { className: 'hint summary' });
  readonly #hovered = element('span', { className: 'hint hovered' });
  readonly #kind = element('select');
  readonly #host = element('div', { className: 'plot', role: 'img' });
  readonly #chart: Chart;
  readonly root = element('section', { className: 'column' });
  #cells: Cell[] = [];

  constructor(
    parent: HTMLElement,
    private readonly studio: Studio,
    private readonly source: Source,
    private readonly table: TableView,
    private readonly column: ShownColumn,
    onZoom: (span: Range) => void,
  ) {
    const heading = element('h3', {}, column.title);
    this.root.append(element('header', {}, heading, this.#summary, this.#hovered, this.#kind), this.#host);
    parent.append(this.root);
    this.#kind.hidden = column.levels !== undefined;
    this.#kind.ariaLabel = `What ${column.title} holds`;
    this.#kind.addEventListener('change', () => {
      const { options } = source.request;
      const kinds = Object.entries({ ...options.kinds, [column.name]: this.#kind.value as Kind }).filter(
        ([, kind]) => kind,
      );
      void reopen(studio, { options: { ...options, kinds: kinds.length > 0 ? Object.fromEntries(kinds) : undefined } });
    });
    this.#chart = new Chart(this.#host, table, { onZoom, onHover: (row) => this.#showHovered(row) }, column.levels);
  }

  show(span: Range): void {
    const { studio, source, table, column } = this;
    const report = reportOn(studio.state, column);
    const chosen = source.request.options.kinds?.[column.name];
    const found = report && !chosen ? (report.kind === 'constant' ? 'constant' : KINDS[report.kind].toLowerCase()) : '';
    this.#cells = table.rowOffsets.map((row) => cellAt(studio.state, source, row + column.offset));
    this.#summary.textContent = summaryOf(this.#cells, report);
    this.#host.ariaLabel = `Plot of ${column.title}: ${this.#summary.textContent}`;
    setChoices(this.#kind, [['', found ? `Found: ${found}` : 'Kind: detect'], ...Object.entries(KINDS)]);
    this.#kind.value = chosen ?? '';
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
    const cell = row === null ? undefined : this.#cells.at(row);
    const spelling = spellingOf(this.studio.state, this.column);
    this.#hovered.textContent =
      cell && row !== null ? `${rowLabel(this.table, row)}: ${describeCell(cell, spelling)}` : '';
  }
}
