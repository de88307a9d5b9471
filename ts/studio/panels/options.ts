import { isMended } from '../data/kind.js';
import { METHODS, SETTINGS } from '../data/methods.js';
import { applies, methodOf, mixesUnits } from '../data/settings.js';
import type { Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, setChoices } from '../ui/dom.js';
import { settingField } from '../ui/settings.js';
import { MIXED_UNITS } from './words.js';

type Control = HTMLInputElement | HTMLSelectElement;

/** The form of the method and its options, which shows the state's `settings`. */
export function mountOptions(studio: Studio): void {
  const form = find('run-form', HTMLFormElement);
  const live = find('live', HTMLInputElement);
  find('settings', HTMLElement).append(...SETTINGS.map((setting) => settingField(setting)));
  setChoices(
    find('method', HTMLSelectElement),
    Object.entries(METHODS).map(([name, { title }]) => [name, name === 'auto' ? `${title} (recommended)` : title]),
  );

  form.addEventListener('input', ({ target }) => {
    const control = target as Control;
    if (control === live) studio.update({ live: live.checked });
    else studio.update({ settings: { ...studio.state.settings, [control.name]: textOf(control) } });
  });
  form.addEventListener('submit', (event) => event.preventDefault());
  // The browser can point at a bad value only while it is on show.
  form.addEventListener('invalid', () => (find('more-options', HTMLDetailsElement).open = true), { capture: true });

  studio.watch(['source'], ({ source }) => {
    if (!source) return;
    setChoices(form.elements.namedItem('axis') as HTMLSelectElement, [['', 'Default'], ...axisChoices(source)]);
    find('land-name', HTMLElement).textContent =
      source.kind === 'photo' ? 'Keep transparent parts' : 'Leave land empty';
    find('live-field', HTMLElement).hidden = source.kind !== 'photo';
    // Mending a picture seldom needs these, so they are folded away.
    find(isMended(source) ? 'folded-options' : 'data-options', HTMLElement).append(
      ...['outliers-field', 'interval-field'].map((id) => find(id, HTMLElement)),
    );
  });
  studio.watch(['live'], (state) => (live.checked = state.live));
  studio.watch(['source', 'settings'], ({ source, settings }) => {
    if (!source) return;
    find('method-summary', HTMLElement).textContent = source.matrix ? '' : METHODS[methodOf(source, settings)].summary;
    find('method-warning', HTMLElement).textContent = mixesUnits(source, settings) ? MIXED_UNITS : '';
    for (const control of form.querySelectorAll<Control>('[name]')) {
      show(control, settings[control.name] ?? '');
      control.disabled = !applies(control.name, source, settings);
      control.closest('.field, .check')?.toggleAttribute('hidden', control.disabled);
    }
  });
}

function textOf(control: Control): string {
  return 'checked' in control && control.type === 'checkbox' && !control.checked ? '' : control.value.trim();
}

/** A field that says so already is left alone, since the user may be typing in it. */
function show(control: Control, text: string): void {
  if ('checked' in control && ['checkbox', 'radio'].includes(control.type)) control.checked = control.value === text;
  else if (textOf(control) !== text) control.value = text;
}
