import type { MethodName, Progress } from 'dtnn';
import { type Outcome, run } from '../actions/run.js';
import { isLocked, type Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, setChoices } from '../ui/dom.js';
import { filledIn, settingField } from '../ui/settings.js';
import { formatCount, formatSeconds } from '../ui/wording.js';
import { METHODS, optionsOf, SETTINGS, titleOf } from './methods.js';

const STAGES: Record<Progress['stage'], string> = {
  preparing: 'Preparing',
  calibrating: 'Calibrating',
  solving: 'Solving',
  done: 'Finishing',
};
const OUTCOMES: Record<Outcome, string> = { done: 'Done.', cancelled: 'Cancelled.', failed: 'The run failed.' };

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

/** One button starts a run and cancels it, so the keyboard's focus never has to move. */
export function mountRunBar(studio: Studio): void {
  const form = find('run-form', HTMLFormElement);
  const button = find('run', HTMLButtonElement);
  const status = find('run-status', HTMLElement);
  let running: AbortController | undefined;

  const start = async (): Promise<void> => {
    const { gaps } = studio.state;
    if (isLocked(studio.state) || gaps.inFile + gaps.removed === 0 || !form.reportValidity()) return;
    const fields = filledIn(form);
    running = new AbortController();
    status.textContent = '';
    // On a phone the pictures lie below the controls.
    find('panes', HTMLElement).scrollIntoView({ block: 'nearest' });
    status.textContent = OUTCOMES[await run(studio, titleOf(fields), optionsOf(fields), running.signal)];
    running = undefined;
  };
  button.addEventListener('click', () => (running ? running.abort() : void start()));

  studio.watch(['gaps'], ({ gaps: { inFile, removed } }) => {
    const count = inFile + removed;
    status.textContent =
      count > 0
        ? `${formatCount(count)} to fill in.`
        : 'Nothing is missing. Name a missing value, or remove some entries.';
  });
  studio.watch(['gaps', 'progress', 'busy', 'run'], ({ gaps, progress, busy, run: result }) => {
    button.textContent = progress ? 'Cancel' : 'Complete';
    button.classList.toggle('primary', !progress && !result);
    button.ariaDisabled = String(!progress && (busy.length > 0 || gaps.inFile + gaps.removed === 0));
    for (const step of ['data', 'gaps', 'run']) find(`${step}-step`, HTMLFieldSetElement).disabled = progress !== null;
    find('running', HTMLElement).hidden = !progress;
    if (!progress) return;
    const { stage, fraction, etaSeconds } = progress;
    find('stage', HTMLElement).textContent = `${STAGES[stage]} · ${Math.floor(100 * fraction)}%`;
    find('remaining', HTMLElement).textContent = etaSeconds === null ? '' : `${formatSeconds(etaSeconds)} left`;
    find('progress', HTMLProgressElement).value = fraction;
  });
}
