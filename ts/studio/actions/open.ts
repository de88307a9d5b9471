import { gapsOf } from '../data/gaps.js';
import { atLiveliestTube } from '../data/statistics.js';
import { initialView } from '../data/view.js';
import { withEngine } from '../engine/client.js';
import type { OpenRequest, Source } from '../engine/source.js';
import { NO_RESULTS, type State, type Studio } from '../state.js';
import { attempt } from '../ui/messages.js';

/** Opens data in place of what is on show. If it cannot be opened, what is on show stays. */
export function open(studio: Studio, request: OpenRequest): Promise<void> {
  return attempt(studio, { busy: `Reading ${request.name}…`, failure: `Could not open ${request.name}` }, async () => {
    const outcome = await withEngine(async (engine) => engine.open(request));
    if ('reason' in outcome) studio.update({ question: { ...outcome, request } });
    else studio.update(stateFor({ ...outcome, request }, studio.state));
  });
}

function stateFor(source: Source, before: State): Partial<State> {
  const { shape, colourSpace, request, axes } = source;
  const changes = {
    source,
    gaps: gapsOf(source.values),
    pattern: null,
    choosing: false,
    question: null,
    ...NO_RESULTS,
  };
  // Another missing value or mask for the same array should not move the view.
  if (before.source?.request.files === request.files && before.source.shape.join() === shape.join()) return changes;
  const isPicture = ['png', 'jpeg', 'y4m', 'nifti'].includes(source.description.format) || axes.at(2)?.name === 'Frame';
  return {
    ...changes,
    view: atLiveliestTube((at) => source.values[at], shape, initialView(shape, colourSpace !== null)),
    colourMap: isPicture ? 'grey' : 'viridis',
    tool: 'inspect',
    brush: { diameter: Math.ceil(Math.min(shape[0], shape[1]) / 14), through: false },
  };
}
