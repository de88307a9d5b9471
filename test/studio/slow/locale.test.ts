import { describe, expect, test } from 'vitest';
import { CHROMIUM } from '../../browser/launch.js';
import { useStudio } from '../harness.js';

describe.skipIf(CHROMIUM.skip)('where the system gives no language tag', () => {
  const openStudio = useStudio();

  test.each(['C', 'en-US@posix'])('the studio starts under %s', async (language) => {
    const page = await openStudio();
    await page.addInitScript((value) => Object.defineProperty(navigator, 'language', { value }), language);
    await page.reload();
    expect(await page.evaluate(() => navigator.language)).toBe(language);
    await page.locator('.sample').first().waitFor();
  });
});
