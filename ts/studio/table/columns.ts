import type { Kind, TableDescription } from 'dtnn';
import { CARRIED_AS } from '../../display/columns.js';
import { formatCount } from '../../display/numbers.js';
import { reopen } from '../actions/open.js';
import { errorsInWords, partsByName, reportOn, tableErrors } from '../data/errors.js';
import { type ColumnRole, type Role, rolesOf, withRole } from '../data/roles.js';
import { rowLabel, type TableView } from '../data/table.js';
import type { Source } from '../engine/source.js';
import { isLocked, type State, type Studio } from '../state.js';
import { element, find, oncePerFrame, setChoices } from '../ui/dom.js';
import { showError } from '../ui/messages.js';
import { counted } from '../ui/wording.js';
import { countsInWords, matches, shownRun } from './cells.js';
import { textOfCell } from './sheet.js';

const COLUMNS_AT_A_TIME = 60;
const EXAMPLES = { shown: 4, rows: 200 };

const KINDS: Record<Kind, string> = {
  number: 'any number',
  positive: 'never below 0',
  count: 'a count',
  class: 'a category',
  angle: 'an angle, in °',
  cumulative: 'a running total',
};

function choicesOf(
  state: State,
  { matrix }: Source,
  table: TableView,
  { name, role, reason }: ColumnRole,
): [Role, string][] {
  const run = shownRun(state);
  const hasLevels = partsByName(table).get(name)?.[0].levels !== undefined;
  const found = role !== 'fill' ? undefined : hasLevels ? 'class' : run && reportOn(run, { name })?.kind;
  const fills: [Role, string][] = [
    ['fill', found && found !== 'constant' ? `Fill (${KINDS[found]})` : 'Fill'],
    ...Object.entries(KINDS).map(([kind, words]): [Role, string] => [kind as Kind, `Fill as ${words}`]),
  ];
  if (!matrix) return fills;
  return [
    ...(reason === 'empty' ? [] : fills),
    ['carry', 'Carry along'],
    ['group', 'Group by it'],
    ['time', 'Use as the time'],
  ];
}

function examplesOf({ matrix }: Source, name: string): string {
  const cells = Array.prototype.slice.call(matrix?.file.columns[name] ?? [], 0, EXAMPLES.rows) as unknown[];
  return [...new Set(cells.map(textOfCell))].filter(Boolean).slice(0, EXAMPLES.shown).join(' · ');
}

/** Its ends show how the dates were read. */
function clockInWords({ moments, unitless, isRegular }: NonNullable<TableDescription['clock']>): string {
  const sorted = moments.filter(Number.isFinite).sort();
  const ends = { times: [sorted[0], sorted[sorted.length - 1]], hasDates: !unitless };
  return `From ${rowLabel(ends, 0)} to ${rowLabel(ends, 1)}, ${isRegular ? 'on a regular clock' : 'at uneven steps'}.`;
}

/** What will be done to a column, or has been. */
function fateOf(state: State, source: Source, table: TableView, { name, role, reason }: ColumnRole): string {
  const [parts, run] = [partsByName(table).get(name), shownRun(state)];
  const { clock, groups } = source.matrix?.description ?? {};
  if (role === 'time' && clock) return clockInWords(clock);
  if (role === 'group') return `${counted(groups?.labels.length ?? 0, 'group')}. No gap runs from one into the next.`;
  if (!parts) return `Stays as it is, with any gaps (${CARRIED_AS[reason ?? 'ignored']}).`;
  const errors = run && tableErrors(run, source).get(name);
  return `${countsInWords(state, source, parts)}. ${errors ? errorsInWords(errors) : ''}`.trim();
}

/** Every column of a table, with what is done to it. That can be changed in place. */
export function mountColumns(studio: Studio): void {
  const list = find('roles', HTMLUListElement);
  const more = find('more-roles', HTMLButtonElement);
  let wanted = COLUMNS_AT_A_TIME;

  const choose = async (source: Source, column: ColumnRole, role: Role): Promise<void> => {
    const options = { ...source.request.options, ...withRole(source, column, role) };
    const isTaken = !isLocked(studio.state) && (await reopen(studio, { options }));
    const { reason } =
      (studio.state.source && rolesOf(studio.state.source).find(({ name }) => name === column.name)) ?? {};
    if (isTaken && reason && role !== 'carry')
      showError(studio, `${column.name} cannot be filled`, `It is carried along: ${CARRIED_AS[reason]}.`);
    draw();
  };
  const itemOf = (source: Source, table: TableView, column: ColumnRole): HTMLLIElement => {
    const { name, role } = column;
    // A model says how its columns are read.
    const disabled = studio.state.running || source.request.model !== undefined;
    const select = element('select', { name, ariaLabel: `What to do with ${name}`, disabled });
    setChoices(select, choicesOf(studio.state, source, table, column));
    select.value = role;
    select.addEventListener('change', () => void choose(source, column, select.value as Role));
    const title = source.matrix ? name : (partsByName(table).get(name)?.[0].title ?? name);
    return element(
      'li',
      {},
      element(
        'div',
        {},
        element('h3', {}, title),
        element('p', { className: 'hint examples' }, examplesOf(source, name)),
      ),
      select,
      element('p', { className: 'hint fate' }, fateOf(studio.state, source, table, column)),
    );
  };
  const draw = oncePerFrame(() => {
    const { source, display, search } = studio.state;
    if (!source?.table || display !== 'columns') return;
    const { table } = source;
    const columns = rolesOf(source).filter(({ name }) => matches(name, search));
    const focused = list.querySelector<HTMLSelectElement>('select:focus')?.name;
    list.replaceChildren(...columns.slice(0, wanted).map((column) => itemOf(source, table, column)));
    [...list.querySelectorAll('select')].find(({ name }) => name === focused)?.focus({ preventScroll: true });
    more.hidden = columns.length <= wanted;
    more.textContent = `Show more (${formatCount(columns.length - wanted)} left)`;
  });
  more.addEventListener('click', () => {
    wanted += COLUMNS_AT_A_TIME;
    draw();
  });
  studio.watch(['source', 'display', 'search', 'gaps', 'run', 'running'], draw);
}
