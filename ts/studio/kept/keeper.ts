import { workAtStake } from '../actions/open.js';
import type { Source } from '../engine/source.js';
import type { State, Studio } from '../state.js';
import { KEPT_KEYS, PARTS, type Parts } from './parts.js';
import { isTaken, labels, put, remove } from './shelf.js';

/** Writes the work to its slot whenever it changes, and has the browser ask before it leaves any that is not there. */
export function keepWork(studio: Studio): void {
  /** The state that the slot holds. */
  let written: State | undefined;
  let isWriting = false;
  let isDue = false;

  const write = async (slot: string): Promise<void> => {
    // Another tab may have cleared it.
    const before = written?.slot === slot && (await isTaken(slot)) ? written : undefined;
    // Nothing else may come between the reading of the state and its copying, since strokes change the gaps in place.
    const { state } = studio;
    if (!state.source || state.slot !== slot || state.painting) return;
    const label = { slot, name: state.source.request.name, atStake: workAtStake(state), keptAt: Date.now() };
    await put(label, changedParts(state, state.source, before));
    written = state;
    // Files with no work on them do not pile up.
    for (const other of before ? [] : await labels())
      if (other.slot !== slot && other.atStake.length === 0) await remove(other.slot);
  };
  const catchUp = async (): Promise<void> => {
    isWriting = true;
    let keeping: State['keeping'] = 'kept';
    while (isDue) {
      // The page is drawn first.
      await new Promise((resolve) => setTimeout(resolve));
      isDue = false;
      const { slot } = studio.state;
      keeping =
        slot === null
          ? 'kept'
          : await write(slot).then(
              () => 'kept' as const,
              () => 'failed' as const,
            );
    }
    isWriting = false;
    studio.update({ keeping });
  };
  studio.watch([...KEPT_KEYS, 'slot', 'painting'], ({ slot, painting }) => {
    if (slot === null || painting) return;
    isDue = true;
    if (isWriting) return;
    void catchUp();
    studio.update({ keeping: 'writing' });
  });

  addEventListener('beforeunload', (event) => {
    const { state } = studio;
    if ((state.running && !state.following) || (state.keeping !== 'kept' && workAtStake(state).length > 0))
      event.preventDefault();
  });
}

function changedParts(state: State, source: Source, before: State | undefined): Partial<Parts> {
  const changed = Object.entries(PARTS).filter(([, { sources }]) => {
    const earlier = before && sources(before);
    return sources(state).some((each, at) => !earlier || each !== earlier[at]);
  });
  return Object.fromEntries(changed.map(([name, { make }]) => [name, make(state, source)]));
}
