import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, inject, it } from 'vitest';
import { examplesOf } from '../manual/examples.js';

const folder = join(inject('consumer'), 'samples');
const PAGES = [...readdirSync('.'), ...readdirSync('docs').map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

/** Each block is named for its page and line, so that an error points there. */
function samplesOf(page) {
  return examplesOf(page)
    .filter(({ language }) => /^(ts|typescript|js|javascript)$/.test(language))
    .map(({ language, code, line }) => {
      const extension = (/\brequire\(/.test(code) ? 'c' : 'm') + (language.startsWith('t') ? 'ts' : 'js');
      return [`${page.replace('/', '-')}-line-${line}.${extension}`, code];
    });
}

function typeErrors(samples, lib) {
  mkdirSync(folder, { recursive: true });
  for (const [name, code] of samples) writeFileSync(join(folder, name), code);
  const settings = { strict: true, checkJs: true, noEmit: true, module: 'nodenext', target: 'es2022', lib };
  const { options } = ts.convertCompilerOptionsFromJson({ ...settings, types: ['node'] }, folder);
  const program = ts.createProgram(
    samples.map(([name]) => join(folder, name)),
    options,
  );
  // The samples and the package's own declarations, but not TypeScript's or Node's.
  const ours = program.getSourceFiles().filter(({ fileName }) => fileName.includes('/consumer/'));
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => folder, getNewLine: () => '' };
  return ours
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
    .map((error) => ts.formatDiagnostic(error, host));
}

it('type-checks every code sample of the docs against the packed package', () => {
  const samples = PAGES.flatMap(samplesOf);
  expect(samples.length).toBeGreaterThan(0);
  const wrong = ['wrong.mts', "import { complete } from 'dtnn'; await complete([[1]], { seed: 'one' });"];
  expect(typeErrors([...samples, wrong], ['es2023', 'dom'])).toEqual([expect.stringMatching(/^wrong\.mts/)]);
});

it("has declarations that do not need the DOM's types", () => {
  const code = "import 'dtnn'; import 'dtnn/io'; import 'dtnn/metrics'; import 'dtnn/algebra'; import 'dtnn/node';";
  expect(typeErrors([['server.mts', code]], ['es2022'])).toEqual([]);
});

it("types a table's options and result by its rows", () => {
  const code = `
    import { completeTable, fit } from 'dtnn';
    interface Visit { patient: string; date: Date; weight: number | null }
    declare const visits: Visit[];
    const { rows, filled, lower } = await completeTable(visits, { by: 'patient', time: 'date' });
    const seen: [Visit, Uint8Array, Float64Array | undefined] = [rows[0], filled.weight, lower.weight];
    const other = await completeTable({ a: new Float64Array(2), b: ['x', null] }, { ignore: 'b' });
    const cells: [number, string | null] = [other.columns.a[0], other.rows[0].b];
    // @ts-expect-error
    await completeTable(visits, { by: 'shop' });
    // @ts-expect-error
    await fit(visits, { ignore: ['height'] });
    // @ts-expect-error
    filled.height;`;
  expect(typeErrors([['tables.mts', code]], ['es2023'])).toEqual([]);
});
