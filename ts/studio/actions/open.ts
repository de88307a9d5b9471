import { DAMAGED, type Edit, editGaps, gapsOf } from '../data/gaps.js';
import { isMended } from '../data/kind.js';
import { atLiveliestPoint } from '../data/statistics.js';
import { initialView } from '../data/view.js';
import { withEngine } from '../engine/client.js';
import type { SampleName } from '../engine/samples.js';
import type { OpenRequest, Source } from '../engine/source.js';
import { FIRST_LOOK, NO_WORK, type State, type Studio } from '../state.js';
import { attempt } from '../ui/messages.js';
import { finishEdit } from './mark.js';
import { applyPattern, chooseTask } from './test.js';

/** Opens data in place of what is on show. If it cannot be opened, what is on show stays. */
export function open(studio: Studio, request: OpenRequest): Promise<void> {
  return attempt(studio, { busy: `Reading ${request.name}…`, failure: `Could not open ${request.name}` }, async () => {
    const outcome = await withEngine(async (engine) => engine.open(request));
    if ('reason' in outcome) studio.update({ question: { ...outcome, request } });
    else studio.update(stateFor({ ...outcome, request }, studio.state));
  });
}

/** A sample starts with something to fill: its own gaps, its damage marked, or else entries hidden for a test. */
export function openSample(studio: Studio, name: SampleName): Promise<void> {
  return attempt(studio, { busy: 'Generating the sample…', failure: 'Could not make the sample' }, async () => {
    const { request, damage } = await withEngine((engine) => engine.sample(name));
    await open(studio, request);
    const { source, gaps } = studio.state;
    if (source?.request !== request) return;
    if (damage) {
      const edit: Edit = [];
      studio.update({ gaps: editGaps(gaps, (mark) => damage.forEach((bad, at) => mark(at, bad * DAMAGED, 0)), edit) });
      finishEdit(studio, edit);
    } else if (gaps.inFile === 0) {
      chooseTask(studio, 'test');
      await applyPattern(studio, { name: 'random', share: 0.7, seed: 0 });
    }
  });
}

function stateFor(source: Source, before: State): Partial<State> {
  const { shape, colourSpace, request, kind, table } = source;
  const gaps = gapsOf(source.values);
  const changes: Partial<State> = {
    source,
    gaps,
    task: 'fill',
    pattern: null,
    kinds: new Map(),
    choosing: false,
    question: null,
    ...NO_WORK,
    setAside: NO_WORK,
  };
  // Another missing value or mask for the same array keeps the view and the marks.
  if (before.source?.request.files === request.files && before.source.shape.join() === shape.join()) {
    const { causes } = before.gaps;
    const marked = editGaps(gaps, (mark) => causes.forEach((cause, at) => mark(at, cause & DAMAGED, 0)));
    return { ...changes, gaps: marked, span: null };
  }
  const isPicture = isMended(source);
  return {
    ...changes,
    ...FIRST_LOOK,
    display: kind !== 'table' ? 'picture' : table?.isOrdered ? 'lines' : 'rows',
    view: atLiveliestPoint((at) => source.values[at], source, initialView(source, colourSpace !== null)),
    colourMap: isPicture || source.description.format === 'nifti' ? 'grey' : 'viridis',
    tool: kind === 'photo' || (isPicture && gaps.inFile === 0) ? 'brush' : 'move',
    // What spoils a clip, such as a logo or dust on the lens, tends to stay where it is.
    brush: { diameter: Math.max(3, Math.round(Math.min(shape[0], shape[1]) / 50)), through: kind === 'clip' },
  };
}
