// What an experiment is to `dtnn paper`. A new one is a line in `index.ts`.
import type { Command } from 'commander';
import type { MethodName } from 'dtnn';
import type { SummaryFormat } from '../evaluation/formats.js';
import type { Summary } from '../evaluation/score-table.js';
import type { Evaluation } from '../evaluation/trials.js';
import type { Sources } from '../files/source.js';
import type { ReadFlags } from '../flags/files.js';
import type { SettingFlags } from '../flags/methods.js';
import type { Span } from './data.js';
import type { Figure } from './figure.js';

/** Those of all experiments. Each defines only the ones that it reads. */
export interface PaperFlags extends ReadFlags, SettingFlags {
  input: string;
  crop?: Span[];
  method?: MethodName[];
  rate: number[];
  peak?: number;
  slice?: number;
  bands?: number[];
  zoom?: number[];
  side: number;
  trueRank: number[];
  output?: string;
  force?: boolean;
  format?: SummaryFormat;
  quiet?: boolean;
}

export interface Findings {
  summary: Summary;
  figure?: Figure;
  /** For their warnings and failures. */
  evaluations?: Evaluation[];
}

export interface Experiment {
  title: string;
  /** Whether its findings have a figure. */
  draws: boolean;
  define: (command: Command) => void;
  /** Reads the input and checks the flags, so that a mistake costs no time. What it gives does the work. */
  prepare: (flags: PaperFlags, sources: Sources) => Promise<() => Promise<Findings>>;
}
