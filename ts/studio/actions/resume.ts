// Taking up work that the browser has kept, and clearing it.
import { withEngine } from '../engine/client.js';
import { stateOf } from '../kept/parts.js';
import { type Label, remove, take } from '../kept/shelf.js';
import { NO_WORK, type Studio } from '../state.js';
import { confirmed } from '../ui/confirm.js';
import { attempt } from '../ui/messages.js';
import { listed } from '../ui/wording.js';
import { open } from './open.js';

/** Work that is on show stays in its own slot, so it is not lost unless it could not be kept. */
export async function resume(studio: Studio, slot: string): Promise<void> {
  const parts = await attempt(studio, { busy: 'Fetching your work…', failure: 'Could not fetch your work' }, () =>
    take(slot),
  );
  if (!parts) return;
  await open(studio, parts.request, {
    prepare: (source) => ({ ...stateOf(parts, source), slot }),
    losesNothing: studio.state.keeping === 'kept',
  });
}

/** Takes some work off the device, and off the page if it is there. */
export async function clearWork(studio: Studio, { slot, name, atStake }: Omit<Label, 'keptAt'>): Promise<void> {
  const lines = [
    `This discards ${listed([`the browser’s copy of ${name}`, ...atStake])}. Your own file stays as it is.`,
  ];
  if (!(await confirmed({ title: `Clear your work on ${name}?`, lines, accept: 'Clear', decline: 'Keep my work' })))
    return;
  await attempt(studio, { busy: 'Clearing…', failure: 'Could not clear your work' }, async () => {
    const isOnShow = studio.state.slot === slot;
    if (isOnShow) studio.update({ source: null, slot: null, choosing: true, ...NO_WORK, setAside: NO_WORK });
    await remove(slot);
    if (isOnShow) await withEngine((engine) => engine.close());
  });
}
