import UPlot from 'uplot';
import { element } from '../ui/dom.js';
import { themeColour } from '../ui/theme.js';

/** Colours are names of the theme's custom properties. */
export interface Curve {
  label: string;
  colour: string;
  style: 'line' | 'dashes' | 'points';
}

export interface PlotSettings {
  curves: readonly Curve[];
  formatX: (x: number) => string;
  formatY: (y: number) => string;
  logarithmic?: boolean;
  /** The least span of the y axis, so that noise on a flat curve does not fill the plot. */
  leastSpan?: () => number;
  /** The x at which to draw a vertical line. */
  marker?: () => number;
  onPick?: (x: number) => void;
}

/** One value per curve and x; NaN and null are left out. */
export type Series = readonly (readonly (number | null)[])[];

// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uPlot's enums exist only in its types
const LOGARITHMIC: UPlot.Scale = { distr: 3 };
const HEIGHT = 210;
/** Beyond this many, points are drawn small, or they would hide the curves. */
const MANY_POINTS = 120;
const FONT_SIZE = 11;
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => [power, 2 * power, 5 * power]);

/** A uPlot chart over whole numbers, which fills its host's width, follows the theme and has a legend. */
export class Plot {
  readonly #chart: UPlot;
  readonly #settings: PlotSettings;
  readonly #legend: { root: HTMLElement; value: HTMLElement }[];
  readonly #hovered = element('span', { className: 'legend-x' });

  constructor(host: HTMLElement, settings: PlotSettings) {
    this.#settings = settings;
    this.#legend = settings.curves.map(({ label, colour, style }) => {
      const [key, value] = [element('i', { className: `key key-${style}` }), element('b')];
      key.style.color = `var(--${colour})`;
      return { root: element('span', {}, key, label, value), value };
    });
    this.#chart = new UPlot(this.#options(), [[], ...settings.curves.map(() => [])], host);
    host.append(element('div', { className: 'legend' }, ...this.#legend.map(({ root }) => root), this.#hovered));
    this.#chart.over.addEventListener('click', () => {
      const { idx } = this.#chart.cursor;
      if (typeof idx === 'number') settings.onPick?.(this.#chart.data[0][idx]);
    });
    new ResizeObserver(() => {
      if (host.clientWidth > 0) this.#chart.setSize({ width: host.clientWidth, height: HEIGHT });
    }).observe(host);
  }

  /** A curve with no values drops out of the legend. */
  show(firstX: number, series: Series): void {
    const drawable = (y: number | null): boolean =>
      y !== null && Number.isFinite(y) && (y > 0 || !this.#settings.logarithmic);
    const columns = series.map((values) => values.map((y) => (drawable(y) ? y : null)));
    this.#legend.forEach(({ root }, curve) => (root.hidden = columns[curve].every((y) => y === null)));
    for (const { points } of this.#chart.series) if (points) points.size = columns[0].length > MANY_POINTS ? 3.5 : 6;
    this.#chart.setData([columns[0].map((_, step) => firstX + step), ...columns]);
  }

  #options(): UPlot.Options {
    const { curves, formatX, formatY, logarithmic } = this.#settings;
    const axis = axisStyle();
    return {
      width: 300,
      height: HEIGHT,
      padding: [8, 12, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false } },
      scales: {
        x: { time: false },
        y: logarithmic ? LOGARITHMIC : { range: (_, low, high) => this.#yRange(low, high) },
      },
      axes: [
        {
          ...axis,
          size: 26,
          incrs: WHOLE_STEPS,
          space: (_chart, _axis, _first, last) => 36 + labelWidth(formatX(Math.floor(last))),
          // A label that the plot's edge would cut is left out.
          values: (chart, ticks) =>
            ticks.map((x) => {
              const centre = chart.bbox.left / devicePixelRatio + chart.valToPos(x, 'x');
              return labelWidth(formatX(x)) / 2 > Math.min(centre, chart.width - centre) ? '' : formatX(x);
            }),
        },
        {
          ...axis,
          // On a logarithmic axis uPlot passes null for the ticks that it has no room to name.
          values: (_, ticks: (number | null)[]) => ticks.map((y) => (y === null ? '' : formatY(y))),
          size: (_, texts: string[] | null) => 12 + Math.max(20, ...(texts ?? []).map(labelWidth)),
          grid: {
            ...axis.grid,
            ...(logarithmic && { filter: (_, ticks) => ticks.map((y) => (isPowerOfTen(y) ? y : null)) }),
          },
        },
      ],
      series: [{}, ...curves.map(seriesOptions)],
      hooks: { drawAxes: [(chart) => this.#drawMarker(chart)], setCursor: [(chart) => this.#showHovered(chart)] },
    };
  }

  #yRange(low: number | null, high: number | null): [number, number] {
    if (low === null || high === null) return [0, 1];
    const span = Math.max(1.15 * (high - low), this.#settings.leastSpan?.() ?? 0) || Math.abs(high) || 1;
    return [(low + high - span) / 2, (low + high + span) / 2];
  }

  #drawMarker(chart: UPlot): void {
    if (!this.#settings.marker) return;
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.fillStyle = themeColour('line-strong');
    ctx.fillRect(
      chart.valToPos(this.#settings.marker(), 'x', true) - devicePixelRatio,
      bbox.top,
      2 * devicePixelRatio,
      bbox.height,
    );
    ctx.restore();
  }

  #showHovered({ cursor: { idx }, data }: UPlot): void {
    const { formatX, formatY } = this.#settings;
    const text = (column: number, format: (value: number) => string): string => {
      const value = typeof idx === 'number' ? data[column][idx] : null;
      return typeof value === 'number' ? format(value) : '';
    };
    this.#hovered.textContent = text(0, (x) => `at ${formatX(x)}`);
    this.#legend.forEach(({ value }, curve) => (value.textContent = text(curve + 1, formatY)));
  }
}

export function labelWidth(text: string): number {
  return 0.64 * FONT_SIZE * text.length;
}

export function axisStyle(): UPlot.Axis {
  return {
    font: `${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`,
    stroke: () => themeColour('muted'),
    grid: { stroke: () => themeColour('line'), width: 1 },
    ticks: { show: false },
  };
}

function seriesOptions({ colour, style }: Curve): UPlot.Series {
  const stroke = (): string => themeColour(colour);
  if (style === 'points') return { stroke, paths: () => null, points: { show: true, width: 0, fill: stroke } };
  return {
    stroke,
    width: style === 'line' ? 2 : 1.25,
    dash: style === 'dashes' ? [5, 4] : [],
    points: { show: false },
  };
}

function isPowerOfTen(value: number): boolean {
  return Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9;
}
