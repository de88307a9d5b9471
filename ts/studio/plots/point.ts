import { digitsFor, shortNumber } from '../../display/numbers.js';
import type { Range } from '../../display/range.js';
import { moveCursor, lineThrough } from '../data/view.js';
import { estimateOf, type Studio } from '../state.js';
import { axisChoices, describeIndex, indexLabel } from '../ui/axes.js';
import { find, oncePerFrame, setChoices } from '../ui/dom.js';
import { Plot } from './plot.js';

/** Fewer points than this, such as a pixel's colour channels, make no curve worth starting with. */
const SHORTEST_LINE = 5;
const LEAST_SHARE_OF_RANGE = 0.1;

/** The plot of the entries along one axis through the cursor. */
export function mountPointPlot(studio: Studio): void {
  const along = find('point-axis', HTMLSelectElement);
  const host = find('point-plot', HTMLElement);
  const axis = (): number => Number(along.value);
  const range = (): Range => studio.state.source?.range ?? [0, 1];
  const plot = new Plot(host, {
    curves: [
      { label: 'Truth', colour: 'muted', style: 'dashes' },
      { label: 'Filled', colour: 'filled', style: 'line' },
      { label: 'Observed', colour: 'accent', style: 'points' },
    ],
    formatX: (x) => (studio.state.source ? indexLabel(studio.state.source, axis(), x) : ''),
    formatY: (y) => shortNumber(y, 2 + digitsFor(range())),
    leastSpan: () => LEAST_SHARE_OF_RANGE * (range()[1] - range()[0]),
    marker: () => studio.state.view.cursor[axis()],
    onPick: (x) => {
      const { source, view } = studio.state;
      if (source) studio.update({ view: moveCursor(view, source.shape, axis(), x) });
    },
  });

  const draw = oncePerFrame(() => {
    const { source, view, gaps } = studio.state;
    if (!source || !host.offsetParent) return;
    const { values, shape } = source;
    const estimate = estimateOf(studio.state);
    const line = lineThrough(shape, view.cursor, axis());
    const observed = line.map((at) => (gaps.causes[at] === 0 ? values[at] : null));
    plot.show(0, [
      line.map((at) => (gaps.hidden > 0 ? values[at] : null)),
      line.map((at) => estimate?.[at] ?? null),
      observed,
    ]);

    const place = describeIndex(
      source,
      view.cursor,
      [...shape.keys()].filter((other) => other !== axis()),
    );
    const summary = `${place}${source.unit ? ` · in ${source.unit}` : ''} · ${observed.filter((value) => value !== null).length} of ${line.length} observed`;
    find('point-place', HTMLElement).textContent = summary;
    host.ariaLabel = `Plot of the values at ${summary}`;
  });

  let followed: number | null | undefined;
  studio.watch(['source'], ({ source }) => {
    setChoices(along, source ? axisChoices(source) : []);
    followed = undefined;
  });
  studio.watch(['source', 'display'], ({ source, display }) => {
    find('point', HTMLElement).hidden = source?.kind !== 'array' || display !== 'picture';
  });
  studio.watch(['source', 'view'], ({ source, view: { sliceAxis } }) => {
    if (!source || sliceAxis === followed) return;
    const { shape } = source;
    followed = sliceAxis;
    along.value = String(
      sliceAxis !== null && shape[sliceAxis] >= SHORTEST_LINE ? sliceAxis : shape.lastIndexOf(Math.max(...shape)),
    );
  });
  studio.watch(['source', 'gaps', 'view', 'preview', 'run', 'dark', 'display', 'choosing'], draw);
  along.addEventListener('change', draw);
}
