import type { Completion, FloatArray, Progress } from 'dtnn';
import type { WritableTable } from 'dtnn/io';
import type { Range } from '../display/range.js';
import type { Brush } from './data/brush.js';
import type { Edit, Gaps } from './data/gaps.js';
import { type Change, haveSameGaps, type Inputs, type Pattern, type Task } from './data/inputs.js';
import { haveSameEffect, type Settings } from './data/settings.js';
import type { View } from './data/view.js';
import type { Patches } from './engine/clips/patches.js';
import type { Question } from './engine/open.js';
import type { Scores } from './engine/scores.js';
import type { OpenRequest } from './engine/request.js';
import type { Source } from './engine/source.js';
import { Store } from './ui/store.js';
import { type Camera, WHOLE_PICTURE } from './viewer/camera.js';
import type { ColourMapName } from './viewer/colour-maps.js';

export type Display = 'picture' | 'columns' | 'lines' | 'rows';

export type Tool = 'move' | 'brush' | 'rectangle' | 'eraser';

export type LayerName = 'result' | 'truth' | 'error' | 'uncertainty' | 'suspects' | 'gaps';

/** What is kept of each run on the same gaps, to compare methods. */
export interface RunSummary {
  title: string;
  seconds: number;
  estimatedRmse: number | null;
  /** Null for a table, and unless entries were hidden. */
  scores: Scores | null;
  /** In a test: its error over that of a trivial fill. For a table, the mean of that over the columns. */
  errorShare: number | null;
}

export interface Run extends Completion {
  /** For a table of records, the result as it is saved. */
  table?: WritableTable;
  /** For a streamed clip, the result in place of `data`, which is empty. */
  patches?: Patches;
  inputs: Inputs;
}

/** A frame of a streamed clip, in RGB. */
export interface Still {
  frame: number;
  pixels: Uint8Array;
  /** The frame as a run has mended it. */
  mended?: { run: Run; data: Float32Array };
}

/** A run's, or that of writing a video. */
export type Headway = Omit<Progress, 'stage'> & { stage: Progress['stage'] | 'writing' };

/** What each task has of its own. */
export interface Work {
  /** Edits, in the order of doing and of undoing. */
  done: readonly Edit[];
  undone: readonly Edit[];
  /** The last run that finished. */
  run: Run | null;
  /** Takes the place of `run` while the file is read in another way, since its entries may then lie elsewhere. */
  shelved: Run | null;
  /** Whether that run has been downloaded. */
  isSaved: boolean;
  runs: readonly RunSummary[];
}

export interface State extends Work {
  source: Source | null;
  /** True while the page offers files and samples, in place of the source. */
  choosing: boolean;
  /** Where the browser keeps the work on the source, and how far it has got with that. */
  slot: string | null;
  keeping: 'writing' | 'kept' | 'failed';
  question: (Question & { request: OpenRequest }) | null;
  task: Task;
  /** The work of the other task. */
  setAside: Work;
  gaps: Gaps;
  pattern: Pattern | null;
  settings: Settings;
  /** Whether a photo is mended as each stroke ends. */
  live: boolean;

  display: Display;
  view: View;
  /** Of a streamed clip: the frame that is wanted, and the one on show, which follows as soon as it is decoded. */
  frame: number;
  still: Still | null;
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
  progress: Headway | null;
  preview: FloatArray | null;
  error: { title: string; detail: string } | null;
  dark: boolean;
}

export type Studio = Store<State>;

export const NO_WORK = {
  done: [],
  undone: [],
  run: null,
  shelved: null,
  isSaved: false,
  runs: [],
} as const satisfies Work;

/** How any data is first looked at. */
export const FIRST_LOOK = {
  frame: 0,
  still: null,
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
    slot: null,
    keeping: 'kept',
    question: null,
    task: 'fill',
    ...NO_WORK,
    setAside: NO_WORK,
    gaps: { causes: new Uint8Array(), inFile: 0, damaged: 0, hidden: 0 },
    pattern: null,
    settings: {},
    live: true,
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

/** The parts of the state that decide whether a result is stale, for `watch`. */
export const OF_RESULT = ['source', 'gaps', 'settings', 'run', 'shelved'] as const;

/** How the inputs differ from those of the last result. A change that was taken back is none. */
export function changesSince({ source, gaps, settings, run, shelved }: State): Change[] {
  if (shelved) return ['reading'];
  if (!source || !run) return [];
  return [
    ...(haveSameGaps(gaps, run.inputs.gaps) ? [] : (['marks'] as const)),
    ...(haveSameEffect(source, settings, run.inputs.settings) ? [] : (['options'] as const)),
  ];
}

/** The result, if it answers the inputs as they are now. No other can be downloaded. */
export function currentRun(state: State): Run | null {
  return changesSince(state).length === 0 ? state.run : null;
}

/** The work of filling, also during a test. */
export function fillingOf(state: State): Work {
  return state.task === 'fill' ? workOf(state) : state.setAside;
}

export function workOf({ done, undone, run, shelved, isSaved, runs }: Work): Work {
  return { done, undone, run, shelved, isSaved, runs };
}

/** The best answer so far: the preview during a run, and the result after it. */
export function estimateOf({ preview, run }: State): FloatArray | null {
  return preview ?? run?.data ?? null;
}
