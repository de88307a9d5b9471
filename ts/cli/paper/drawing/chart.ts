import { dot, line, plot, ruleX, type Markish, type ScaleOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { shortNumber } from '../../../display/numbers.js';
import { html, markupOf } from '../../evaluation/html.js';
import type { Chart, ChartAxis, Point, Series } from '../figure.js';
import { HEAD, label, TEXT_SIZE, widthOf, type Drawing } from './text.js';

/** Okabe and Ito's, which stay apart for the colour-blind. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
/** In pixels. */
const SIZE = { width: 340, height: 250, marginLeft: 56, marginRight: 20, marginTop: 26, marginBottom: 38 };
const LEGEND_LINE = 16;
/** A line with more points than this has no dots. */
const MOST_DOTS = 20;

export function drawChart({ title, x, y, series }: Chart): Drawing {
  const coloured = series.map((each, at) => ({ ...each, ink: COLOURS[(each.colour ?? at) % COLOURS.length] }));
  const points = series.flatMap((each) => each.points);
  const svg = plot({
    document: parseHTML('<html></html>').document,
    ...SIZE,
    x: {
      ...scaleOf(
        x,
        points.map((point) => point.x),
      ),
      labelAnchor: 'center',
    },
    y: {
      ...scaleOf(
        y,
        points.map((point) => point.y),
      ),
      grid: true,
      nice: true,
    },
    marks: coloured.map((each) => marksOf(each, each.ink)),
  });
  // Its style sheet is for a page, and would resize a chart that is nested in a drawing.
  svg.querySelector('style')?.remove();
  svg.setAttribute('font-size', '11');

  const named = coloured.flatMap(({ name, ink }) => (name === undefined ? [] : [{ name, ink }]));
  const legend = named.map(({ name, ink }, at) => {
    const top = HEAD + SIZE.marginTop + LEGEND_LINE * at;
    return html`<rect
        x="${SIZE.width}"
        y="${top - 5}"
        width="14"
        height="3"
        fill="${ink}"
      />${label(name, SIZE.width + 18, top)}`;
  });
  return {
    markup: html`${label(title, 0, TEXT_SIZE, { isBold: true })}<g transform="translate(0,${HEAD})">${markupOf(svg)}</g
      >${legend}`,
    width: SIZE.width + Math.max(0, ...named.map(({ name }) => 18 + widthOf(name))),
    height: HEAD + Math.max(SIZE.height, SIZE.marginTop + LEGEND_LINE * named.length),
  };
}

function scaleOf({ label: name, isLogarithmic, domain }: ChartAxis, values: (number | string)[]): ScaleOptions {
  const common = { label: name, labelArrow: false, line: true };
  if (values.some((value) => typeof value === 'string')) return { ...common, type: 'point', domain: values };
  const finite = values.map(Number).filter(Number.isFinite);
  const [low, high] = [Math.min(...finite, ...(domain ?? [])), Math.max(...finite, ...(domain ?? []))];
  if (!isLogarithmic) return { ...common, ticks: 5, ...(domain && { domain: [low, high] }) };
  const first = Math.floor(Math.log10(low));
  const ticks = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, step) =>
    Number(`1e${first + step}`),
  );
  const ends = ticks.length > 1 ? [ticks[0], ticks[ticks.length - 1]] : undefined;
  return { ...common, type: 'log', domain: ends, ticks, tickFormat: (value: number) => shortNumber(value) };
}

function marksOf({ points, hasOnlyDots }: Series, ink: string): Markish {
  const sorted = points.toSorted((first, second) => Number(first.x) - Number(second.x) || 0);
  const barred = points.filter(({ spread = NaN }) => spread > 0);
  const end =
    (sign: number) =>
    (point: Point): number =>
      point.y + sign * (point.spread ?? 0);
  return [
    hasOnlyDots ? null : line(sorted, { x: 'x', y: 'y', stroke: ink }),
    hasOnlyDots || points.length <= MOST_DOTS
      ? dot(sorted, { x: 'x', y: 'y', fill: ink, r: hasOnlyDots ? 1.6 : 2.5 })
      : null,
    ruleX(barred, { x: 'x', y1: end(-1), y2: end(1), stroke: ink }),
  ];
}
