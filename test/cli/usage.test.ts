import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { expectRefusal, holed, test } from './harness.js';

describe.concurrent('usage', () => {
  test('--version prints the version of the package', async ({ folder }) => {
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await folder.run('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  });

  test('no command is bad usage, and lists the commands', async ({ folder }) => {
    expectRefusal(await folder.run(''), 2, /complete .*info .*convert .*evaluate .*demo /s);
  });

  test.for(['complete', 'fit', 'info', 'convert', 'evaluate', 'paper', 'demo'])(
    'the help of %s has examples, and the manual has each of its flags',
    async (command, { folder }) => {
      const { status, stdout } = await folder.run(`help ${command}`);
      expect(status).toBe(0);
      expect(stdout).toMatch(new RegExp(`Examples:\n.*\n  dtnn ${command}`));
      const documented = readFileSync('docs/cli.md', 'utf8').match(/--[a-z-]+/g);
      expect(documented).toEqual(expect.arrayContaining(stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)));
    },
  );

  test.for([
    ['compleet in.npy', /Did you mean complete/],
    ['complete in.npy', /--output/],
    ['complete in.npy -o out.npy --sead 1', /Did you mean --seed/],
    ['complete in.npy -o out.npy --seed 1.5', /--seed.*whole number/],
    ['complete in.npy -o out.npy --bounds 5', /--bounds.*two numbers/],
    ['complete in.npy -o out.npy --solver exact', /--solver is for --method dtnn, not for auto/],
    ['complete in.npy -o out.npy --method dtnn --max-iterations -1', /--max-iterations/],
    ['complete in.npy -o out.npy --method dtnn --overlap 4', /--overlap .* --tile/],
    ['complete in.npy -o out.npy --invert-mask', /--invert-mask needs --mask/],
    ['complete in.npy -o - --json', /standard output/],
    ['complete in.npy -o out.png --dtype float32', /cannot store float32/],
    ['evaluate in.npy --rate 30', /--rate.*30%/],
  ])('"%s" is bad usage', async ([line, message], { folder }) => {
    await folder.save('in.npy', holed);
    expectRefusal(await folder.run(line), 2, message);
    expect(folder.list()).toEqual(['in.npy']);
  });
});
