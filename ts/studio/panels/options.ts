import type { CompleteOptions, MethodName } from 'dtnn';
import { MANY_ENTRIES } from '../actions/run.js';
import { isMended } from '../data/kind.js';
import { isMap } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { State, Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, setChoices } from '../ui/dom.js';
import { filledIn, settingField } from '../ui/settings.js';
import { METHODS, optionsOf, SETTINGS, titleOf } from './methods.js';

/** The method and its options. A field that does not apply is hidden, and left out of the form's data. */
export function mountOptions(studio: Studio): void {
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
  const showFields = (): void => {
    const { source } = studio.state;
    // The other methods take one tensor in one unit.
    if (source?.matrix) method.value = 'auto';
    for (const option of method.options) option.disabled = Boolean(source?.matrix) && option.value !== 'auto';
    const name = method.value as MethodName;
    find('method-summary', HTMLElement).textContent = METHODS[name].summary;
    for (const id of ['effort', 'fill', 'outliers-field', 'interval-field'])
      offer(find(id, HTMLElement), name === 'auto');
    offer(find('land-field', HTMLElement), Boolean(source?.land));
    find('land-name', HTMLElement).textContent =
      source?.kind === 'photo' ? 'Keep transparent parts' : 'Leave land empty';
    offer(find('live-field', HTMLElement), source?.kind === 'photo');
    offer(find('max-gap-field', HTMLElement), source !== null && !isMended(source) && hasTime(source));
    SETTINGS.forEach(({ name: setting, appliesTo }, index) =>
      offer(fields[index], (appliesTo?.(name) ?? true) && !(source?.matrix && setting === 'axis')),
    );
  };
  method.addEventListener('change', showFields);
  form.addEventListener('submit', (event) => event.preventDefault());
  // The browser can point at a bad value only while it is on show.
  form.addEventListener('invalid', () => (find('more-options', HTMLDetailsElement).open = true), { capture: true });

  // A photo is judged by eye, and a test by its error.
  studio.watch(['source', 'task'], ({ source, task }) => {
    (form.elements.namedItem('fill') as RadioNodeList).value =
      source?.kind === 'photo' && task === 'fill' ? 'realistic' : 'expected';
  });
  studio.watch(['source'], ({ source }) => {
    showFields();
    if (!source) return;
    setChoices(form.elements.namedItem('axis') as HTMLSelectElement, [['', 'Default'], ...axisChoices(source)]);
    find('land', HTMLInputElement).checked = isMap(source) || source.kind === 'photo';
    find('interval', HTMLInputElement).checked = source.kind !== 'photo' && source.values.length <= MANY_ENTRIES;
    find('max-gap', HTMLInputElement).value = '';
    find('outliers', HTMLSelectElement).value = '';
    // Mending a picture seldom needs these, so they are folded away.
    find(isMended(source) ? 'folded-options' : 'data-options', HTMLElement).append(
      ...['outliers-field', 'interval-field'].map((id) => find(id, HTMLElement)),
    );
  });
}

function hasTime({ hints, table }: Source): boolean {
  return Boolean(table?.isOrdered) || Boolean(hints?.axes?.some(({ role }) => role === 'time'));
}

/** What the form and the columns' kinds ask of a run, and a title that tells it from others. */
export function chosenOptions({ source, kinds }: State): { title: string; options: CompleteOptions } {
  const { land, interval, ...fields } = filledIn(find('run-form', HTMLFormElement));
  const extras = {
    ...(interval && { interval: true }),
    // Only the file's own gaps make land. A place that was painted over in every slice is meant to be filled.
    ...(land && source?.land && { exclude: { data: source.land, shape: source.shape } }),
    ...(fields.method === 'auto' && kinds.size > 0 && { kinds: Object.fromEntries(kinds) }),
  };
  return { title: titleOf(fields), options: { ...optionsOf(fields), ...extras } };
}
