import type { Completion, FloatArray, Progress } from 'dtnn';
import type { GapPattern } from 'dtnn/metrics';
import type { Brush } from './data/brush.js';
import type { Gaps } from './data/gaps.js';
import type { View } from './data/view.js';
import type { Question } from './engine/open.js';
import type { Scores } from './engine/scores.js';
import type { OpenRequest, Source } from './engine/source.js';
import { Store } from './ui/store.js';
import type { ColourMapName } from './viewer/colour-maps.js';

/** What is kept of each run on the same gaps, to compare methods. */
export interface RunSummary {
  title: string;
  seconds: number;
  estimatedRmse: number | null;
  /** Null unless the user removed entries, whose true values are known. */
  scores: Scores | null;
}

export interface Pattern {
  name: GapPattern;
  /** The share of the entries to remove. */
  share: number;
  seed: number;
}

export type Tool = 'inspect' | 'paint' | 'erase';

export interface State {
  source: Source | null;
  /** True while the page offers files and samples, in place of the source. */
  choosing: boolean;
  question: (Question & { request: OpenRequest }) | null;
  gaps: Gaps;
  pattern: Pattern | null;
  view: View;
  colourMap: ColourMapName;
  tool: Tool;
  brush: Brush;
  /** True from the start of a stroke to its end; what is slow to redraw waits for the end. */
  painting: boolean;
  /** What the engine has been asked to do and has not finished, in words for the user. */
  busy: readonly string[];
  running: boolean;
  progress: Progress | null;
  preview: FloatArray | null;
  /** The last run that finished. */
  run: Completion | null;
  runs: readonly RunSummary[];
  error: { title: string; detail: string } | null;
  dark: boolean;
}

export type Studio = Store<State>;

/** Results answer one set of gaps, and go when those change. */
export const NO_RESULTS = { run: null, runs: [] } as const satisfies Partial<State>;

export function createStudio(): Studio {
  return new Store<State>({
    source: null,
    choosing: true,
    question: null,
    pattern: null,
    gaps: { causes: new Uint8Array(), inFile: 0, removed: 0 },
    view: { cursor: [], sliceAxis: null, bands: null },
    colourMap: 'viridis',
    tool: 'inspect',
    brush: { diameter: 8, through: false },
    painting: false,
    busy: [],
    running: false,
    progress: null,
    preview: null,
    ...NO_RESULTS,
    error: null,
    dark: false,
  });
}

/** Whether the data and its gaps must stay as they are for now. */
export function isLocked({ busy, running }: State): boolean {
  return busy.length > 0 || running;
}

/** The best answer so far: the preview during a run, and the result after it. */
export function estimateOf({ running, preview, run }: State): FloatArray | null {
  return running ? preview : (run?.data ?? null);
}
