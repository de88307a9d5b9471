import { namesOf } from '../../display/columns.js';
import { formatCount } from '../../display/numbers.js';
import type { Range } from '../../display/range.js';
import { resized, spanWithin } from '../data/span.js';
import { rowLabel, type ShownColumn, stretchesOf } from '../data/table.js';
import type { State, Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { cellAt, isGap, matchingColumns } from './cells.js';

/** The narrowest span holds about this many rows. */
const FEWEST_ROWS = 8;
/** A gap is shown with its own length to either side, and with at least this many rows. */
const ROWS_AROUND_GAP = 60;

function wholeSpan({ source }: State): Range {
  const times = source?.table?.times ?? [0];
  return times.length > 1 ? [times[0], times[times.length - 1]] : [times[0] - 1, times[0] + 1];
}

export function shownSpan(state: State): Range {
  return state.span ?? wholeSpan(state);
}

/** The time that so many rows take, on average. */
function lengthOfRows(state: State, rows: number): number {
  const [first, last] = wholeSpan(state);
  return (rows * (last - first)) / (state.source?.table?.times.length ?? 1);
}

export function zoomTo(studio: Studio, [start, end]: Range): void {
  const whole = wholeSpan(studio.state);
  const length = Math.max(end - start, lengthOfRows(studio.state, FEWEST_ROWS));
  studio.update({ span: length < whole[1] - whole[0] ? spanWithin(whole, (start + end) / 2, length) : null });
}

/** The controls that zoom all the plots, move them along time, and go from gap to gap. */
export function mountTimeline(studio: Studio): void {
  const slider = find('time-place', HTMLInputElement);
  const status = find('gap-place', HTMLElement);
  /** The first row of the gap that was last gone to. */
  let visited = -1;

  const zoom = (factor: number, share = 0.5): void => {
    const span = shownSpan(studio.state);
    const length = span[1] - span[0];
    zoomTo(studio, resized(wholeSpan(studio.state), span, span[0] + share * length, length / factor));
  };
  const goToNextGap = (): void => {
    const { state } = studio;
    const { source } = state;
    if (!source?.table) return;
    const { table } = source;
    const { rowOffsets, times } = table;
    const columns = matchingColumns(table, state.search);
    const hasGap = ({ offset }: ShownColumn, row: number): boolean =>
      isGap(cellAt(state, source, rowOffsets[row] + offset));
    const gaps = stretchesOf(times.length, (row) => columns.some((column) => hasGap(column, row)));
    const place = Math.max(
      0,
      gaps.findIndex(([first]) => first > visited),
    );
    const gap = gaps.at(place);
    if (!gap) {
      status.textContent = 'There are no gaps.';
      return;
    }
    [visited] = gap;
    const rows = Array.from({ length: gap[1] - gap[0] + 1 }, (_, step) => gap[0] + step);
    const titles = columns.filter((column) => rows.some((row) => hasGap(column, row))).map(({ title }) => title);
    const when = [...new Set(gap)].map((row) => rowLabel(table, row)).join(' to ');
    const [start, end] = gap.map((row) => times[row]);
    const margin = Math.max(end - start, lengthOfRows(state, ROWS_AROUND_GAP / 2));
    zoomTo(studio, [start - margin, end + margin]);
    status.textContent = `Gap ${formatCount(place + 1)} of ${formatCount(gaps.length)}: ${when}, in ${namesOf(titles)}`;
  };
  for (const [id, factor] of Object.entries({ 'time-in': 2, 'time-out': 0.5 }))
    find(id, HTMLButtonElement).addEventListener('click', () => zoom(factor));
  find('time-all', HTMLButtonElement).addEventListener('click', () => studio.update({ span: null }));
  find('next-gap', HTMLButtonElement).addEventListener('click', goToNextGap);
  slider.addEventListener('input', () => {
    const [[first, last], [start, end]] = [wholeSpan(studio.state), shownSpan(studio.state)];
    const moved = first + slider.valueAsNumber * (last - first - (end - start));
    studio.update({ span: [moved, moved + end - start] });
  });

  const plots = find('columns', HTMLElement);
  plots.addEventListener('dblclick', () => studio.update({ span: null }));
  // A pinch on a touchpad comes as the wheel with Ctrl.
  plots.addEventListener(
    'wheel',
    (event) => {
      const area = (event.target as Element).closest('.u-over')?.getBoundingClientRect();
      if (!area || !event.ctrlKey) return;
      event.preventDefault();
      zoom(2 ** (-event.deltaY / 150), (event.clientX - area.left) / area.width);
    },
    { passive: false },
  );

  studio.watch(['source', 'span'], (state) => {
    const [[first, last], [start, end]] = [wholeSpan(state), shownSpan(state)];
    status.textContent = '';
    if (!state.span) visited = -1;
    slider.disabled = !state.span;
    slider.valueAsNumber = state.span ? (start - first) / (last - first - (end - start)) : 0;
  });
}
