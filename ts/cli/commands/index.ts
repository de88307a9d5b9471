import type { Command } from 'commander';

interface Entry {
  summary: string;
  /** `define` gives the command its arguments, flags and action. */
  load: () => Promise<{ define: (command: Command) => void }>;
}

export const COMMANDS: Record<string, Entry> = {
  complete: { summary: 'fill the gaps of a file', load: () => import('./complete.js') },
  fit: { summary: 'learn from a file how to fill others like it', load: () => import('./fit.js') },
  info: { summary: 'describe a file and its gaps', load: () => import('./info.js') },
  convert: { summary: 'write a file in another format or type', load: () => import('./convert.js') },
  evaluate: { summary: 'hide known entries, fill them in and score the methods', load: () => import('./evaluate.js') },
  paper: { summary: 'make a table or a figure of the DTNN paper', load: () => import('./paper.js') },
  demo: { summary: 'see it work on generated data', load: () => import('./demo.js') },
  studio: { summary: 'serve a page on which to do it all in a browser', load: () => import('./studio.js') },
};
