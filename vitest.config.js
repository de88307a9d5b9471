import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { embed } from './rollup/embed.js';
import { LIBRARY, specifierOf } from './rollup/entries.js';

/** Each project builds only what its tests load, and only if one of them is to run. */
const project = (name, setup, include, exclude = []) => ({
  extends: true,
  test: { name, globalSetup: `test/setup/${setup}.js`, include, exclude },
});

const BROWSER = ['test/{browser,studio}/**/*.test.ts'];
const PACKAGE = ['test/{package,released}/**/*.test.ts'];
/** `npm test` leaves these to `npm run test:hosts`: what installs from a registry, and any folder named `slow`. */
const HOSTS = ['test/hosts/**/*.test.ts', 'test/**/slow/**/*.test.ts'];

export default defineConfig({
  // For tests that import a module of ts/ directly.
  plugins: [embed()],
  resolve: {
    alias: Object.keys(LIBRARY).map((name) => ({
      find: new RegExp(`^${specifierOf(name)}$`),
      replacement: resolve(`dist/${name}.js`),
    })),
  },
  test: {
    // The built package is loaded by Node itself, as a user's would be.
    server: { deps: { external: [/\/dist\//] } },
    // Every test starts workers of its own, so more files at once would only starve them.
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      project('node', 'build', ['test/**/*.test.ts'], [...BROWSER, ...PACKAGE, ...HOSTS]),
      project('browser', 'build-browser', BROWSER, HOSTS),
      project('package', 'pack', PACKAGE),
      project('hosts', 'pack', HOSTS),
    ],
  },
});
