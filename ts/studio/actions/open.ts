import { DAMAGED, type Edit, editGaps, flipEdit, gapsOf, HIDDEN, withCausesOf } from '../data/gaps.js';
import { canonical, readingOf } from '../data/inputs.js';
import { isMended } from '../data/kind.js';
import { firstSettings } from '../data/settings.js';
import { atLiveliestPoint } from '../data/statistics.js';
import { initialView } from '../data/view.js';
import { withEngine } from '../engine/client.js';
import type { SampleName } from '../engine/samples.js';
import type { OpenRequest } from '../engine/request.js';
import type { Source } from '../engine/source.js';
import { fillingOf, FIRST_LOOK, NO_WORK, type State, type Studio, type Work } from '../state.js';
import { confirmed, isAsking } from '../ui/confirm.js';
import { attempt } from '../ui/messages.js';
import { listed } from '../ui/wording.js';
import { applyPattern, chooseTask } from './test.js';

interface Opening {
  /** Adds to the data's first state. */
  prepare?: (source: Source, first: State) => Partial<State>;
  /** Whether the work on show stays somewhere else. */
  losesNothing?: boolean;
}

/**
 * Opens data in place of what is on show, and tells whether it did. If it cannot be opened, or the user would rather
 * keep their work, what is on show stays.
 */
export async function open(
  studio: Studio,
  request: OpenRequest,
  { prepare, losesNothing }: Opening = {},
): Promise<boolean> {
  if (isAsking()) return false;
  const { name } = request;
  const outcome = await attempt(studio, { busy: `Reading ${name}…`, failure: `Could not open ${name}` }, () =>
    withEngine(async (engine) => engine.open(request)),
  );
  if (!outcome) return false;
  if ('reason' in outcome) {
    studio.update({ question: { ...outcome, request } });
    return false;
  }
  const source = { ...outcome, request };
  const before = studio.state.source;
  const isAgain = before !== null && isSameData(before, source);
  const isTaken = losesNothing === true || (await mayReplace(studio.state, source));
  const settled = withEngine((engine) => engine.settle(isTaken));
  if (isTaken) {
    const changes = isAgain ? readAgain(source, before, studio.state) : firstState(source, studio.state);
    studio.update({ ...changes, ...prepare?.(source, { ...studio.state, ...changes }) });
    const { pattern, gaps } = studio.state;
    if (pattern && gaps.hidden === 0) await applyPattern(studio, pattern);
  }
  await settled;
  return isTaken;
}

/** Reads the file on show in another way. */
export async function reopen(studio: Studio, changes: Partial<OpenRequest>): Promise<boolean> {
  const { source } = studio.state;
  return source !== null && open(studio, { ...source.request, ...changes });
}

/** A sample starts with something to fill: its own gaps, its damage marked, or else entries hidden for a test. */
export async function openSample(studio: Studio, name: SampleName): Promise<void> {
  const sample = await attempt(studio, { busy: 'Generating the sample…', failure: 'Could not make the sample' }, () =>
    withEngine((engine) => engine.sample(name)),
  );
  if (!sample) return;
  const { request, damage } = sample;
  const marked = (_: Source, { gaps }: State): Partial<State> => {
    const edit: Edit = [];
    const all = editGaps(gaps, (mark) => damage?.forEach((bad, at) => mark(at, bad * DAMAGED, 0)), edit);
    return { gaps: all, done: damage ? [edit] : [] };
  };
  const isOpen = await open(studio, { ...request, isSample: true }, { prepare: marked });
  if (!isOpen || damage || studio.state.gaps.inFile > 0) return;
  chooseTask(studio, 'test');
  await applyPattern(studio, { name: 'random', share: 0.7, seed: 0 });
}

function marksAtStake(state: State): string[] {
  const isSamplesOwn = state.source?.request.isSample && fillingOf(state).done.length < 2;
  return state.gaps.damaged > 0 && !isSamplesOwn ? ['your marks'] : [];
}

function hasRoles({ request: { options } }: Source): boolean {
  return [options.time, options.by, options.ignore, options.kinds].some(Boolean);
}

/** What would be lost by reading the file on show in another way. */
function lossesOfReading(state: State, before: Source, after: Source): string[] {
  return [
    ...(haveSameEntries(before, after) ? [] : marksAtStake(state)),
    ...(before.matrix && !after.matrix && hasRoles(before) ? ['the roles that you gave its columns'] : []),
  ];
}

/** What would be lost with the file on show, in words. */
export function workAtStake(state: State): string[] {
  if (!state.source) return [];
  const { run, shelved, isSaved } = fillingOf(state);
  const test = state.task === 'test' ? state : state.setAside;
  const { missing, mask, model, isSample } = state.source.request;
  const hasChoices = [missing, mask, model].some(Boolean) || hasRoles(state.source);
  return [
    ...marksAtStake(state),
    ...(hasChoices && !isSaved ? ['your choices of how to read it'] : []),
    ...((run ?? shelved) && !isSaved ? ['a result that you have not downloaded'] : []),
    ...(test.run && !test.isSaved && !isSample ? ['the scores of your test'] : []),
  ];
}

/** Asks, unless nothing would be lost. */
async function mayReplace(state: State, source: Source): Promise<boolean> {
  const { source: before } = state;
  if (!before) return true;
  const { name, files } = source.request;
  const [title, losses] = isSameData(before, source)
    ? [`Read ${name} in this way?`, lossesOfReading(state, before, source)]
    : [`Open ${files === before.request.files ? source.description.variable : name}?`, workAtStake(state)];
  const lines = [`This discards your work on ${before.request.name}: ${listed(losses)}.`];
  return losses.length === 0 || confirmed({ title, lines, accept: 'Discard and open', decline: 'Keep my work' });
}

function isSameData(before: Source, after: Source): boolean {
  return before.request.files === after.request.files && before.description.variable === after.description.variable;
}

/** Whether each position stands for the same entry in both, so that marks can stay. */
function haveSameEntries(before: Source, after: Source): boolean {
  return canonical([before.shape, before.axes]) === canonical([after.shape, after.axes]);
}

/** Another mask, marker or layout keeps the marks if it can. A result is shelved until the file is read as it was. */
function readAgain(source: Source, before: Source, state: State): Partial<State> {
  const keepsMarks = haveSameEntries(before, source);
  const reading = canonical(readingOf(source.request));
  const carried = ({ done, undone, run, shelved, isSaved, runs }: Work): Work => {
    const last = run ?? shelved;
    const fits = last !== null && canonical(last.inputs.reading) === reading;
    const history = keepsMarks ? { done, undone } : { done: [], undone: [] };
    return { ...history, run: fits ? last : null, shelved: fits ? null : last, isSaved, runs };
  };
  const changes = { source, ...carried(state), setAside: carried(state.setAside), question: null, span: null };
  if (!keepsMarks) {
    const { display, ...look } = firstLook(source);
    const areTables = source.kind === 'table' && before.kind === 'table' && state.display !== 'picture';
    return {
      ...changes,
      ...look,
      display: areTables ? state.display : display,
      search: state.search,
      gaps: gapsOf(source.values),
    };
  }
  // The edits also know of marks on entries that were gaps of the file meanwhile.
  const marked = fillingOf(state).done.reduce(flipEdit, gapsOf(source.values));
  return { ...changes, gaps: withCausesOf(marked, state.gaps.causes, HIDDEN) };
}

function firstState(source: Source, { slot }: State): Partial<State> {
  return {
    source,
    slot: slot ?? crypto.getRandomValues(new Uint32Array(2)).join('-'),
    gaps: gapsOf(source.values),
    task: 'fill',
    pattern: null,
    settings: firstSettings(source),
    choosing: false,
    question: null,
    ...NO_WORK,
    setAside: NO_WORK,
    ...firstLook(source),
  };
}

function firstLook(source: Source): Partial<State> {
  const { shape, colourSpace, kind, table, matrix, description } = source;
  const isPicture = isMended(source);
  return {
    ...FIRST_LOOK,
    // Plots come first only where they leave no column out.
    display:
      kind !== 'table' ? 'picture' : table?.isOrdered && !matrix?.description.carried.length ? 'lines' : 'columns',
    view: atLiveliestPoint((at) => source.values[at], source, initialView(source, colourSpace !== null)),
    colourMap: isPicture || description.format === 'nifti' ? 'grey' : 'viridis',
    tool: kind === 'photo' || (isPicture && description.missing === 0) ? 'brush' : 'move',
    // What spoils a clip, such as a logo or dust on the lens, tends to stay where it is.
    brush: { diameter: Math.max(3, Math.round(Math.min(shape[0], shape[1]) / 50)), through: kind === 'clip' },
  };
}
