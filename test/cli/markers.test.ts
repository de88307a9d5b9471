import { expect } from 'vitest';
import { test } from './harness.js';

test('info names the markers in a table, and --missing takes each of them', async ({ folder }) => {
  folder.put('in.csv', 'rain\n0\n-9999\n0\n-6999\n2.5\n-9999\n');
  const { stderr } = await folder.run('info in.csv');
  expect(stderr).toContain('add --missing -9999 --missing -6999.');
  expect(stderr).not.toContain('--missing 0');
  const { stdout } = await folder.run('info in.csv --missing -9999 --missing -6999 --json');
  expect(JSON.parse(stdout)).toMatchObject({ missing: 3, range: [0, 2.5], suggestedMissing: null });
});
