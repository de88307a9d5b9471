import { formatOf, isTableFormat, type Variable } from 'dtnn/io';
import { formatShape } from '../../display/numbers.js';
import { open } from '../actions/open.js';
import { splitMarkers } from '../data/markers.js';
import type { Question } from '../engine/open.js';
import type { OpenRequest } from '../engine/request.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { LAYOUT_SETTINGS } from '../ui/layout-settings.js';
import { inPageWords } from '../ui/library-words.js';
import { filledIn, type Setting, settingField } from '../ui/settings.js';

type Options = OpenRequest['options'];
type Fields = Partial<Record<string, string>>;

/** What to type for an empty list of columns. */
const NONE = 'none';
const LISTS = ['time', 'by', 'ignore', 'keys', 'value'];
const MISSING: Setting = { name: 'missing', label: 'Missing values', kind: 'text', placeholder: 'e.g. -9999; ERR' };

export function variableChoice({ name, shape, type }: Variable, isSheet: boolean): [string, string] {
  return [name, isSheet ? name : `${name} (${[formatShape(shape, '×'), type].filter(Boolean).join(', ')})`];
}

function settingsFor({ variables }: Question, isTable: boolean): readonly Setting[] {
  const choices = variables.map((variable) => variableChoice(variable, isTable));
  if (!isTable) return [{ name: 'variable', label: 'Variable to fill', kind: 'choice', choices }];
  const sheet: Setting = {
    name: 'variable',
    label: 'Sheet',
    kind: 'choice',
    choices: [['', 'The first with data'], ...choices],
  };
  return [...(choices.length > 1 ? [sheet] : []), ...LAYOUT_SETTINGS, MISSING];
}

/** The dialog that asks which variable or sheet to take, or how a table is laid out. */
export function mountQuestion(studio: Studio): void {
  const dialog = find('question', HTMLDialogElement);
  const form = find('question-form', HTMLFormElement);
  /** The fields as they were first shown. */
  let shown: Fields = {};
  find('question-cancel', HTMLButtonElement).addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => {
    if (!dialog.open) studio.update({ question: null });
  });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const { question } = studio.state;
    dialog.close();
    if (question) void open(studio, answered(question.request, shown, filledIn(form)));
  });

  studio.watch(['question'], ({ question }) => {
    if (!question) return;
    const { request, reason } = question;
    const format = formatOf(request.name);
    const settings = settingsFor(question, isTableFormat(format));
    const given: Record<string, unknown> = { ...request.options, missing: request.missing?.join('; ') };
    const fields = settings.map((setting) => settingField(setting, textOf(given[setting.name])));
    if (settings[0].name === 'variable') fields[0].classList.add('wide');
    find('question-title', HTMLElement).textContent = `How should ${request.name} be read?`;
    find('question-reason', HTMLElement).textContent = inPageWords(reason.replace(`${request.name}: `, ''), format);
    find('question-fields', HTMLElement).replaceChildren(...fields);
    shown = filledIn(form);
    dialog.showModal();
    fields[settings.findIndex(({ name }) => name === question.options.at(0))]?.control?.focus();
  });
}

function textOf(option: unknown): string {
  return Array.isArray(option)
    ? option.join(', ') || NONE
    : String((option as string | number | boolean | undefined) ?? '');
}

/** Only what was changed is read from its text, since a column's name may hold a comma. */
function answered(request: OpenRequest, before: Fields, { missing = '', ...after }: Fields): OpenRequest {
  const changed = LAYOUT_SETTINGS.filter(({ name }) => after[name] !== before[name]);
  const answers = Object.fromEntries(changed.map(({ name }) => [name, optionOf(name, after[name])])) as Options;
  // What was said of one sheet's columns does not hold for another's.
  const kept = after.variable === before.variable ? request.options : {};
  const markers = splitMarkers(missing);
  return {
    ...request,
    options: { ...kept, ...answers, variable: after.variable },
    missing: markers.length > 0 ? markers : undefined,
  };
}

/** The reader checks each value, and names the one that it refuses. */
function optionOf(name: string, text: string | undefined): unknown {
  if (text === undefined) return undefined;
  if (name === 'period') return Number(text) || text;
  if (name === 'header') return text === 'true';
  if (!LISTS.includes(name)) return text;
  return text.trim().toLowerCase() === NONE ? [] : text.split(',').flatMap((column) => column.trim() || []);
}
