import { parseAst } from 'rollup/parseAst';
import { expect, test } from 'vitest';
import { splitLists } from '../../rollup/split-lists.js';

const split = (code) => splitLists().transform.call({ parse: parseAst }, code, 'module.ts');

test.each([
  'const [a, b] = [1, 2]; return a - b;',
  'let [a, { b = 5 }, [c]] = [(0, 1), {}, "é𝄞"], d = 3; return [a, b, c, d];',
  'const [a, b] = [(() => { const [c, d] = [4, 1]; return c - d; })(), (2)]; return a * b;',
  'let n = 0; for (let [i, end] = [n++, n++ + 3]; i < end; i++) n += i; return n;',
])('the build splits %s', (body) => {
  const code = `(() => { ${body} })()`;
  expect(split(code)).not.toContain('] = [');
  expect((0, eval)(split(code))).toEqual((0, eval)(code));
});

test.each([
  '[a, b] = [b, a];',
  'const [a = 1, b] = [undefined, 2];',
  'const [a, ...rest] = [1, 2];',
  'const [a, b] = [...list, 1];',
  'const [, b] = [1, 2];',
  'const [a] = [1, call()];',
])('and leaves %s', (code) => {
  expect(split(code)).toBe(code);
});
