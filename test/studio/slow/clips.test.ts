import { complete } from 'dtnn';
import { read } from 'dtnn/io';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { sampleVideo } from '../../../ts/samples/index.js';
import { CHROMIUM } from '../../browser/launch.js';
import { bytesOfVideo, FFMPEG, framesOf, pannedScene, pitchOf, probe, remuxed, rmse, subtitled } from '../clips.js';
import {
  BROWSERS,
  choose,
  chooseSegment,
  download,
  drag,
  file,
  idle,
  outcome,
  pick,
  pixel,
  reload,
  run,
  text,
  unfold,
  useStudio,
} from '../harness.js';

const clean = pannedScene();
const logo = clean.entriesIn([8, 15], [20, 31]);
const elsewhere = clean.entriesIn([20, 47], [0, 63]);
const H264 = ['-c:v', 'libx264', '-crf', '8'];

/** Each has room for the stream of these clips, and only the first for a whole one. */
const PATHS = [
  ['held whole', {}],
  ['streamed', { gigabytes: 0.002 }],
];

async function mark(page, from = [6, 18], to = [17, 33]) {
  await chooseSegment(page, 'Rectangle');
  await drag(page, from, to);
  await chooseSegment(page, 'Fast');
}

async function mend(page, ...corners) {
  await mark(page, ...corners);
  await run(page);
}

async function showFrame(page, index) {
  await page.fill('#slice-index', String(index));
  await page.waitForFunction(() => document.getElementById('surface').ariaBusy !== 'true');
}

/** Without loss, one after another. */
async function savedFrames(page) {
  await choose(page, '#save-format', 'png');
  const archive = Object.entries(unzipSync((await download(page)).bytes));
  const pictures = await Promise.all(archive.map(([name, bytes]) => read({ name, bytes })));
  return Buffer.concat(pictures.map(({ data }) => data));
}

for (const [name, browser] of BROWSERS) {
  describe.skipIf(browser.skip || FFMPEG.skip)(`clips in the studio, in ${name}`, () => {
    const openStudio = useStudio(browser);

    test.each(PATHS)(
      'an MKV that is %s keeps both its sounds, and says beforehand what it loses',
      async (_, device) => {
        const second = '-filter_complex sine=f=880:d=0.6,asetpts=PTS+0.2/TB[high] -map 0 -map 1 -map [high] -c:a aac';
        const languages = '-metadata:s:a:0 language=eng -metadata:s:a:1 language=deu';
        const sounds = `${second} ${languages}`.split(' ');
        const input = subtitled(bytesOfVideo('film.mkv', clean.spoiled(logo), [...H264, ...sounds]), 'srt');
        const page = await openStudio(device);
        await pick(page, input);
        await mend(page);
        expect(await text(page, '#save-notes')).toMatch(/lacks your file's subtitles\..*lacks your file's chapters/);
        const saved = await download(page);
        expect([saved.name, saved.warning, probe(saved)]).toEqual(['film-completed.mkv', undefined, probe(input)]);
        expect(rmse(framesOf(saved), clean.data, logo)).toBeLessThan(20);
        expect(rmse(framesOf(saved), framesOf(input), elsewhere)).toBeLessThan(4);

        await choose(page, '#save-format', 'webm');
        expect(await text(page, '#save-notes')).toContain('compressed anew, at a high quality, as is the sound.');
        const converted = await download(page);
        expect(probe(converted)).toMatchObject({ times: probe(input).times, sound: ['opus', 'opus'] });
        expect([0, 1].map((track) => Math.round(pitchOf(converted, track) / 20))).toEqual([22, 44]);
      },
    );

    test('a clip of several windows is mended on every frame and on one, and downloads as it is shown', async () => {
      const long = pannedScene(100);
      const [everywhere, once] = [long.entriesIn([8, 15], [20, 31]), long.entriesIn([30, 37], [40, 47], 90)];
      const input = bytesOfVideo('long.mp4', long.spoiled([...everywhere, ...once]), [...H264, '-g', '25']);
      const page = await openStudio({ gigabytes: 0.01 });
      await pick(page, input);
      expect(await text(page, '#streamed')).toMatch(/“Test the method”, the uncertainty .* room for 27 frames/);
      expect(await page.isVisible('#tasks')).toBe(false);
      await mark(page);
      await showFrame(page, 90);
      expect(Math.max(...(await pixel(page, 'before', 34, 44)))).toBeLessThan(20);
      await page.click('#brush-through');
      await drag(page, [28, 38], [39, 49]);
      expect(await text(page, '#tally')).toContain('19,344 pixels marked');

      await page.$eval('#run', (button) => [button.click(), button.click()].length);
      expect(await outcome(page)).toBe('Cancelled.');
      await run(page);
      await reload(page);
      expect(await text(page, '#result-summary')).toContain('19,344 pixels mended');
      const frames = await savedFrames(page);
      expect(frames).toHaveLength(long.data.length);
      for (const entries of [everywhere, once]) expect(rmse(frames, long.data, entries)).toBeLessThan(12);

      for (const frame of [90, 89, 3]) {
        await showFrame(page, frame);
        const saved = (row, column) => [...frames.subarray(3 * (64 * (48 * frame + row) + column)).subarray(0, 3)];
        expect(await pixel(page, 'after', 12, 26)).toEqual(saved(12, 26));
        expect(await pixel(page, frame === 90 ? 'after' : 'before', 34, 44)).toEqual(saved(34, 44));
      }

      await choose(page, '#save-format', 'mp4');
      await page.evaluate(() => ['download', 'run'].forEach((id) => document.getElementById(id).click()));
      await page.waitForSelector('#download');
      const saved = await download(page);
      expect([saved.name, probe(saved)]).toEqual(['long-completed.mp4', probe(input)]);
      expect(rmse(framesOf(saved), frames, [...frames.keys()])).toBeLessThan(4);
    });

    test('the stream takes the surroundings of a mark from their place in a wide frame', async () => {
      const size = [48, 480];
      const scene = pannedScene(8, size);
      const hole = scene.entriesIn([9, 14], [245, 250]);
      const page = await openStudio({ gigabytes: 0.01 });
      await pick(page, bytesOfVideo('wide.mp4', scene.spoiled(hole), H264, size));
      expect(await text(page, '#streamed')).toContain('room for 3 frames');
      await mend(page, [7, 243], [16, 252]);
      expect(rmse(await savedFrames(page), scene.data, hole)).toBeLessThan(12);
    });

    test('a short clip can be tested, and the test does not pass for the repair', async () => {
      const input = bytesOfVideo('clip.mp4', clean.spoiled(logo), H264);
      const page = await openStudio();
      await pick(page, input);
      expect(await text(page, '#streamed')).toBe('');
      await mend(page);
      const repaired = await savedFrames(page);

      await chooseSegment(page, 'Test the method');
      await drag(page, [30, 30], [37, 41]);
      await run(page);
      await reload(page);
      const tested = await savedFrames(page);
      const hidden = clean.entriesIn([30, 37], [30, 41]);
      const told = Number(/off by about ([\d.]+)/.exec(await text(page, '#errors'))[1]);
      expect(told).toBeGreaterThan(0);
      expect(Math.abs(rmse(tested, repaired, hidden) - told)).toBeLessThan(0.2);
      expect(rmse(tested, repaired, clean.entriesIn([38, 47], [0, 63]))).toBe(0);
      await choose(page, '#save-format', 'mp4');
      expect(await text(page, '#save-notes')).toContain('This is a test');
      const saved = await download(page);
      expect([saved.name, probe(saved)]).toEqual(['clip-test.mp4', probe(input)]);

      await chooseSegment(page, 'Repair');
      expect((await download(page)).name).toBe('clip-completed.mp4');
      expect(await savedFrames(page)).toEqual(repaired);
    });

    test('a short clip has the uncertainty, the other methods, and an unrounded download', async () => {
      const page = await openStudio();
      await pick(page, bytesOfVideo('clip.webm', clean.spoiled(logo), ['-crf', '8']));
      await mend(page);
      await chooseSegment(page, 'Uncertainty');
      expect(await text(page, '#before-title')).toContain('How far off it may be');
      expect(await pixel(page, 'before', 12, 26)).not.toEqual(await pixel(page, 'before', 40, 50));

      await unfold(page, '#more-options');
      await choose(page, '#method', 'halrtc');
      await run(page);
      await choose(page, '#save-format', 'npy');
      const { data, shape } = await read(await download(page));
      expect(shape).toEqual([48, 64, 8, 3]);
      const isMarked = (pixel) => pixel >> 6 >= 6 && pixel >> 6 <= 17 && pixel % 64 >= 18 && pixel % 64 <= 33;
      const observed = Float32Array.from(data, (value, at) => (isMarked(Math.floor(at / 24)) ? NaN : value));
      const expected = await complete({ data: observed, shape }, { method: 'halrtc' });
      expect(rmse(data, expected.data, [...data.keys()])).toBeLessThan(1e-3);
    });

    test('strong colours come back as they were', async () => {
      const colours = [
        [200, 40, 40],
        [40, 200, 40],
        [40, 40, 200],
        [128, 128, 128],
      ];
      const bars = clean.data.map((_, at) => colours[(Math.floor(at / 3) % 64) >> 4][at % 3]);
      const middles = [8, 24, 40, 56].flatMap((column) => clean.entriesIn([30, 30], [column, column]));
      const page = await openStudio();
      await pick(page, bytesOfVideo('bars.mp4', bars, H264));
      await mend(page, [2, 2], [4, 4]);
      for (const format of ['mp4', 'webm']) {
        await choose(page, '#save-format', format);
        expect(rmse(framesOf(await download(page)), bars, middles)).toBeLessThan(3);
      }
    });

    test('a cut file says so, and gives the frames that it has', async () => {
      const scene = pannedScene(30);
      const page = await openStudio();
      for (const [name, ...args] of [['cut.webm'], ['cut.mp4', ...H264, '-bf', '0', '-movflags', 'faststart']]) {
        const { bytes } = bytesOfVideo(name, scene.data, args);
        const input = { name, bytes: bytes.subarray(0, 0.7 * bytes.length) };
        await pick(page, input);
        expect(await text(page, '#source-notes')).toMatch(/cut short: only the first [12]\.\d s of 3\.0 s are there/);
      }
      const count = Number(/(\d+) frames/.exec(await text(page, '#source-size'))[1]);
      await mend(page);
      expect(await text(page, '#save-notes')).toContain('cut short');
      const frames = framesOf(await download(page));
      expect(frames).toHaveLength(count * 48 * 64 * 3);
      expect(rmse(frames, scene.data, [...frames.keys()])).toBeLessThan(8);
    });

    test.each([
      ['held whole', {}],
      ['streamed', { gigabytes: 0.01 }],
    ])('a logo on a GIF that is %s gives way to the scene, in the same ordered dither', async (_, device) => {
      const size = [96, 128];
      const scene = pannedScene(24, size);
      const hole = scene.entriesIn([40, 63], [50, 73]);
      const gifOf = (frames) =>
        bytesOfVideo('loop.gif', frames, ['-vf', 'format=yuv444p', '-sws_dither', 'bayer'], size);
      const [input, wanted] = [gifOf(scene.spoiled(hole)), framesOf(gifOf(scene.data))];
      const page = await openStudio(device);
      await pick(page, input);
      await mend(page, [38, 48], [65, 75]);
      const saved = await download(page);
      const frames = framesOf(saved);
      expect([saved.name, probe(saved)]).toEqual(['loop-completed.gif', probe(input)]);
      expect(rmse(frames, framesOf(input), scene.entriesIn([0, 37], [0, 127]))).toBe(0);
      expect(hole.filter((at) => frames[at] === wanted[at]).length / hole.length).toBeGreaterThan(0.8);
    });
  });
}

describe.skipIf(CHROMIUM.skip || FFMPEG.skip)('other clips in the studio', () => {
  const openStudio = useStudio();

  test('a MOV comes back as one, and says that it lacks a sound which the browser cannot read', async () => {
    const sounds = '-map 0 -map 1 -map 1 -c:a:0 pcm_s16le -c:a:1 alac'.split(' ');
    const input = bytesOfVideo('take.mov', clean.spoiled(logo), [...H264, ...sounds]);
    const page = await openStudio();
    await pick(page, input);
    await mend(page);
    expect(await text(page, '#save-notes')).toContain('It lacks 1 of 2 sound tracks');
    const saved = await download(page);
    expect([saved.name, probe(saved).sound, Math.round(pitchOf(saved, 0) / 20)]).toEqual([
      'take-completed.mov',
      ['pcm_s16le'],
      22,
    ]);
  });

  test.each(PATHS)('a GIF that is %s keeps its unpainted colours and its transparent parts', async (_, device) => {
    const clear = "format=rgba,geq=r='r(X,Y)':g='g(X,Y)':b='b(X,Y)':a='255*gt(X,N)'";
    const palette = 'split[a][b];[a]palettegen=max_colors=200[p];[b][p]paletteuse';
    const input = bytesOfVideo('loop.gif', clean.spoiled(logo), ['-vf', `${clear},${palette}`]);
    const page = await openStudio(device);
    await pick(page, input);
    await mend(page);
    const saved = await download(page);
    const opacities = (gif) => framesOf(gif, { pixels: 'rgba' }).filter((_, at) => at % 4 === 3);
    expect([opacities(saved), opacities(input).includes(0)]).toEqual([opacities(input), true]);
    expect(rmse(framesOf(saved), framesOf(input), clean.entriesIn([20, 47], [8, 63]))).toBe(0);
    expect(rmse(framesOf(saved), clean.data, logo)).toBeLessThan(20);
  });

  test.each(PATHS)('a mask is for every frame of a clip that is %s', async (_, device) => {
    const page = await openStudio(device);
    await pick(page, bytesOfVideo('clip.webm', clean.spoiled(logo), ['-crf', '8']));
    const isNear = new Set(clean.entriesIn([6, 17], [18, 33], 0));
    const mask = Uint8Array.from({ length: 48 * 64 }, (_, at) => (isNear.has(3 * at) ? 0 : 255));
    await pick(page, await file('mask.png', { data: mask, shape: [48, 64] }), '#mask-files');
    await chooseSegment(page, 'Fast');
    await run(page);
    expect(rmse(framesOf(await download(page)), clean.data, logo)).toBeLessThan(20);
  });

  test('a short clip takes a mask with a frame for each of its own', async () => {
    const blot = clean.entriesIn([8, 15], [20, 31], 3);
    const page = await openStudio();
    await pick(page, bytesOfVideo('clip.mp4', clean.spoiled(blot), H264));
    const isNear = new Set(clean.entriesIn([6, 17], [18, 33], 3));
    const data = Uint8Array.from({ length: 48 * 64 * 8 }, (_, at) => !isNear.has(3 * ((at % 8) * 48 * 64 + (at >> 3))));
    await pick(page, await file('mask.npy', { data, shape: [48, 64, 8] }), '#mask-files');
    await chooseSegment(page, 'Fast');
    await run(page);
    expect(await text(page, '#result-summary')).toMatch(/^192 pixels mended/);
    expect(rmse(await savedFrames(page), clean.data, blot)).toBeLessThan(12);
  });

  test('a short clip takes a value that marks its gaps', async () => {
    const page = await openStudio();
    const exact = ['-filter_complex', 'split[a][b];[a]palettegen[colours];[b][colours]paletteuse=dither=none'];
    await pick(page, bytesOfVideo('loop.gif', clean.spoiled(logo), exact));
    await unfold(page, '#about');
    await page.fill('#missing', '0');
    await page.$eval('#missing', (field) => field.blur());
    await idle(page);
    await chooseSegment(page, 'Fast');
    await run(page);
    expect(rmse(await savedFrames(page), clean.data, logo)).toBeLessThan(20);
  });

  test('a clip that was filmed on its side stands upright', async () => {
    const input = remuxed(bytesOfVideo('side.mp4', clean.spoiled(logo)), ['-metadata:s:v', 'rotate=90']);
    const page = await openStudio();
    await pick(page, input);
    expect(await text(page, '#source-size')).toBe('48 × 64 pixels, 8 frames');
    // Turned anticlockwise, the logo's middle at (12, 26) is at (63 - 26, 12).
    expect(Math.max(...(await pixel(page, 'before', 37, 12)))).toBeLessThan(40);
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

    for (const worker of page.workers())
      await worker.evaluate(() => delete globalThis.VideoEncoder).catch(() => undefined);
    await pick(page, bytesOfVideo('clip.webm', clean.data));
    await mend(page);
    const refusal = 'This browser cannot encode WebM video of 64 × 48.';
    expect(await text(page, '#save-notes')).toContain(refusal);
    await page.click('#download');
    await page.locator('#error').getByText(refusal).waitFor();
  });
});
