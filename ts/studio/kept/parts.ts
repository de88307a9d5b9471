// The state as it is kept: in parts, so that a stroke does not write the file again.
import type { Gaps } from '../data/gaps.js';
import type { OpenRequest } from '../engine/request.js';
import type { Source } from '../engine/source.js';
import { NO_WORK, type Run, type State, type Work, workOf } from '../state.js';
import { flaggedPositions, pack, type Packed, type PackedRun, packRun, unpack, unpackRun } from './packing.js';

/** Raise it when a part other than `request` changes its form. Work of another version opens as its file alone. */
const VERSION = 1;

const CHOICES = ['task', 'pattern', 'settings', 'live', 'display', 'tool', 'brush'] as const;

type History = Pick<Work, 'done' | 'undone' | 'isSaved' | 'runs'>;

/** A shelved result does not lie on the values on show, so it is kept whole. */
type Result = { packed: PackedRun } | { shelved: Run | null };

export interface Parts {
  request: OpenRequest;
  choices: Pick<State, (typeof CHOICES)[number]> & { version: number; entries: number };
  gaps: Omit<Gaps, 'causes'> & { causes: Packed<Uint8Array> };
  histories: [own: History, setAside: History];
  result: Result;
  resultAside: Result;
}

interface Part<Kept> {
  /** The part is written again when one of these is another. */
  sources: (state: State) => unknown[];
  make: (state: State, source: Source) => Kept;
}

const historyOf = ({ done, undone, isSaved, runs }: Work): History => ({ done, undone, isSaved, runs });

const resultOf = (workIn: (state: State) => Work): Part<Result> => ({
  sources: (state) => [state.source, workIn(state).run, workIn(state).shelved],
  make(state) {
    const { run, shelved } = workIn(state);
    return run ? { packed: packRun(run) } : { shelved };
  },
});

export const PARTS: { [Name in keyof Parts]: Part<Parts[Name]> } = {
  request: { sources: ({ source }) => [source], make: (_, { request }) => request },
  choices: {
    sources: (state) => [state.source, ...CHOICES.map((key) => state[key])],
    make: ({ task, pattern, settings, live, display, tool, brush }, { values }) => ({
      ...{ task, pattern, settings, live, display, tool, brush },
      version: VERSION,
      entries: values.length,
    }),
  },
  gaps: {
    sources: ({ gaps }) => [gaps],
    make: ({ gaps }) => ({ ...gaps, causes: pack(gaps.causes, flaggedPositions(gaps.causes)) }),
  },
  histories: {
    sources: (state) => [state.done, state.undone, state.isSaved, state.runs, state.setAside],
    make: (state) => [historyOf(state), historyOf(state.setAside)],
  },
  result: resultOf(workOf),
  resultAside: resultOf(({ setAside }) => setAside),
};

/** What `PARTS` depends on, for `watch`. */
export const KEPT_KEYS = [
  ...CHOICES,
  'source',
  'gaps',
  'done',
  'undone',
  'run',
  'shelved',
  'isSaved',
  'runs',
  'setAside',
] as const;

/** The kept state, for the file as it has been read again. */
export function stateOf({ choices, gaps, histories, result, resultAside }: Parts, { values }: Source): Partial<State> {
  const { version, entries, ...chosen } = choices;
  if (version !== VERSION || entries !== values.length) return {};
  const workFrom = (history: History, kept: Result): Work => ({
    ...NO_WORK,
    ...history,
    ...('packed' in kept ? { run: unpackRun(kept.packed, values) } : kept),
  });
  return {
    ...chosen,
    ...workFrom(histories[0], result),
    setAside: workFrom(histories[1], resultAside),
    gaps: { ...gaps, causes: unpack(gaps.causes, entries) },
  };
}
