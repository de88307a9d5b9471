import type { Progress } from 'dtnn';
import { formatSeconds } from '../../display/numbers.js';
import { type Outcome, run } from '../actions/run.js';
import { gapCount } from '../data/gaps.js';
import { isMended } from '../data/kind.js';
import { isLocked, isOutdated, type State, type Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { chosenOptions } from './options.js';
import { paddingOf } from './words.js';

import { countOf } from './task.js';

const STAGES: Record<Progress['stage'], string> = {
  preparing: 'Preparing',
  calibrating: 'Trying what works best',
  solving: 'Filling in',
  done: 'Finishing',
};
const OUTCOMES: Record<Outcome, string> = { done: 'Done.', cancelled: 'Cancelled.', failed: 'The run failed.' };

/** Why there is nothing to run on, if so. Bad readings can be replaced even where nothing is missing. */
function obstacle({ source, task, gaps }: State): string | null {
  if (!source) return '';
  if (task === 'test') return gaps.hidden > 0 ? null : 'Hide some values first.';
  const outliers = find('outliers', HTMLSelectElement);
  const keptClear =
    source.kind === 'photo' && source.land && find('land', HTMLInputElement).checked ? countOf(source.land) : 0;
  if (
    gapCount(gaps) > paddingOf(source) + keptClear ||
    (outliers.value === 'replace' && !outliers.hasAttribute('disabled'))
  )
    return null;
  return isMended(source) ? 'Paint over the damage first.' : 'Nothing is missing.';
}

function action({ source, task, run: result }: State): string {
  const verb = task === 'test' ? 'Test' : source && isMended(source) ? 'Mend' : 'Fill';
  return result ? `${verb} again` : verb;
}

/** One button starts a run and cancels it, so the keyboard's focus never has to move. */
export function mountRunBar(studio: Studio): void {
  const form = find('run-form', HTMLFormElement);
  const button = find('run', HTMLButtonElement);
  const live = find('live', HTMLInputElement);
  const status = find('run-status', HTMLElement);
  let running: AbortController | undefined;
  /** Whether an option has changed since the last run that finished. */
  let hasNewOptions = false;
  /** Whether the marks have changed in a way that is yet to start a run. */
  let isDue = false;

  const seed = form.elements.namedItem('seed') as HTMLInputElement;
  /** To run again would give the same realistic fill, so the button takes the next seed. */
  const offersAnother = (): boolean =>
    studio.state.run !== null &&
    !isOutdated(studio.state) &&
    !hasNewOptions &&
    new FormData(form).get('fill') === 'realistic';

  const showButton = (): void => {
    const { state } = studio;
    button.textContent = state.running ? 'Cancel' : offersAnother() ? 'Try another' : action(state);
    button.classList.toggle('primary', !state.running && (!state.run || isOutdated(state) || hasNewOptions));
    button.ariaDisabled = String(!state.running && (state.busy.length > 0 || obstacle(state) !== null));
  };
  const showStatus = (): void => {
    const { state } = studio;
    const news = isOutdated(state)
      ? 'The marks have changed.'
      : state.run && hasNewOptions
        ? 'The options have changed.'
        : '';
    status.textContent = obstacle(state) ?? news;
    showButton();
  };
  const noteOptions = (): void => {
    hasNewOptions = true;
    showStatus();
  };
  const start = async (following = false): Promise<void> => {
    if (isLocked(studio.state) || obstacle(studio.state) !== null || !form.reportValidity()) return;
    if (!following && offersAnother()) seed.value = String(Number(seed.value) + 1);
    const { title, options } = chosenOptions(studio.state);
    running = new AbortController();
    status.textContent = '';
    // On a phone the options lie below the picture.
    if (!following) scrollTo(0, 0);
    studio.update({ following });
    const outcome = await run(studio, title, options, running.signal);
    running = undefined;
    hasNewOptions &&= outcome !== 'done';
    showButton();
    status.textContent = OUTCOMES[outcome];
    follow();
  };
  /** A photo is mended as each stroke ends or is undone. The next stroke cancels that, and is mended with it. */
  const follow = (): void => {
    const { state } = studio;
    if (state.following && (state.painting || isDue)) running?.abort();
    if (!isDue || state.painting || isLocked(state)) return;
    isDue = false;
    if (obstacle(state) === null) void start(true);
    else studio.update({ run: null, runs: [] });
  };
  let marks = studio.state.done;
  studio.watch(['done', 'painting'], ({ source, task, done, painting, following, busy }) => {
    const isLive = source?.kind === 'photo' && task === 'fill' && live.checked && busy.length === 0;
    isDue = isLive && (isDue || done !== marks || (painting && following));
    marks = done;
    follow();
  });
  button.addEventListener('click', () => (running ? running.abort() : void start()));
  form.addEventListener('input', noteOptions);

  studio.watch(['kinds'], noteOptions);
  studio.watch(['gaps', 'done', 'task'], showStatus);
  studio.watch(['running', 'busy', 'run'], showButton);
  studio.watch(['progress'], ({ progress }) => {
    for (const step of ['file', 'task', 'run']) find(`${step}-step`, HTMLFieldSetElement).disabled = progress !== null;
    find('running', HTMLElement).hidden = !progress;
    if (!progress) return;
    const { stage, fraction, etaSeconds } = progress;
    find('stage', HTMLElement).textContent = `${STAGES[stage]} · ${Math.floor(100 * fraction)}%`;
    find('remaining', HTMLElement).textContent = etaSeconds === null ? '' : `${formatSeconds(etaSeconds)} left`;
    find('progress', HTMLProgressElement).value = fraction;
  });
}
