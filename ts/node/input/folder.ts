import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatOf } from '../../io/index.js';

export function isPicture(name: string): boolean {
  return ['png', 'jpeg', 'webp', 'tiff'].includes(formatOf(name) ?? '');
}

export function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ name }) => name);
}

/** The names in a file's folder. None where the folder is missing, or may be used and not listed. */
export function neighboursOf(path: string): string[] {
  try {
    return filesIn(dirname(path));
  } catch {
    return [];
  }
}

/** Finds the names that agree with one up to its first dot, as its companions do, without a search for each frame. */
export function indexByStem(names: readonly string[]): (name: string) => string[] {
  const stemOf = (name: string): string => name.split('.', 1)[0].toLowerCase();
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const group = groups.get(stemOf(name)) ?? [];
    group.push(name);
    groups.set(stemOf(name), group);
  }
  return (name) => groups.get(stemOf(name)) ?? [];
}
