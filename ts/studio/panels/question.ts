import type { Variable } from 'dtnn/io';
import { formatShape } from '../../display/numbers.js';
import { open } from '../actions/open.js';
import type { OpenRequest } from '../engine/source.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { filledIn, inTermsOfFields, type Setting, settingField } from '../ui/settings.js';

type Options = OpenRequest['options'];

/** The reader's messages write an empty list of keys like this. */
const NO_KEYS = '[]';
const DETECT = ['', 'Detect'] as const;

export const TABLE_SETTINGS: readonly (Setting & { name: keyof Options })[] = [
  { name: 'time', label: 'Time column', kind: 'text', placeholder: 'e.g. date' },
  { name: 'by', label: 'Group by', kind: 'text', placeholder: 'e.g. patient' },
  { name: 'ignore', label: 'Columns to leave out', kind: 'text', placeholder: 'e.g. outcome' },
  { name: 'keys', label: 'Key columns', kind: 'text', placeholder: 'e.g. site, day' },
  { name: 'value', label: 'Value columns', kind: 'text', placeholder: 'e.g. speed' },
  { name: 'period', label: 'Period', kind: 'text', placeholder: 'e.g. 288 or 1w' },
  { name: 'header', label: 'Row of column names', kind: 'choice', choices: [DETECT, ['true', 'Yes'], ['false', 'No']] },
  {
    name: 'dateOrder',
    label: 'Date order',
    kind: 'choice',
    choices: [DETECT, ['dmy', 'Day first (dmy)'], ['mdy', 'Month first (mdy)'], ['ymd', 'Year first (ymd)']],
  },
  {
    name: 'decimal',
    label: 'Decimal mark',
    kind: 'choice',
    choices: [DETECT, ['.', 'Point (1.5)'], [',', 'Comma (1,5)']],
  },
  { name: 'timeZone', label: 'Time zone', kind: 'text', placeholder: 'e.g. Asia/Tokyo' },
  { name: 'encoding', label: 'Encoding', kind: 'text', placeholder: 'e.g. gbk' },
];

export function variableChoice({ name, shape, type }: Variable): [string, string] {
  return [name, `${name} (${[formatShape(shape, '×'), type].filter(Boolean).join(', ')})`];
}

/** The dialog that asks which variable to take, or how a table is laid out. */
export function mountQuestion(studio: Studio): void {
  const dialog = find('question', HTMLDialogElement);
  const form = find('question-form', HTMLFormElement);
  find('question-cancel', HTMLButtonElement).addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => {
    if (!dialog.open) studio.update({ question: null });
  });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const { question } = studio.state;
    dialog.close();
    if (question) void open(studio, { ...question.request, options: readOptions(filledIn(form)) });
  });

  studio.watch(['question'], ({ question }) => {
    if (!question) return;
    const { request, reason, variables } = question;
    const fields =
      variables.length > 0
        ? [
            settingField({
              name: 'variable',
              label: 'Variable to fill',
              kind: 'choice',
              choices: variables.map(variableChoice),
            }),
          ]
        : TABLE_SETTINGS.map((setting) => settingField(setting, textOf(request.options[setting.name])));
    if (fields.length === 1) fields[0].classList.add('wide');
    find('question-title', HTMLElement).textContent = `How should ${request.name} be read?`;
    find('question-reason', HTMLElement).textContent = inTermsOfFields(
      reason.replace(`${request.name}: `, ''),
      TABLE_SETTINGS,
    );
    find('question-fields', HTMLElement).replaceChildren(...fields);
    dialog.showModal();
    const askedFor = TABLE_SETTINGS.findIndex(({ name }) => reason.includes(`\`${name}\``));
    if (variables.length === 0 && askedFor >= 0) fields[askedFor].control?.focus();
  });
}

function textOf(option: Options[keyof Options]): string {
  return typeof option === 'object' ? option.join(', ') || NO_KEYS : String(option ?? '');
}

/** The reader checks each value, and names the one that it refuses. */
function readOptions({
  time,
  by,
  ignore,
  keys,
  value,
  period,
  header,
  ...texts
}: Partial<Record<string, string>>): Options {
  const list = (text: string): string[] =>
    text
      .split(',')
      .map((name) => name.trim())
      .filter((name) => name !== '' && name !== NO_KEYS);
  return {
    ...texts,
    ...(time && { time: list(time) }),
    ...(by && { by: list(by) }),
    ...(ignore && { ignore: list(ignore) }),
    ...(keys && { keys: list(keys) }),
    ...(value && { value: list(value) }),
    ...(period && { period: Number(period) || period }),
    ...(header && { header: header === 'true' }),
  };
}
