// Every command and program of these pages runs on the files of `npm run samples`. The tests beside this one check the
// values of the main ones.
import { cpSync, statSync } from 'node:fs';
import { inspect } from 'node:util';
import { beforeAll, describe, expect } from 'vitest';
import { test } from '../../cli/harness.js';
import { emptyFolder } from '../../hosts/project.js';
import { FFMPEG } from '../../studio/clips.js';
import { examplesOf, runCommands } from '../examples.js';
import { writeInputs } from '../inputs.js';
import { runProgram } from '../programs.js';

const TASK_PAGES = ['tables', 'pictures', 'maps', 'stations', 'trust', 'models', 'draws', 'large'];
const REFERENCE_PAGES = ['api', 'cli', 'formats', 'node', 'table-reference'];
const EXAMPLES = [...TASK_PAGES, ...REFERENCE_PAGES].flatMap((name) => examplesOf(`docs/${name}.md`));

const inLanguage = (language) =>
  EXAMPLES.filter((each) => each.language === language).map(({ page, line, code }) => [`${page}:${line}`, code]);

describe.skipIf(FFMPEG.skip)('the manual', () => {
  const samples = emptyFolder();
  beforeAll(() => writeInputs(samples));

  test.for(inLanguage('sh'))('the commands at %s write their outputs', async ([, code], { folder }) => {
    cpSync(samples, folder.root, { recursive: true });
    const printed = await runCommands(code, folder.root);
    const outputs = [...code.matchAll(/ (?:-o|--save-\w+|--report) (\w\S*)/g)].map(([, name]) =>
      name.replace('{n}', '1'),
    );
    expect(outputs.filter((name) => statSync(folder.path(name)).size === 0)).toEqual([]);
    expect(printed).not.toMatch(/NaN|undefined|nothing (is missing|to fill)/i);
  });

  test.for(inLanguage('ts'))('the program at %s runs', async ([, code], { folder }) => {
    cpSync(samples, folder.root, { recursive: true });
    const { printed } = await runProgram(code, folder.root);
    expect(printed.length > 0).toBe(code.includes('console.log'));
    expect(inspect(printed, { depth: 4 })).not.toMatch(/NaN|undefined|null/);
  });
});
