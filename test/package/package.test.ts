import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { publint } from 'publint';
import { describe, expect, inject, it } from 'vitest';
import { LIBRARY, specifierOf } from '../../rollup/entries.js';
import { compressedInBase64 } from '../../rollup/embed.js';
import { deadLinks } from '../manual/links.js';
import { evaluate, expectImportAndRequire, RAMP, run } from './consumer.js';

const cwd = inject('consumer');
const installed = join(cwd, 'node_modules/dtnn');
const SPECIFIERS = Object.keys(LIBRARY).map(specifierOf);

describe('the packed package', () => {
  it('passes publint', async () => {
    const { messages } = await publint({ pkgDir: installed, pack: false, level: 'warning' });
    expect(messages).toEqual([]);
  });

  it('has types that match its code for import, require and bundlers', async () => {
    const attw = ['node_modules/@arethetypeswrong/cli/dist/index.js', inject('tarball'), '--no-definitely-typed'];
    const entries = SPECIFIERS.map((specifier) => specifier.replace('dtnn', '.'));
    const { stdout } = await run(process.execPath, [...attw, '--entrypoints', ...entries]).catch((failed) => failed);
    expect(stdout).toContain('No problems found');
  });

  it('has all that its README links to', () => expect(deadLinks(join(installed, 'README.md'))).toEqual([]));

  it('credits every package that it bundles or depends on', () => {
    const read = (path) => readFileSync(join(installed, path), 'utf8');
    const bundled = readdirSync(join(installed, 'dist/licences')).map(
      (file) => read(`dist/licences/${file}`).split(':')[0],
    );
    expect(bundled).toContain('comlink');
    const notices = read('THIRD_PARTY_NOTICES.md').toLowerCase();
    const names = [...bundled, ...Object.keys(JSON.parse(read('package.json')).dependencies)];
    expect(names.filter((name) => !notices.includes(name))).toEqual([]);
  });

  it("has Eigen's notice in the browser bundle", () => {
    expect(readFileSync(join(installed, 'dist/browser.js'), 'utf8')).toMatch(/Eigen[^]*Mozilla Public License/);
  });

  it('completes a tensor through import and require', () => expectImportAndRequire({ cwd }));

  it.each([
    ['module', 'await import'],
    ['commonjs', 'require'],
  ])('has one DtnnError across subpaths (%s)', async (type, load) => {
    const script = `
      const { DtnnError } = ${load}('dtnn');
      const { psnr } = ${load}('dtnn/metrics');
      try { psnr([[1]], [[1, 2]]); } catch (error) { console.log(error instanceof DtnnError); }`;
    expect(await evaluate(script, { cwd, type })).toBe('true');
  });

  it('runs on the worker and wasm files that it ships', async () => {
    const script = `
      const { complete, createPool } = require('dtnn');
      const createWorker = () => new (require('node:worker_threads').Worker)(require.resolve('dtnn/worker'), { execArgv: [] });
      const pool = createPool({ createWorker, wasm: require.resolve('dtnn/dtnn.wasm') });
      complete(${RAMP}, { pool }).then(({ report }) => console.log(report.filled));`;
    expect(await evaluate(script, { cwd, type: 'commonjs' })).toBe('1');
  });
});

describe('server rendering', () => {
  // Some frameworks load a package's browser build on the server.
  it.each([[[]], [['--conditions=browser']]])('imports without side effects (flags: %j)', async (flags) => {
    const script = `
      const effects = [];
      process.on('worker', () => effects.push('worker'));
      const spy = (owner, name) => (owner[name] = function () { effects.push(name); });
      for (const name of ['Module', 'compile', 'instantiate', 'validate']) spy(WebAssembly, name);
      for (const name of ['setTimeout', 'setInterval', 'fetch', 'MessageChannel']) spy(globalThis, name);
      const globals = Reflect.ownKeys(globalThis);
      for (const specifier of ${JSON.stringify(SPECIFIERS)}) await import(specifier);
      await new Promise(setImmediate);
      console.log([...effects, ...Reflect.ownKeys(globalThis).filter((name) => !globals.includes(name))]);`;
    expect(await evaluate(script, { cwd, flags })).toBe('[]');
  });
});

describe('download size', () => {
  const BUDGET = 300_000;

  async function bundle(contents) {
    const options = { bundle: true, minify: true, format: 'esm', write: false };
    return (await build({ stdin: { contents, resolveDir: cwd }, ...options })).outputFiles[0].contents;
  }

  it('is at most 300 kB gzipped for complete, wasm included', async () => {
    const wasmBytes = gzipSync(readFileSync(join(installed, 'dist/dtnn.wasm'))).length;
    for (const code of [
      await bundle("export { complete } from 'dtnn'"),
      readFileSync(join(installed, 'dist/browser.js')),
    ]) {
      expect(gzipSync(code).length).toBeGreaterThan(wasmBytes);
      expect(gzipSync(code).length).toBeLessThanOrEqual(BUDGET);
    }
  });

  it('leaves the core out where nothing needs it', async () => {
    const core = await compressedInBase64(readFileSync(join(installed, 'dist/dtnn.wasm')));
    const hasCore = async (names) => Buffer.from(await bundle(`export { ${names} } from 'dtnn'`)).includes(core);
    expect(await hasCore('complete')).toBe(true);
    expect(await hasCore('DtnnError, toImageData')).toBe(false);
  });
});
