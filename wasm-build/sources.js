import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Every C++ file, relative to the root, with forward slashes. */
export function cppFiles() {
  return readdirSync(join(root, 'cpp'), { recursive: true })
    .filter((name) => /\.(h|cpp)$/.test(name))
    .map((name) => `cpp/${name.replaceAll('\\', '/')}`)
    .sort();
}

/** A hash of all that the wasm files are built from. It ignores the line endings of the checkout. */
export function sourceHash() {
  const hash = createHash('sha256');
  for (const name of ['CMakeLists.txt', ...cppFiles().filter((file) => !file.startsWith('cpp/tests/'))]) {
    hash.update(`${name}\0${readFileSync(join(root, name), 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  return hash.digest('hex');
}
