import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../ts/base/random.js';
import { gapsOn, markedOnEach, markFrames } from '../../ts/studio/data/frame-marks.js';
import { DAMAGED, flipEdit, gapsOf, IN_FILE, withoutCauses } from '../../ts/studio/data/gaps.js';
import { haveSameGaps } from '../../ts/studio/data/inputs.js';
import { BlobWriter } from '../../ts/studio/engine/clips/blob-writer.js';
import { contentsOf } from '../../ts/studio/engine/clips/container.js';
import { findOffsets } from '../../ts/studio/engine/clips/dither.js';
import { mendStreamed } from '../../ts/studio/actions/mend-footage.js';
import { Mending } from '../../ts/studio/engine/clips/mending.js';
import { applyPatch } from '../../ts/studio/engine/clips/patches.js';
import { bytesOfVideo, FFMPEG, pannedScene, remuxed, subtitled } from './clips.js';

const marked = (gaps, pixels, how, edit = []) =>
  markFrames(gaps, (take) => pixels.forEach((pixel) => [0, 1, 2].forEach((c) => take(3 * pixel + c))), how, edit);

test('the marks of a video file are those of a dense array, and each stroke can be undone', () => {
  const [frames, pixels] = [4, 6];
  const stroke = fc.record({
    area: fc.subarray([...Array(pixels).keys()]),
    frame: fc.option(fc.nat(frames - 1), { nil: undefined }),
    erases: fc.boolean(),
  });
  const property = fc.property(fc.array(stroke, { maxLength: 8 }), (strokes) => {
    const blank = () => gapsOf(new Float32Array(3 * pixels).fill(NaN, 6, 9));
    const dense = Array.from({ length: frames }, () => blank().causes);
    const shown = (gaps) => dense.map((_, frame) => gapsOn(gaps, frame).causes.slice());
    const [history, edits] = [[], []];
    let gaps = blank();
    for (const { area, frame, erases } of strokes) {
      history.push(shown(gaps));
      edits.push([]);
      gaps = marked(gaps, area, { frame, erases }, edits.at(-1));
      for (const causes of frame === undefined ? dense : [dense[frame]])
        for (const pixel of area)
          if (causes[3 * pixel] !== IN_FILE) causes.fill(erases ? 0 : DAMAGED, 3 * pixel, 3 * pixel + 3);
    }
    expect(shown(gaps)).toEqual(dense);
    expect(markedOnEach(gaps, frames)).toEqual(
      dense.map((causes) => causes.filter((cause) => cause === DAMAGED).length),
    );
    const replayed = edits.reduce(flipEdit, blank());
    expect(haveSameGaps(replayed, gaps)).toBe(true);
    expect(shown(withoutCauses(replayed, DAMAGED))).toEqual(shown(blank()));
    while (edits.length > 0) expect(shown((gaps = flipEdit(gaps, edits.pop())))).toEqual(history.pop());
  });
  fc.assert(property);
});

test('a mark that moves to another frame makes a result stale', () => {
  const [first, second] = [0, 1].map((frame) => marked(gapsOf(new Uint8Array(6)), [1], { frame, erases: false }));
  expect(haveSameGaps(first, second)).toBe(false);
});

describe('mending a video file', () => {
  /** Grey frames that tell what is read of them. */
  function greyReel(height, width, count) {
    const reads = [];
    async function* frames(from) {
      for (let index = from; index < count; index++) {
        const read = (crop) => (
          reads.push({ index, ...crop }),
          new Uint8ClampedArray(4 * crop.height * crop.width).fill(90)
        );
        yield { index, read };
      }
    }
    return { reads, frames, file: { name: 'film.mp4' }, footage: { height, width, times: Array(count).fill({}) } };
  }
  globalThis.navigator ??= {};

  test('reads only the surroundings of a mark, and changes only the mark', async () => {
    const reel = greyReel(4, 1000, 10_000);
    const gaps = marked(gapsOf(new Uint8Array(3 * 4 * 1000)), [1500, 1501], { frame: 5000, erases: false });
    const { patches, report } = await mendStreamed(new Mending(reel, gaps), { effort: 'fast' });
    expect([reel.reads.length, reel.reads[0], report.filled]).toEqual([
      129,
      { index: 4936, top: 0, left: 340, height: 4, width: 322 },
      6,
    ]);
    for (const frame of [0, 4999, 5000, 5001, 9999]) {
      const pixels = new Float32Array(3 * 4 * 1000);
      await applyPatch(patches, frame, pixels, 3);
      expect(pixels).toEqual(new Float32Array(pixels.length).fill(frame === 5000 ? 90 : 0, 3 * 1500, 3 * 1502));
    }
  });

  test('refuses at once marks that span more than the memory holds', () => {
    const reel = greyReel(2160, 3840, 100);
    const gaps = { causes: new Uint8Array(3 * 2160 * 3840).fill(DAMAGED, 0, 3).fill(DAMAGED, -3) };
    expect(() => new Mending(reel, gaps)).toThrow(/span 3840 × 2160 pixels[^]*dtnn complete film\.mp4/);
    expect(reel.reads).toEqual([]);
  });
});

test('a blob is written at any place', async () => {
  const writer = new BlobWriter();
  writer.append(Uint8Array.of(1, 2, 3, 4));
  writer.write(Uint8Array.of(7), 6);
  writer.write(Uint8Array.of(8, 9), 1);
  writer.append(Uint8Array.of(5));
  expect([...new Uint8Array(await writer.finish().arrayBuffer())]).toEqual([1, 8, 9, 4, 0, 0, 7, 5]);
});

test("Bayer's dither is found, and neither noise nor a tiled drawing is taken for one", () => {
  const [size, random] = [{ height: 64, width: 64 }, seededRandom(1)];
  const frameOf = (valueAt) => new Uint8ClampedArray(4 * 64 * 64).map((_, at) => valueAt(at >> 8, (at >> 2) % 64));
  const bayer = (row, column) =>
    4 * [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5][4 * (row % 4) + (column % 4)];
  const offsetsOf = (valueAt) =>
    findOffsets(
      Array.from({ length: 8 }, () => frameOf(valueAt)),
      size,
    );
  const offsets = offsetsOf((row, column) => 60 + 40 * random() + bayer(row, column));
  expect(
    offsets.filter((offset, at) => Math.abs(offset + 30 - bayer(Math.floor(at / 24), Math.floor(at / 3))) > 2),
  ).toHaveLength(0);
  expect(offsetsOf(() => 60 + 80 * random())).toBeUndefined();
  expect(offsetsOf((row, column) => (row % 8 < 6 && column % 8 < 5 ? 200 : 40))).toBeUndefined();
});

test.skipIf(FFMPEG.skip).each([
  ['a.mkv', 'srt', [], 0],
  // The titles of its chapters are a track.
  ['a.mp4', 'mov_text', ['-movflags', 'faststart'], 1],
])('%s tells its tracks, its chapters and whether it is cut', async (name, codec, flags, other) => {
  const contents = ({ bytes }, ...more) => contentsOf(new Blob([bytes, ...more]), name.endsWith('.mkv'));
  const plain = bytesOfVideo(name, pannedScene().data);
  const full = remuxed(subtitled(plain, codec), ['-map', '0:v', '-map', '0:a', '-map', '0:a', '-map', '0:s', ...flags]);
  expect(await contents(plain, 'A trailer of some phone')).toEqual({
    isCut: false,
    video: 1,
    sound: 1,
    subtitles: 0,
    other: 0,
    hasChapters: false,
  });
  expect(await contents(full)).toEqual({ isCut: false, video: 1, sound: 2, subtitles: 1, other, hasChapters: true });
  expect(await contents({ bytes: full.bytes.subarray(0, -200) })).toMatchObject({ isCut: true, sound: 2 });
});

test.skipIf(FFMPEG.skip)('an MKV that ends in zeros is cut', async () => {
  const { bytes } = bytesOfVideo('a.mkv', pannedScene().data, ['-cluster_time_limit', '100']);
  expect(await contentsOf(new Blob([bytes.fill(0, Math.floor(0.7 * bytes.length))]), true)).toMatchObject({
    isCut: true,
  });
});
