// What is shown and downloaded is one result, and no work is lost without a question.
import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { samplePhoto } from '../../../ts/samples/index.js';
import {
  BROWSERS,
  choose,
  chooseSegment,
  cube,
  download,
  drag,
  file,
  holed,
  idle,
  kept,
  offer,
  pick,
  pixel,
  reload,
  run,
  text,
  unfold,
  useStudio,
} from '../harness.js';

const canDownload = (page) =>
  page.$eval('#download', ({ ariaDisabled, hidden }) => ariaDisabled === 'false' && !hidden);
const valuesOf = async (page) => (await read(await download(page))).data;

async function decline(page) {
  await page.click('#confirm-decline');
  await page.waitForFunction(() => !document.getElementById('confirm').open);
}

/** A photo with a green blot, which is marked. Nothing is mended until it is asked for. */
async function markedPhoto(page) {
  const photo = samplePhoto({ size: [40, 56] });
  for (let row = 10; row < 16; row++)
    for (let column = 20; column < 30; column++) photo.data.set([0, 255, 0], 3 * (56 * row + column));
  await pick(page, await file('photo.png', photo));
  await page.click('#live');
  await chooseSegment(page, 'Rectangle');
  await drag(page, [10, 20], [15, 29]);
  expect(await text(page, '#tally')).toMatch(/^60 pixels marked/);
  return photo;
}

for (const [name, browser] of BROWSERS) {
  describe.skipIf(browser.skip)(`work in the studio, in ${name}`, () => {
    const openStudio = useStudio(browser);

    test('a result is downloaded only while it answers the options, the marks and the missing values', async () => {
      const page = await openStudio();
      const input = holed(cube([16, 14, 6]));
      input.data[1] = -9999;
      await pick(page, await file('cube.npy', input));
      await chooseSegment(page, 'Fast');
      await run(page);
      const fast = (await complete(input, { effort: 'fast' })).data;
      const expectStale = async (status) =>
        expect([await text(page, '#run-status'), await canDownload(page)]).toEqual([status, false]);

      await chooseSegment(page, 'Balanced');
      await expectStale('The options have changed.');
      expect([await text(page, '#after-title'), await page.isVisible('#stale')]).toEqual(['Earlier result', true]);
      await chooseSegment(page, 'Fast');
      expect(await valuesOf(page)).toEqual(fast);

      // A stray dab, which is rubbed out again.
      await chooseSegment(page, 'Brush');
      await drag(page, [8, 7], [8, 7]);
      await expectStale('The marks have changed.');
      await chooseSegment(page, 'Eraser');
      await drag(page, [8, 7], [8, 7]);
      expect(await valuesOf(page)).toEqual(fast);

      await chooseSegment(page, 'Brush');
      await drag(page, [4, 4], [4, 4]);
      const marked = /\d+ values marked/.exec(await text(page, '#tally'))[0];
      await page.click('#zeros-missing');
      await idle(page);
      await chooseSegment(page, 'Balanced');
      await expectStale('The choices for the file have changed.');
      expect(await text(page, '#tally')).toContain(marked);
      await reload(page);
      await page.click('#put-back');
      await page.waitForSelector('#saving');
      expect(await valuesOf(page)).toEqual(fast);
      await page.click('#undo');
      expect(await text(page, '#tally')).toContain(marked);
    });

    test("a test's estimates have a name of their own, and each task finds its result again", async () => {
      const page = await openStudio();
      const input = holed(cube([16, 14, 6]));
      await pick(page, await file('cube.npy', input));
      await chooseSegment(page, 'Fast');
      await run(page);
      const changedReadings = ({ data }) => data.filter((value, at) => Math.abs(value - input.data[at]) > 0).length;

      await chooseSegment(page, 'Test the method');
      await choose(page, '#pattern', 'random');
      await run(page);
      expect(await text(page, '#save-notes')).toMatch(/^This is a test/);
      const trial = await download(page);
      expect(trial.name).toBe('cube-test.npy');
      expect(await text(page, '#tally')).toContain(`${changedReadings(await read(trial))} values hidden`);

      await reload(page);
      await chooseSegment(page, 'Fill the gaps');
      const real = await download(page);
      expect([real.name, changedReadings(await read(real))]).toEqual(['cube-completed.npy', 0]);
      await chooseSegment(page, 'Test the method');
      expect((await download(page)).bytes).toEqual(trial.bytes);
    });

    test('marks and a result outlast a reload, Back, a failed open and a question that is declined', async () => {
      const page = await openStudio();
      const photo = await markedPhoto(page);
      await reload(page);
      expect(await text(page, '#tally')).toMatch(/^60 pixels marked/);
      await run(page);
      const shown = await pixel(page, 'after', 12, 25);
      // The line between before and after hides none of the mended part.
      expect(Number(await page.$eval('#divider', ({ ariaValueNow }) => ariaValueNow))).toBeLessThan((100 * 20) / 56);

      await offer(page, { name: 'scan.bmp', bytes: Buffer.from('BM and no more') });
      expect(await text(page, '#error')).toMatch(/photos \(JPEG.*clips \(MP4/s);
      const [banner, tools] = await page.$$eval('#error, #tools', (all) =>
        all.map((one) => one.getBoundingClientRect().toJSON()),
      );
      expect(tools.top).toBeGreaterThan(banner.bottom);
      await offer(page, await file('cube.npy', cube()));
      expect(await text(page, '#confirm-text')).toMatch(
        /photo\.png: your marks and a result that you have not downloaded/,
      );
      await decline(page);

      await page.evaluate(() => history.back());
      await page.click('.sample[name=weather]');
      await page.waitForSelector('#confirm');
      await decline(page);
      await kept(page);
      await page.reload();
      await page.click('.resume');
      await page.waitForSelector('#saving');
      const mended = await valuesOf(page);
      expect([...mended.subarray(3 * (56 * 12 + 25)).slice(0, 3)]).toEqual(shown);
      expect(shown[1]).toBeLessThan(200);
      expect(mended.subarray(0, 3 * 56 * 10)).toEqual(photo.data.subarray(0, 3 * 56 * 10));
      await page.click('#undo');
      expect(await text(page, '#tally')).toBe('');
    });

    test('work can be cleared, and then nothing of it is left on the device', async () => {
      const page = await openStudio();
      await markedPhoto(page);
      const stored = () =>
        page.evaluate(async () => {
          const settled = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
          const database = await settled(indexedDB.open('dtnn-studio'));
          return settled(database.transaction('work').objectStore('work').count());
        });
      await kept(page);
      expect(await text(page, '#kept')).toContain('on this device');
      expect(await stored()).toBeGreaterThan(0);
      await page.click('#clear-work');
      await page.click('#confirm-accept');
      await expect.poll(stored, { timeout: 30_000 }).toBe(0);
      await page.reload();
      await page.waitForSelector('.sample');
      expect([await page.isVisible('#kept-work'), await page.isVisible('#workspace')]).toEqual([false, false]);
    });

    test('a method is not carried to the next file, and warns of columns in mixed units', async () => {
      const page = await openStudio();
      await pick(page, await file('cube.npy', holed(cube([16, 14, 6]))));
      await unfold(page, '#more-options');
      await choose(page, '#method', 'dtnn');
      expect(await text(page, '#method-warning')).toBe('');
      const data = Float64Array.from(
        { length: 200 },
        (_, at) => (at % 2 ? 1e5 : 0) + (at % 2 ? 900 : 1) * Math.sin(at / 9),
      );
      const log = { data: data.with(50, NaN), shape: [100, 2] };
      await pick(page, await file('log.npy', log));
      await run(page);
      expect((await valuesOf(page))[50]).toBeCloseTo(data[50], 1);
      await choose(page, '#method', 'dtnn');
      expect(await text(page, '#method-warning')).toMatch(/in one unit/);
    });

    test('photos that are picked together become a clip only if the user says so', async () => {
      const page = await openStudio();
      const photos = await Promise.all(['a.png', 'b.png'].map((each) => file(each, samplePhoto({ size: [16, 16] }))));
      await offer(page, photos);
      await decline(page);
      expect(await page.isVisible('#workspace')).toBe(false);
      await pick(page, photos);
      expect(await text(page, '#source-size')).toBe('16 × 16 pixels, 2 frames');
    });
  });
}

describe.skipIf(BROWSERS[0][1].skip)('work in the studio', () => {
  const openStudio = useStudio();

  test('a double click starts one run, and does not cancel it', async () => {
    const page = await openStudio();
    await pick(page, await file('cube.npy', holed(cube())));
    await page.dblclick('#run');
    await page.waitForSelector('#saving');
    expect((await valuesOf(page)).some(Number.isNaN)).toBe(false);
  });

  test('two tabs keep their own work', async () => {
    const page = await openStudio();
    await markedPhoto(page);
    await kept(page);
    const other = await page.context().newPage();
    await other.goto(page.url());
    await pick(other, await file('cube.npy', cube()));
    await Promise.all([other, page].map(reload));
    expect([await text(other, '#source-name'), await text(page, '#source-name')]).toEqual(['cube.npy', 'photo.png']);
    expect(await text(page, '#tally')).toMatch(/^60 pixels marked/);
  });

  test('where the storage is full, the page says so and the browser asks before it is left', async () => {
    const page = await openStudio();
    await page.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException('Full', 'QuotaExceededError');
      };
    });
    await markedPhoto(page);
    await page.getByText('could not keep your work').waitFor();
    const asked = page.waitForEvent('dialog');
    await page.evaluate(() => void setTimeout(() => location.reload()));
    const dialog = await asked;
    await dialog.dismiss();
    expect(dialog.type()).toBe('beforeunload');
    await run(page);
    expect((await valuesOf(page))[3 * (56 * 12 + 25) + 1]).toBeLessThan(200);
  });

  test('a phone has the advice and the tools with the picture, upright and sideways', async () => {
    const page = await openStudio({ viewport: { width: 390, height: 720 }, hasTouch: true, isMobile: true });
    await pick(page, await file('photo.png', samplePhoto({ size: [40, 56] })));
    const box = (selector) => page.locator(selector).boundingBox();
    expect((await box('#viewer-advice')).y).toBeLessThan((await box('#surface')).y);
    expect((await box('#undo')).width).toBeGreaterThanOrEqual(44);
    await page.setViewportSize({ width: 720, height: 390 });
    const [picture, button] = [await box('#surface'), await box('#run')];
    expect(picture.height).toBeGreaterThan(300);
    expect(Math.max(picture.y + picture.height, button.y + button.height)).toBeLessThanOrEqual(390);
  });
});
