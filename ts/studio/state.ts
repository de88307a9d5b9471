import type { Completion, FloatArray, Kind, Progress } from 'dtnn';
import type { WritableTable } from 'dtnn/io';
import type { GapPattern } from 'dtnn/metrics';
import type { Range } from '../display/range.js';
import type { Brush } from './data/brush.js';
import type { Edit, Gaps } from './data/gaps.js';
import type { View } from './data/view.js';
import type { Question } from './engine/open.js';
import type { Scores } from './engine/scores.js';
import type { OpenRequest, Source } from './engine/source.js';
import { Store } from './ui/store.js';
import { type Camera, WHOLE_PICTURE } from './viewer/camera.js';
import type { ColourMapName } from './viewer/colour-maps.js';

/** Filling what is missing or marked as damage, or hiding known entries to see how well they come back. */
export type Task = 'fill' | 'test';

export type Display = 'picture' | 'lines' | 'rows';

export type Tool = 'move' | 'brush' | 'rectangle' | 'eraser';

export type LayerName = 'result' | 'truth' | 'error' | 'uncertainty' | 'suspects' | 'gaps';

/** What is kept of each run on the same gaps, to compare methods. */
export interface RunSummary {
  title: string;
  seconds: number;
  estimatedRmse: number | null;
  /** Null unless entries were hidden. */
  scores: Scores | null;
}

export interface Run extends Completion {
  /** For a table of records, the result as it is saved. */
  table?: WritableTable;
  /** The gaps as they were, and the last edit that had made them. */
  causes: Uint8Array;
  edit: Edit | undefined;
}

export interface Pattern {
  name: GapPattern;
  /** The share of the entries to hide. */
  share: number;
  seed: number;
}

/** What each task has of its own. */
export interface Work {
  /** Edits, in the order of doing and of undoing. */
  done: readonly Edit[];
  undone: readonly Edit[];
  /** The last run that finished. */
  run: Run | null;
  runs: readonly RunSummary[];
}

export interface State extends Work {
  source: Source | null;
  /** True while the page offers files and samples, in place of the source. */
  choosing: boolean;
  question: (Question & { request: OpenRequest }) | null;
  task: Task;
  /** The work of filling, while a test goes on. */
  setAside: Work;
  gaps: Gaps;
  pattern: Pattern | null;
  /** Those that the user chose, by the names of the columns. */
  kinds: ReadonlyMap<string, Kind>;

  display: Display;
  view: View;
  camera: Camera;
  layer: LayerName;
  colourMap: ColourMapName;
  /** Each from -1 to 1. */
  tone: { brightness: number; contrast: number };
  tool: Tool;
  brush: Brush;
  /** True from the start of a stroke to its end; what is slow to redraw waits for the end. */
  painting: boolean;
  /** The stretch of time that a table's plots show; null for all. */
  span: Range | null;
  /** Only the columns with this in their titles are on show. */
  search: string;

  /** What the engine has been asked to do and has not finished, in words for the user. */
  busy: readonly string[];
  running: boolean;
  /** Whether the run was started by a stroke, and so gives way to the next one. */
  following: boolean;
  progress: Progress | null;
  preview: FloatArray | null;
  error: { title: string; detail: string } | null;
  dark: boolean;
}

export type Studio = Store<State>;

export const NO_WORK = { done: [], undone: [], run: null, runs: [] } as const satisfies Work;

/** How any data is first looked at. */
export const FIRST_LOOK = {
  camera: WHOLE_PICTURE,
  layer: 'result',
  tone: { brightness: 0, contrast: 0 },
  span: null,
  search: '',
} as const satisfies Partial<State>;

export function createStudio(): Studio {
  return new Store<State>({
    source: null,
    choosing: true,
    question: null,
    task: 'fill',
    ...NO_WORK,
    setAside: NO_WORK,
    gaps: { causes: new Uint8Array(), inFile: 0, damaged: 0, hidden: 0 },
    pattern: null,
    kinds: new Map(),
    display: 'picture',
    view: { cursor: [], sliceAxis: null, bands: null },
    ...FIRST_LOOK,
    colourMap: 'viridis',
    tool: 'move',
    brush: { diameter: 8, through: false },
    painting: false,
    busy: [],
    running: false,
    following: false,
    progress: null,
    preview: null,
    error: null,
    dark: false,
  });
}

/** Whether the data and its gaps must stay as they are for now. */
export function isLocked({ busy, running }: State): boolean {
  return busy.length > 0 || running;
}

export function canMark(state: State): boolean {
  return state.following ? state.busy.length === 0 : !isLocked(state);
}

/** Whether the marks have changed since the last run. */
export function isOutdated({ run, done }: State): boolean {
  return run !== null && run.edit !== done.at(-1);
}

/** The best answer so far: the preview during a run, and the result after it. */
export function estimateOf({ preview, run }: State): FloatArray | null {
  return preview ?? run?.data ?? null;
}
