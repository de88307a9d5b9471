/** The public modules, by output name. Each also has a line in package.json's `exports` and `typesVersions`. */
export const LIBRARY = {
  index: 'ts/index.ts',
  io: 'ts/io/index.ts',
  metrics: 'ts/metrics/index.ts',
  algebra: 'ts/algebra/index.ts',
};

export const COMMANDS = { cli: 'ts/cli/main.ts' };

/** What users import for a module of `LIBRARY`. */
export const specifierOf = (name) => (name === 'index' ? 'dtnn' : `dtnn/${name}`);
