// Clips for the studio's tests, made and read by ffmpeg. Frames are RGB, one after another.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { samplePhoto } from '../../ts/samples/index.js';

export const FFMPEG = { skip: spawnSync('ffmpeg', ['-version']).status !== 0 && process.env.CI !== 'true' };

const [HEIGHT, WIDTH, FRAMES] = [48, 64, 8];

/** A camera that pans over a landscape. */
export function pannedScene() {
  const wide = WIDTH + 2 * FRAMES;
  const photo = samplePhoto({ size: [HEIGHT, wide] }).data;
  const indexOf = (at) => [
    Math.floor(at / 3 / WIDTH / HEIGHT),
    Math.floor(at / 3 / WIDTH) % HEIGHT,
    Math.floor(at / 3) % WIDTH,
  ];
  const data = Uint8Array.from({ length: FRAMES * HEIGHT * WIDTH * 3 }, (_, at) => {
    const [frame, row, column] = indexOf(at);
    return photo[3 * (row * wide + column + 2 * frame) + (at % 3)];
  });
  return {
    data,
    entriesIn: ([top, bottom], [left, right]) =>
      [...data.keys()].filter((at) => {
        const [, row, column] = indexOf(at);
        return row >= top && row <= bottom && column >= left && column <= right;
      }),
    spoiled(entries) {
      const copy = data.slice();
      for (const at of entries) copy[at] = 0;
      return copy;
    },
  };
}

function withPath(name, use) {
  const folder = mkdtempSync(join(tmpdir(), 'dtnn-clip-'));
  try {
    return use(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const withFile = ({ name, bytes }, use) =>
  withPath(name, (path) => {
    writeFileSync(path, bytes);
    return use(path);
  });

const ffmpeg = (args, input) => execFileSync('ffmpeg', ['-v', 'error', ...args], { input, maxBuffer: 2 ** 26 });

/** Ten frames a second, with a tone unless it is a GIF. */
export function bytesOfVideo(name, frames, args = []) {
  const pictures = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${WIDTH}x${HEIGHT}`, '-r', '10', '-i', '-'];
  const tagged =
    '-f lavfi -i sine=d=0.8 -pix_fmt yuv420p -colorspace smpte170m -color_primaries bt709 -color_trc iec61966-2-1';
  return withPath(name, (path) => {
    ffmpeg([...pictures, ...(name.endsWith('.gif') ? [] : tagged.split(' ')), ...args, path], frames);
    return { name, bytes: readFileSync(path) };
  });
}

/** The same file, passed through ffmpeg without being encoded anew. */
export const remuxed = (file, args) =>
  withFile(file, (path) =>
    withPath(file.name, (copy) => {
      ffmpeg(['-i', path, '-c', 'copy', ...args, copy]);
      return { name: file.name, bytes: readFileSync(copy) };
    }),
  );

export const framesOf = (file) =>
  withFile(file, (path) =>
    ffmpeg(['-i', path, '-fps_mode', 'passthrough', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-']),
  );

/** The time of each frame from the first, in hundredths of a second, and the codec and packets of the sound. */
export function probe(file) {
  const entries = 'stream=codec_type,codec_name:packet=codec_type,pts_time,size';
  const { streams, packets } = withFile(file, (path) =>
    JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', '-show_entries', entries, path])),
  );
  const ofType = (list, type) => list.filter(({ codec_type }) => codec_type === type);
  const times = ofType(packets, 'video')
    .map(({ pts_time }) => Number(pts_time))
    .sort((a, b) => a - b);
  return {
    times: times.map((time) => Math.round(100 * (time - times[0]))),
    sound: ofType(streams, 'audio').map(({ codec_name }) => codec_name),
    soundSizes: ofType(packets, 'audio').map(({ size }) => size),
  };
}

export const rmse = (a, b, entries) =>
  Math.sqrt(entries.reduce((sum, at) => sum + (a[at] - b[at]) ** 2, 0) / entries.length);
