/** The oldest browsers that the manual names. The build lowers syntax for them, and ESLint holds the source to them. */
export const OLDEST_BROWSERS = {
  library: { chrome: '92', firefox: '113', safari: '16.4' },
  studio: { chrome: '111', firefox: '121', safari: '16.4' },
};

/** The same, as esbuild takes them. */
export const targetOf = (browsers) => Object.entries(browsers).map(([name, version]) => name + version);
