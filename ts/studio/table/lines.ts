import { formatCount, shortShare } from '../../display/numbers.js';
import type { Studio } from '../state.js';
import { find, oncePerFrame } from '../ui/dom.js';
import { shownRun, matchingColumns } from './cells.js';
import type { ChartGroup } from './chart.js';
import { ColumnCard } from './column-card.js';
import { mountTimeline, shownSpan, zoomTo } from './timeline.js';

const COLUMNS_AT_A_TIME = 12;
const LEAST_AXIS_WIDTH = 48;

/** A plot for each column of a table, all over the same stretch of time. */
export function mountLines(studio: Studio): void {
  const list = find('columns', HTMLElement);
  const more = find('more-columns', HTMLButtonElement);
  const search = find('search', HTMLInputElement);
  let [cards, wanted]: [ColumnCard[], number] = [[], COLUMNS_AT_A_TIME];
  const group: ChartGroup = {
    onZoom: (span) => zoomTo(studio, span),
    axisWidth: LEAST_AXIS_WIDTH,
    onWiden: () => draw(),
  };
  mountTimeline(studio);

  const draw = oncePerFrame(() => {
    const { state } = studio;
    const { source } = state;
    if (!source?.table || !list.offsetParent) return;
    const columns = matchingColumns(source.table, state.search);
    for (const column of columns.slice(cards.length, wanted))
      cards.push(new ColumnCard(list, studio, source, source.table, column, group));
    for (const card of cards) card.show(shownSpan(state));
    more.hidden = cards.length === columns.length;
    more.textContent = `Show more (${formatCount(columns.length - cards.length)} left)`;

    const run = shownRun(state);
    const keys = { filled: run, band: run?.interval, suspect: run?.outliers, truth: run && state.gaps.hidden > 0 };
    for (const [name, isShown] of Object.entries(keys)) find(`key-${name}`, HTMLElement).hidden = !isShown;
    find('band-level', HTMLElement).textContent = shortShare(run?.interval?.level ?? 0);
  });
  more.addEventListener('click', () => {
    wanted += COLUMNS_AT_A_TIME;
    draw();
  });
  search.addEventListener('input', () => studio.update({ search: search.value }));

  studio.watch(['source', 'search'], ({ source, search: text }) => {
    for (const card of cards) card.remove();
    [cards, wanted] = [[], COLUMNS_AT_A_TIME];
    group.axisWidth = LEAST_AXIS_WIDTH;
    search.value = text;
    search.hidden =
      Math.max(source?.table?.columns.length ?? 0, source?.matrix?.file.names.length ?? 0) <= COLUMNS_AT_A_TIME / 2;
  });
  studio.watch(['source', 'search', 'display', 'choosing', 'gaps', 'run', 'dark'], draw);
  studio.watch(['span'], (state) => cards.forEach((card) => card.zoomTo(shownSpan(state))));
}
