import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../cli/harness.js';
import { deadLinks } from './links.js';

const DOCS = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test.each(['README.md', 'THIRD_PARTY_NOTICES.md', 'examples/README.md', ...DOCS])('%s has no dead link', (page) => {
  expect(deadLinks(page)).toEqual([]);
});

test('the README leads to every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(DOCS.filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});

test('a link to no file, or to no heading, is dead', ({ folder }) => {
  folder.put('a.md', '# A `b`, c\n\n[1](#a-b-c) [2](a.md#b) [3](b.md) [4](https://example.org/b.md)');
  expect(deadLinks(folder.path('a.md'))).toEqual(['a.md#b', 'b.md']);
});
