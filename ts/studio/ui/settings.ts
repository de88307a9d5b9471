import { element, field, setChoices } from './dom.js';

/** One optional field of a form. Left empty, it leaves the choice to the library. */
export type Setting = { name: string; label: string } & (
  | { kind: 'choice'; choices: readonly (readonly [string, string])[] }
  | { kind: 'text'; placeholder: string }
  | { kind: 'number'; placeholder: string; min?: number; whole?: boolean }
);

export function settingField(setting: Setting, value = ''): HTMLLabelElement {
  const { name, label } = setting;
  if (setting.kind === 'choice') {
    const select = element('select', { name });
    setChoices(select, setting.choices);
    if (value) select.value = value;
    return field(label, select);
  }
  const input = element('input', {
    name,
    value,
    type: setting.kind,
    placeholder: setting.placeholder,
    autocomplete: 'off',
  });
  if (setting.kind === 'number') Object.assign(input, { min: setting.min ?? '', step: setting.whole ? 1 : 'any' });
  return field(label, input);
}

/** The fields of a form that are enabled and filled in. */
export function filledIn(form: HTMLFormElement): Partial<Record<string, string>> {
  const entries = [...new FormData(form)].flatMap(([name, value]): [string, string][] =>
    typeof value === 'string' && value.trim() ? [[name, value]] : [],
  );
  return Object.fromEntries(entries);
}
