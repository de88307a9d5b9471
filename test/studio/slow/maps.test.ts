import { read } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { BROWSERS, choose, chooseSegment, download, idle, pick, placeOf, run, text, useStudio } from '../harness.js';
import { COLUMNS, DAYS, LAND, READINGS, ROWS, seaFile, TRUTH } from '../maps.js';

for (const [name, browser] of BROWSERS) {
  describe.skipIf(browser.skip)(`maps in the studio, in ${name}`, () => {
    const openStudio = useStudio(browser);

    test("a file's own land stays empty, the sea under a lasting cloud is filled, and units and dates are shown", async () => {
      const page = await openStudio();
      await pick(page, seaFile());
      expect(await text(page, '#source-notes')).toContain('Land is taken from its variable “mask”.');
      expect(await text(page, '#scale-ticks span:last-child')).toMatch(/^\d+(\.\d+)? °C$/);
      await page.fill('#slice-index', '3');
      expect(await text(page, '#transport .slider-value')).toBe('2024-02-29');
      // North is at the top, so this is row 2.
      await page.mouse.click(...(await placeOf(page, ROWS - 1 - 2, 10)));
      expect(await text(page, '#reading')).toBe('17.3 °C');

      await run(page);
      const { data } = await read(await download(page), { variable: 'sst' });
      expect(data.map(Number.isNaN)).toEqual(LAND);
      expect(data.map((value, at) => (Number.isNaN(READINGS[at]) ? NaN : value))).toEqual(READINGS);
      expect(data.filter((value, at) => Math.abs(value - TRUTH[at]) > 0.3)).toHaveLength(0);
    });

    test('a test of whole dates hides days, not longitudes', async () => {
      const page = await openStudio();
      await pick(page, seaFile());
      await chooseSegment(page, 'Test the method');
      await choose(page, '#pattern', { label: 'Whole dates' });
      await page.fill('#rate', '25');
      await idle(page);
      await run(page);
      const { data } = await read(await download(page), { variable: 'sst' });
      const isChanged = (at) => !Number.isNaN(READINGS[at]) && data[at] !== READINGS[at];
      const changed = [...data.keys()].filter(isChanged);
      expect(new Set(changed.map((at) => Math.floor(at / ROWS / COLUMNS))).size).toBe(DAYS / 4);
      expect(new Set(changed.map((at) => at % COLUMNS)).size).toBe(COLUMNS);
    });
  });
}
