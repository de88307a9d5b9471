// The blocks of code in the manual, as its pages have them.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

export interface Example {
  page: string;
  /** The last heading above it. */
  heading: string;
  line: number;
  language: string;
  code: string;
}

export function examplesOf(page: string): Example[] {
  const text = readFileSync(page, 'utf8').replaceAll('\r\n', '\n');
  const examples: Example[] = [];
  let heading = '';
  for (const { groups, index } of text.matchAll(/^#+ (?<title>[^\n]*)|^ *```(?<language>\w*)\n(?<code>.*?)^ *```/gms)) {
    const { title, language, code } = groups;
    if (title) heading = title;
    else examples.push({ page, heading, line: text.slice(0, index).split('\n').length, language, code });
  }
  return examples;
}

/** The first block in a language under a heading. */
export function codeOf(page: string, heading: string, language: string): string {
  const found = examplesOf(page).find((each) => each.heading === heading && each.language === language);
  if (!found) throw new Error(`${page} has no block of ${language} under "${heading}".`);
  return found.code;
}

/** The commands that do the main tasks, by the names of their `INPUTS`. */
export const TASKS = {
  photo: codeOf('docs/pictures.md', 'Mend a photo', 'sh'),
  video: codeOf('docs/pictures.md', 'Take a logo off a video', 'sh'),
  table: codeOf('docs/tables.md', 'Fill a file', 'sh'),
  sea: codeOf('docs/maps.md', 'Fill the clouds in satellite maps', 'sh'),
  scenes: codeOf('docs/maps.md', 'Fill a folder of dated scenes', 'sh'),
};

const NPX = 'npx() { [ "$1" = dtnn ] && "$DTNN_NODE" "$DTNN_CLI" "${@:2}"; }';
const env = { ...process.env, DTNN_NODE: process.execPath, DTNN_CLI: resolve('dist/cli.js') };

/** Runs commands in a shell in which `npx dtnn` is the built command, and gives what they printed. Any failure rejects. */
export async function runCommands(code: string, cwd: string): Promise<string> {
  const script = `set -e -o pipefail; ${NPX}\n${code}`;
  const { stdout, stderr } = await promisify(execFile)('bash', ['-c', script], { cwd, env });
  return stdout + stderr;
}
