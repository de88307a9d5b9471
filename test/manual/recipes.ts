// The code of docs/recipes.md, as the page has it.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

/** For each heading, its blocks of code by their language. */
export const RECIPES = Object.fromEntries(
  readFileSync('docs/recipes.md', 'utf8')
    .replaceAll('\r\n', '\n')
    .split(/^## /m)
    .slice(1)
    .map((section) => [
      section.split('\n')[0],
      Object.fromEntries([...section.matchAll(/^```(\w+)\n(.*?)^```/gms)].map((match) => match.slice(1))),
    ]),
);

/** The heading of the recipe for each of the inputs. */
export const TITLES = {
  photo: 'Mend a photo',
  video: 'Take a logo off a video',
  table: 'Fill a table',
  grid: 'Fill the clouds in satellite maps',
  scenes: 'Fill a folder of dated scenes',
};

/** Runs a recipe's commands in a folder, and gives what they printed. */
export async function runRecipe(name, cwd) {
  let printed = '';
  for (const line of RECIPES[TITLES[name]].sh.trim().split('\n')) {
    const words = /^npx dtnn ((?:[\w .,/-]|'[\w./*]+')+)$/.exec(line)?.[1].replaceAll("'", '').split(' ');
    if (!words) throw new Error(`Only plain calls of dtnn can be run, and the recipe has: ${line}`);
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [resolve('dist/cli.js'), ...words], { cwd });
    printed += stdout + stderr;
  }
  return printed;
}
