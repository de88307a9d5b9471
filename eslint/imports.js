// The graph of imports within ts/. Files are named by their path from the project's root, with forward slashes.
import { readFileSync, statSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';
import { LIBRARY, specifierOf } from '../rollup/entries.js';

const ENTRIES = new Map(Object.entries(LIBRARY).map(([name, file]) => [specifierOf(name), file]));

/** Every import and re-export of the project's own files, be it static, dynamic or of types alone. */
function parse(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName: specifier, pos }) => {
    const isPublic = ENTRIES.has(specifier);
    if (!isPublic && !specifier.startsWith('.')) return [];
    const target = ENTRIES.get(specifier) ?? posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts');
    return [{ target, isPublic, position: pos }];
  });
}

/** The file that a rule is checking, and its imports as the editor has them. */
export function importsInHand({ cwd, filename, sourceCode }) {
  const file = relative(cwd, filename).split(sep).join('/');
  const locate = (found) => ({ ...found, loc: sourceCode.getLocFromIndex(found.position) });
  return { file, imports: parse(file, sourceCode.text).map(locate) };
}

const cache = new Map();

/** The files that a file on disk imports. */
export function importsOnDisk(root, file) {
  const path = join(root, file);
  const modified = file.endsWith('.ts') && statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (!modified) return [];
  if (cache.get(path)?.modified !== modified) {
    cache.set(path, { modified, targets: parse(file, readFileSync(path, 'utf8')).map(({ target }) => target) });
  }
  return cache.get(path).targets;
}
