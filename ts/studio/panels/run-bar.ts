import { formatSeconds } from '../../display/numbers.js';
import { cancelJob, type Outcome } from '../actions/job.js';
import { putBack } from '../actions/put-back.js';
import { run } from '../actions/run.js';
import { gapCount } from '../data/gaps.js';
import type { Change } from '../data/inputs.js';
import { isMended } from '../data/kind.js';
import { inEffect } from '../data/settings.js';
import { countOf } from '../data/statistics.js';
import { absentCount } from '../data/table.js';
import { changesSince, currentRun, type Headway, isLocked, OF_RESULT, type State, type Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { capitalise, listed } from '../ui/wording.js';

const STAGES: Record<Headway['stage'], string> = {
  preparing: 'Preparing',
  calibrating: 'Trying what works best',
  solving: 'Filling in',
  done: 'Finishing',
  writing: 'Writing the video',
};
const OUTCOMES: Record<Outcome, string> = { done: 'Done.', cancelled: 'Cancelled.', failed: 'The run failed.' };
const CHANGES: Record<Change, string> = {
  reading: 'the choices for the file',
  marks: 'the marks',
  options: 'the options',
};

/** Why there is nothing to run on, if so. Bad readings can be replaced even where nothing is missing. */
function obstacle({ source, task, gaps, settings }: State): string | null {
  if (!source) return '';
  if (task === 'test') return gaps.hidden > 0 ? null : 'Hide some values first.';
  const { land, outliers } = inEffect(source, settings);
  const keptClear = source.kind === 'photo' && source.land && land ? countOf(source.land) : 0;
  if (gapCount(gaps) > absentCount(source) + keptClear || outliers === 'replace') return null;
  return isMended(source) ? 'Paint over the damage first.' : 'Nothing is missing.';
}

/** To run again would give the same realistic fill, so the button takes the next seed. */
function offersAnother(state: State): boolean {
  const { source, settings } = state;
  return source !== null && currentRun(state) !== null && inEffect(source, settings).fill === 'realistic';
}

function action(state: State): string {
  const { source, task, running } = state;
  if (running) return 'Cancel';
  if (offersAnother(state)) return 'Try another';
  const verb = task === 'test' ? 'Test' : source && isMended(source) ? 'Mend' : 'Fill';
  return (state.run ?? state.shelved) ? `${verb} again` : verb;
}

function staleness(state: State): string {
  const changes = changesSince(state).map((change) => CHANGES[change]);
  return changes.length > 0 ? `${capitalise(listed(changes))} have changed.` : '';
}

/** Beside the picture the steps scroll by themselves, and the result may lie below their end. */
function revealResult(): void {
  const [steps, result] = ['steps', 'result'].map((id) => find(id, HTMLElement));
  const [room, { top, bottom }] = [steps.getBoundingClientRect(), result.getBoundingClientRect()];
  steps.scrollBy(0, Math.min(top - room.top, Math.max(0, bottom - room.bottom)));
}

/** One button starts a run and cancels it, so the keyboard's focus never has to move. */
export function mountRunBar(studio: Studio): void {
  const form = find('run-form', HTMLFormElement);
  const button = find('run', HTMLButtonElement);
  const status = find('run-status', HTMLElement);
  /** Whether the marks have changed in a way that is yet to start a run. */
  let isDue = false;

  const start = async (following = false): Promise<void> => {
    const { state } = studio;
    if (isLocked(state) || obstacle(state) !== null || !form.reportValidity()) return;
    const seed = offersAnother(state) && { seed: String(Number(state.settings.seed ?? 0) + 1) };
    studio.update({ following, ...(seed && { settings: { ...state.settings, ...seed } }) });
    status.textContent = '';
    // On a phone the options lie below the picture.
    if (!following) find('main', HTMLElement).scrollIntoView();
    const outcome = await run(studio);
    if (seed && outcome !== 'done') studio.update({ settings: state.settings });
    if (outcome === 'done' && !following) revealResult();
    status.textContent = `${OUTCOMES[outcome]} ${staleness(studio.state)}`.trim();
    follow();
  };
  /** A photo is mended as each stroke ends or is undone. The next stroke cancels that, and is mended with it. */
  const follow = (): void => {
    const { state } = studio;
    if (state.following && (state.painting || isDue)) cancelJob();
    if (!isDue || state.painting || isLocked(state)) return;
    isDue = false;
    if (obstacle(state) !== null) studio.update({ run: null, runs: [] });
    else if (!currentRun(state)) void start(true);
  };
  let before = studio.state;
  studio.watch(['source', 'task', 'done', 'painting'], (state) => {
    const { source, task, done, painting, following, live } = state;
    const isLive =
      live && source?.kind === 'photo' && source === before.source && task === 'fill' && task === before.task;
    isDue = isLive && (isDue || done !== before.done || (painting && following));
    before = state;
    follow();
  });
  button.addEventListener('click', ({ detail }) => {
    // The second half of a double click would cancel what the first has started.
    if (detail > 1) return;
    if (studio.state.running) cancelJob();
    else void start();
  });
  find('put-back', HTMLButtonElement).addEventListener('click', () => {
    button.focus();
    void putBack(studio);
  });

  studio.watch([...OF_RESULT, 'task'], (state) => {
    if (!state.running) status.textContent = obstacle(state) ?? staleness(state);
  });
  studio.watch([...OF_RESULT, 'task', 'running', 'busy', 'painting'], (state) => {
    button.textContent = action(state);
    button.classList.toggle('primary', !state.running && !currentRun(state));
    button.ariaDisabled = String(!state.running && (state.busy.length > 0 || obstacle(state) !== null));
    find('put-back', HTMLElement).hidden = state.running || state.painting || !staleness(state);
  });
  // On a phone the bar lies over the end of the page.
  const bar = find('run-bar', HTMLElement);
  new ResizeObserver(() => document.documentElement.style.setProperty('--run-bar', `${bar.offsetHeight}px`)).observe(
    bar,
  );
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
