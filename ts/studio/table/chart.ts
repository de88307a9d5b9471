import UPlot from 'uplot';
import type { Range } from '../../display/range.js';
import { stretchesOf, type TableView } from '../data/table.js';
import { axisStyle, labelWidth } from '../plots/plot.js';
import { themeColour } from '../ui/theme.js';
import { type Cell, isEstimate } from './cells.js';

/** What the charts of a table share. */
export interface ChartGroup {
  onZoom: (span: Range) => void;
  /** Of the y axes, so that the times line up. A chart whose labels need more widens it for all. */
  axisWidth: number;
  onWiden: () => void;
}

/** The row is null when the pointer leaves. */
type OnHover = (row: number | null) => void;

/** A few columns share this height, within the limits for one. */
const HEIGHTS = { shared: 480, least: 128, most: 260 };
const LONGEST_LABEL = 14;
const SERIES = { lower: 1, upper: 2 };
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
/** For ticks at least so many seconds apart: their form, and that of the first in a year, a month or a day. */
const TIME_TICKS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 0],
  [28 * DAY, '{MMM}', '{MMM} {YYYY}', null, null, null, null, null, 0],
  [DAY, '{D} {MMM}', '{D} {MMM} {YYYY}', null, null, null, null, null, 0],
  [HOUR, '{HH}:{mm}', '{D} {MMM} {HH}:{mm}', null, '{D} {MMM} {HH}:{mm}', null, null, null, 0],
  [MINUTE, '{HH}:{mm}', null, null, null, null, null, null, 0],
  [1, '{HH}:{mm}:{ss}', null, null, null, null, null, null, 0],
  [0.001, '{mm}:{ss}.{fff}', null, null, null, null, null, null, 0],
];

type Values = (number | null)[];

/** A value with no neighbour makes no line, and gets a dot. */
const lonePoints: UPlot.Series.Points.Filter = ({ data, series }, index) => {
  const [values, [first, last] = [0, -1]] = [data[index], series[0].idxs];
  const rows = Array.from({ length: last - first + 1 }, (_, step) => first + step);
  return rows.filter((row) => [-1, 0, 1].every((step) => (typeof values[row + step] === 'number') === (step === 0)));
};

/** All the digits that tell ticks apart, without the noise of their sums. */
const numbers: UPlot.Axis.Values = (_, ticks) => ticks.map((tick) => String(Number(tick.toPrecision(14))));

const shortened = (label = ''): string =>
  label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;

function widen(group: ChartGroup, labels: readonly string[] | null): number {
  const needed = Math.ceil(12 + Math.max(0, ...(labels ?? []).map(labelWidth)));
  if (needed > group.axisWidth) {
    group.axisWidth = needed;
    group.onWiden();
  }
  return group.axisWidth;
}

function curve(colour: string, isOrdered: boolean): UPlot.Series {
  const stroke = (): string => themeColour(colour);
  if (!isOrdered) return { stroke, paths: () => null, points: { show: true, size: 4, width: 0, fill: stroke } };
  return { stroke, width: 1.5, points: { show: false, filter: lonePoints, size: 3, width: 0, fill: stroke } };
}

/** One column over time: its readings, what was filled, the likely range as a band, and rings on suspect readings. */
export class Chart {
  readonly #plot: UPlot;
  readonly #table: TableView;
  readonly #resizing: ResizeObserver;
  #cells: readonly Cell[] = [];
  #gaps: [number, number][] = [];

  constructor(host: HTMLElement, table: TableView, group: ChartGroup, onHover: OnHover, levels?: readonly string[]) {
    this.#table = table;
    this.#plot = new UPlot(this.#options(host.clientWidth, group, onHover, levels), [], host);
    this.#resizing = new ResizeObserver(() => {
      if (host.clientWidth > 0 && host.clientWidth !== this.#plot.width)
        this.#plot.setSize({ width: host.clientWidth, height: this.#plot.height });
    });
    this.#resizing.observe(host);
  }

  show(cells: readonly Cell[], span: Range): void {
    const { times, isOrdered } = this.#table;
    const reading = (cell: Cell): number | null => (isEstimate(cell) || Number.isNaN(cell.value) ? null : cell.value);
    const estimated = (row: number): boolean => row in cells && isEstimate(cells[row]);
    // A filled stretch and its band start and end on the readings beside it.
    const joins = (row: number): boolean => isOrdered && (estimated(row - 1) || estimated(row + 1));
    const estimates = (pick: (cell: Cell) => number | undefined): Values =>
      cells.map((cell, row) => (isEstimate(cell) ? (pick(cell) ?? null) : joins(row) ? reading(cell) : null));
    const bound = (end: number): Values => estimates(({ range, value }) => range?.[end] ?? value);
    const suspect = ({ status, value, original }: Cell): number | null =>
      status === 'suspect' ? value : status === 'replaced' ? (original ?? null) : null;
    const truth = cells.map(({ status, original }) => (status === 'filled' ? (original ?? null) : null));

    this.#cells = cells;
    this.#gaps = stretchesOf(cells.length, (row) => reading(cells[row]) === null && cells[row].status !== 'absent');
    this.#plot.setData(
      [times, bound(0), bound(1), truth, estimates(({ value }) => value), cells.map(reading), cells.map(suspect)],
      false,
    );
    this.zoomTo(span);
    // Another chart may have widened the axes.
    this.#plot.redraw(false, true);
  }

  zoomTo([min, max]: Range): void {
    this.#plot.setScale('x', { min, max });
  }

  destroy(): void {
    this.#resizing.disconnect();
    this.#plot.destroy();
  }

  #options(width: number, group: ChartGroup, onHover: OnHover, levels?: readonly string[]): UPlot.Options {
    const { hasDates, isOrdered, columns } = this.#table;
    const bound: UPlot.Series = { stroke: 'transparent', width: 0, points: { show: false } };
    const ring = { show: true, size: 11, width: 2, fill: 'transparent', stroke: () => themeColour('suspect') };
    return {
      width,
      height: Math.round(Math.min(Math.max(HEIGHTS.shared / columns.length, HEIGHTS.least), HEIGHTS.most)),
      padding: [8, 16, 0, 0],
      legend: { show: false },
      // The times are already those of the file's clock.
      tzDate: (seconds) => UPlot.tzDate(new Date(1000 * seconds), 'Etc/UTC'),
      cursor: {
        y: false,
        points: { show: false },
        drag: { x: true, setScale: false, dist: 4 },
        sync: { key: 'table', filters: { pub: (type) => type === 'mousemove' || type === 'mouseleave' } },
        bind: { dblclick: () => null },
      },
      scales: { x: { time: hasDates } },
      axes: [
        { ...axisStyle(), size: 24, space: 84, values: hasDates ? TIME_TICKS : numbers },
        {
          ...axisStyle(),
          size: (_, labels) => widen(group, labels),
          space: 24,
          values: levels ? (_, ticks) => ticks.map((tick) => shortened(levels[tick])) : numbers,
        },
      ],
      series: [
        {},
        bound,
        bound,
        { ...curve('muted', isOrdered), width: 1, dash: [3, 3] },
        curve('filled', isOrdered),
        curve('accent', isOrdered),
        { paths: () => null, points: ring },
      ],
      bands: isOrdered ? [{ series: [SERIES.upper, SERIES.lower], fill: () => themeColour('band') }] : [],
      hooks: {
        drawClear: [(plot) => (isOrdered ? this.#shadeGaps(plot) : this.#drawRanges(plot))],
        setCursor: [({ cursor }) => onHover(cursor.idx ?? null)],
        setSelect: [
          (plot) => {
            const { left, width: chosen } = plot.select;
            plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            if (chosen > 0) group.onZoom([plot.posToVal(left, 'x'), plot.posToVal(left + chosen, 'x')]);
          },
        ],
      },
    };
  }

  /** Each stretch reaches halfway to the readings beside it, and is at least a pixel wide. */
  #shadeGaps(plot: UPlot): void {
    const { times } = this.#table;
    const { ctx, bbox } = plot;
    const edge = (row: number, beside: number): number =>
      plot.valToPos((times[row] + times[Math.min(Math.max(beside, 0), times.length - 1)]) / 2, 'x', true);
    ctx.save();
    const colours = { missing: themeColour('missing-soft'), filled: themeColour('filled-soft') };
    for (const [first, last] of this.#gaps) {
      const left = Math.max(edge(first, first - 1), bbox.left);
      const right = Math.min(edge(last, last + 1), bbox.left + bbox.width);
      ctx.fillStyle = colours[isEstimate(this.#cells[first]) ? 'filled' : 'missing'];
      if (right >= left) ctx.fillRect(left, bbox.top, Math.max(right - left, devicePixelRatio), bbox.height);
    }
    ctx.restore();
  }

  /** Samples in no order have a bar each in place of a band. */
  #drawRanges(plot: UPlot): void {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.fillStyle = themeColour('band');
    for (const [row, { range }] of this.#cells.entries()) {
      if (!range) continue;
      const x = plot.valToPos(this.#table.times[row], 'x', true);
      const [bottom, top] = range.map((end) => plot.valToPos(end, 'y', true));
      if (x >= bbox.left && x <= bbox.left + bbox.width)
        ctx.fillRect(x - devicePixelRatio, top, 2 * devicePixelRatio, bottom - top);
    }
    ctx.restore();
  }
}
