import type { Gaps } from '../data/gaps.js';
import { type GapCensus, gapCensus } from '../data/statistics.js';
import { planeOf } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { describeIndex } from '../ui/axes.js';
import { find, oncePerFrame } from '../ui/dom.js';
import { memoLast } from '../ui/memo.js';
import { drawGapProfile } from './gap-profile.js';
import { LAYER_NAMES, layersOf } from './layers.js';
import { listenToPane } from './pane-input.js';
import { Pane } from './pane.js';

/** Width over height. A picture keeps its proportions; what is too long and thin to be one is a table, and is stretched. */
function aspectOf(rows: number, columns: number): number {
  const aspect = columns / rows;
  return aspect < 0.4 ? 1.3 : Math.min(aspect, 3);
}

/** The pictures, side by side. */
export function mountViewer(studio: Studio): void {
  const grid = find('panes', HTMLElement);
  const announcement = find('cursor-place', HTMLElement);
  const panes = LAYER_NAMES.map((name) => new Pane(name));
  grid.append(...panes.map(({ root }) => root));
  for (const { surface } of panes) listenToPane(studio, surface);

  const censusOf = memoLast((gaps: Gaps, { shape }: Source, axis: number | null) =>
    gapCensus(gaps.causes, shape, axis),
  );
  let census: GapCensus | undefined;

  const draw = oncePerFrame(() => {
    const { state } = studio;
    const { source, view, brush } = state;
    if (!source) return;
    if (!census || !state.painting) census = censusOf(state.gaps, source, view.sliceAxis);
    const layers = layersOf(state, source, census);
    const { rows, columns, rowAxis, columnAxis } = planeOf(source.shape, view);

    grid.dataset.tool = state.tool;
    grid.classList.toggle('wide-pictures', columns > 2 * rows);
    grid.dataset.count = String(Object.keys(layers).length);
    grid.style.setProperty('--aspect', String(aspectOf(rows, columns)));
    grid.style.setProperty('--brush-height', String(brush.diameter / rows));
    grid.style.setProperty('--brush-width', String(brush.diameter / columns));
    for (const pane of panes)
      pane.show(layers[pane.name], { row: view.cursor[rowAxis], column: view.cursor[columnAxis] });

    // A screen reader announces every write, even of the same text.
    const place = describeIndex(source, view.cursor, [rowAxis, columnAxis]);
    if (announcement.textContent !== place) announcement.textContent = place;
    find('directions', HTMLElement).textContent = `↓ ${source.axes[rowAxis].name}, → ${source.axes[columnAxis].name}`;
    find('gap-swatch', HTMLElement).style.background = `rgb(${layers.observed?.picture.map.gap.join(' ') ?? ''})`;
    drawGapProfile(census.bySlice);
  });
  studio.watch(
    ['source', 'gaps', 'view', 'colourMap', 'tool', 'brush', 'painting', 'running', 'preview', 'run', 'dark'],
    draw,
  );
  new ResizeObserver(draw).observe(grid);
}
