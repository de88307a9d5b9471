import { existsSync } from 'node:fs';

const present = (table) => Object.fromEntries(Object.entries(table).filter(([, file]) => existsSync(file)));

/** The public modules, by output name. Each also has a line in package.json's `exports` and in tsconfig's `paths`. */
export const LIBRARY = present({
  index: 'ts/index.ts',
  io: 'ts/io/index.ts',
  metrics: 'ts/metrics/index.ts',
  algebra: 'ts/algebra/index.ts',
});

export const COMMANDS = present({ cli: 'ts/cli/main.ts' });

/** What users import for a module of `LIBRARY`. */
export const specifierOf = (name) => (name === 'index' ? 'dtnn' : `dtnn/${name}`);
