import type { MethodName } from 'dtnn';
import type { Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, setChoices } from '../ui/dom.js';
import { settingField } from '../ui/settings.js';
import { METHODS, SETTINGS } from './methods.js';

/** The method and its options. A field that the method does not take is hidden, and left out of the form's data. */
export function mountMethodForm(studio: Studio): void {
  const form = find('run-form', HTMLFormElement);
  const method = find('method', HTMLSelectElement);
  const fields = SETTINGS.map((setting) => settingField(setting));
  find('settings', HTMLElement).append(...fields);
  setChoices(
    method,
    Object.entries(METHODS).map(([name, { title }]) => [name, name === 'auto' ? `${title} (recommended)` : title]),
  );

  const offer = (field: HTMLElement, offered: boolean): void => {
    field.hidden = !offered;
    for (const control of field.querySelectorAll('input, select')) control.toggleAttribute('disabled', !offered);
  };
  const showMethod = (): void => {
    const name = method.value as MethodName;
    find('method-summary', HTMLElement).textContent = METHODS[name].summary;
    offer(find('effort', HTMLElement), name === 'auto');
    SETTINGS.forEach(({ appliesTo }, index) => offer(fields[index], appliesTo?.(name) ?? true));
  };
  method.addEventListener('change', showMethod);
  showMethod();
  // The browser can point at a bad value only while it is on show.
  form.addEventListener('invalid', () => (find('more-options', HTMLDetailsElement).open = true), { capture: true });

  studio.watch(['source'], ({ source }) => {
    const axis = form.elements.namedItem('axis') as HTMLSelectElement;
    setChoices(axis, [['', 'Default'], ...(source ? axisChoices(source) : [])]);
  });
}
