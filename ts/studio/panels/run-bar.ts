import type { Progress } from 'dtnn';
import { formatCount, formatSeconds } from '../../display/numbers.js';
import { type Outcome, run } from '../actions/run.js';
import { isLocked, type Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { filledIn } from '../ui/settings.js';
import { optionsOf, titleOf } from './methods.js';

const STAGES: Record<Progress['stage'], string> = {
  preparing: 'Preparing',
  calibrating: 'Calibrating',
  solving: 'Solving',
  done: 'Finishing',
};
const OUTCOMES: Record<Outcome, string> = { done: 'Done.', cancelled: 'Cancelled.', failed: 'The run failed.' };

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
