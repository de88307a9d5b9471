/** The public modules that run in any host, by output name. */
export const PORTABLE = {
  index: 'ts/index.ts',
  io: 'ts/io/index.ts',
  metrics: 'ts/metrics/index.ts',
  algebra: 'ts/algebra/index.ts',
};

/** All the public modules. Each also has a line in package.json's `exports` and `typesVersions`. */
export const LIBRARY = { ...PORTABLE, node: 'ts/node/index.ts' };

export const COMMANDS = { cli: 'ts/cli/main.ts' };

/** What users import for a module of `LIBRARY`. */
export const specifierOf = (name) => (name === 'index' ? 'dtnn' : `dtnn/${name}`);
