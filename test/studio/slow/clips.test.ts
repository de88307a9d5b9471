import { read } from 'dtnn/io';
import { describe, expect, test } from 'vitest';
import { sampleVideo } from '../../../ts/samples/index.js';
import { CHROMIUM } from '../../browser/launch.js';
import { bytesOfVideo, FFMPEG, framesOf, pannedScene, probe, remuxed, rmse } from '../clips.js';
import { choose, chooseSegment, download, drag, file, pick, pixel, run, text, useStudio } from '../harness.js';

describe.skipIf(CHROMIUM.skip || FFMPEG.skip)('clips in the studio', () => {
  const openStudio = useStudio();
  const clean = pannedScene();
  const logo = clean.entriesIn([8, 15], [20, 31]);
  const elsewhere = clean.entriesIn([20, 47], [0, 63]);

  async function mend(page) {
    await chooseSegment(page, 'Rectangle');
    await drag(page, [6, 18], [17, 33]);
    await chooseSegment(page, 'Fast');
    await run(page);
  }

  test('an MP4 keeps its timing and its sound, which is converted for another container', async () => {
    const input = bytesOfVideo('clip.mp4', clean.spoiled(logo), ['-c:v', 'libx264', '-crf', '8', '-c:a', 'aac']);
    const page = await openStudio();
    await pick(page, input);
    await mend(page);
    const saved = await download(page);
    expect([saved.name, probe(saved)]).toEqual(['clip-completed.mp4', probe(input)]);
    expect(rmse(framesOf(saved), clean.data, logo)).toBeLessThan(20);
    expect(rmse(framesOf(saved), framesOf(input), elsewhere)).toBeLessThan(4);

    await choose(page, '#save-format', 'webm');
    expect(probe(await download(page))).toMatchObject({ times: probe(input).times, sound: ['opus'] });
    expect(await text(page, '#save-notes')).toContain('as is the sound');
    await choose(page, '#save-format', 'png');
    expect((await download(page)).name).toBe('clip-completed.zip');
  });

  test('a clip that was filmed on its side stands upright', async () => {
    const input = remuxed(bytesOfVideo('side.mp4', clean.spoiled(logo)), ['-metadata:s:v', 'rotate=90']);
    const page = await openStudio();
    await pick(page, input);
    expect(await text(page, '#source-size')).toBe('48 × 64 pixels, 8 frames');
    // Turned anticlockwise, the logo's middle at (12, 26) is at (63 - 26, 12).
    expect(Math.max(...(await pixel(page, 'before', 37, 12)))).toBeLessThan(40);
  });

  test('a GIF comes back as one, with the exact colours of what was not painted', async () => {
    const palette = 'split[a][b];[a]palettegen=max_colors=200[p];[b][p]paletteuse';
    const input = bytesOfVideo('loop.gif', clean.spoiled(logo), ['-vf', palette]);
    const page = await openStudio();
    await pick(page, input);
    await mend(page);
    const saved = await download(page);
    expect([saved.name, probe(saved)]).toEqual(['loop-completed.gif', probe(input)]);
    expect(rmse(framesOf(saved), framesOf(input), elsewhere)).toBe(0);
    expect(rmse(framesOf(saved), clean.data, logo)).toBeLessThan(20);
  });

  test('a Y4M file downloads as a video, at its own rate', async () => {
    const grey = sampleVideo({ shape: [48, 64, 4] });
    const { bytes } = await file('boat.y4m', grey);
    const input = {
      name: 'boat.y4m',
      bytes: Buffer.from(Buffer.from(bytes).toString('latin1').replace('F25:1', 'F20:1'), 'latin1'),
    };
    const page = await openStudio();
    await pick(page, input);
    await mend(page);
    expect((await read(await download(page))).shape).toEqual(grey.shape);
    await choose(page, '#save-format', 'webm');
    const saved = await download(page);
    expect(probe(saved).times).toEqual([0, 5, 10, 15]);
    expect(
      rmse(
        framesOf(saved),
        framesOf(input),
        elsewhere.filter((at) => at < 3 * grey.data.length),
      ),
    ).toBeLessThan(4);
  });

  test('what the browser cannot do is said, with the command that can', async () => {
    const page = await openStudio();
    await pick(page, bytesOfVideo('old one;.mp4', clean.data, ['-c:v', 'mpeg4']));
    expect(await text(page, '#error-detail')).toContain('This browser cannot decode');
    expect(await text(page, '#error code')).toBe('dtnn complete input.mp4 --mask mask.png -o mended.mp4');

    for (const name of ['cut.mp4', 'cut.gif']) {
      const { bytes } = bytesOfVideo(name, clean.data);
      await pick(page, { name, bytes: bytes.subarray(0, bytes.length / 2) });
      expect(await text(page, '#error-detail')).toContain('cut short');
    }

    await pick(page, bytesOfVideo('clip.webm', clean.data));
    await mend(page);
    for (const worker of page.workers())
      await worker.evaluate(() => delete globalThis.VideoEncoder).catch(() => undefined);
    await page.click('#download');
    await page.getByText('This browser cannot encode WebM video of 64 × 48.').waitFor();
  });
});
