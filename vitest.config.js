import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { embed } from './rollup/embed.js';
import { LIBRARY, specifierOf } from './rollup/entries.js';

/** Each project builds only what its tests load, and only if one of them is to run. */
const project = (name, setup, options) => ({
  extends: true,
  test: { name, globalSetup: `test/setup/${setup}.js`, ...options },
});

const BROWSER = ['test/{browser,studio}/**/*.test.ts'];
const PACKAGE = ['test/{package,released}/**/*.test.ts'];
/** `npm test` leaves these to `npm run test:hosts`: what installs from a registry, and any folder named `slow`. */
const HOSTS = ['test/hosts/**/*.test.ts', 'test/**/slow/**/*.test.ts'];

/** Where extra certificates are set, each new Node process spends longer on loading them than on starting. */
const OFFLINE = { NODE_EXTRA_CA_CERTS: '' };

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
      project('node', 'build', {
        include: ['test/**/*.test.ts'],
        exclude: [...BROWSER, ...PACKAGE, ...HOSTS],
        env: OFFLINE,
        // Files share a process, so that the core is not compiled and optimised anew for each.
        isolate: false,
      }),
      project('browser', 'build-browser', { include: BROWSER, exclude: HOSTS, env: OFFLINE }),
      project('package', 'pack', { include: PACKAGE, exclude: HOSTS, env: OFFLINE }),
      project('hosts', 'pack', { include: HOSTS }),
    ],
  },
});
