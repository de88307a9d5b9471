// Clips for the studio's tests, made and read by ffmpeg. Frames are RGB, one after another.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { samplePhoto } from '../../ts/samples/index.js';

export const FFMPEG = { skip: spawnSync('ffmpeg', ['-version']).status !== 0 && process.env.CI !== 'true' };

const SIZE = [48, 64];

/** A camera that pans over a landscape, by two pixels a frame. */
export function pannedScene(frames = 8, [height, width] = SIZE) {
  const wide = width + 2 * frames;
  const photo = samplePhoto({ size: [height, wide] }).data;
  const indexOf = (at) => [
    Math.floor(at / 3 / width / height),
    Math.floor(at / 3 / width) % height,
    Math.floor(at / 3) % width,
  ];
  const data = Uint8Array.from({ length: frames * height * width * 3 }, (_, at) => {
    const [frame, row, column] = indexOf(at);
    return photo[3 * (row * wide + column + 2 * frame) + (at % 3)];
  });
  return {
    data,
    /** On every frame, or on one. */
    entriesIn: ([top, bottom], [left, right], only) =>
      [...data.keys()].filter((at) => {
        const [frame, row, column] = indexOf(at);
        return row >= top && row <= bottom && column >= left && column <= right && frame === (only ?? frame);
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
export function bytesOfVideo(name, frames, args = [], [height, width] = SIZE) {
  const pictures = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${width}x${height}`, '-r', '10', '-i', '-'];
  const seconds = frames.length / (30 * height * width);
  const tagged = `-f lavfi -i sine=d=${seconds} -pix_fmt yuv420p -colorspace smpte170m -color_primaries bt709 -color_trc iec61966-2-1`;
  return withPath(name, (path) => {
    ffmpeg([...pictures, ...(name.endsWith('.gif') ? [] : tagged.split(' ')), ...args, path], frames);
    return { name, bytes: readFileSync(path) };
  });
}

/** The same video with subtitles and a chapter. */
export const subtitled = (file, codec) =>
  withFile({ name: 'a.srt', bytes: '1\n00:00:00,000 --> 00:00:00,500\nHello\n' }, (subtitles) =>
    withFile(
      { name: 'a.txt', bytes: ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n' },
      (chapters) =>
        remuxed(
          file,
          ['-map', '0', '-map', '1', '-map_chapters', '2', '-c:s', codec],
          ['-i', subtitles, '-i', chapters],
        ),
    ),
  );

/** The same file, passed through ffmpeg without being encoded anew. */
export const remuxed = (file, args, inputs = []) =>
  withFile(file, (path) =>
    withPath(file.name, (copy) => {
      ffmpeg(['-i', path, ...inputs, '-c', 'copy', ...args, copy]);
      return { name: file.name, bytes: readFileSync(copy) };
    }),
  );

export const framesOf = (file, { pixels = 'rgb24' } = {}) =>
  withFile(file, (path) => ffmpeg(['-i', path, '-fps_mode', 'passthrough', '-f', 'rawvideo', '-pix_fmt', pixels, '-']));

/** The pitch of a track of sound, in hertz, from how often its middle half crosses zero. */
export function pitchOf(file, track) {
  const bytes = withFile(file, (path) =>
    ffmpeg(['-i', path, '-map', `0:a:${track}`, '-ac', '1', '-ar', '8000', '-f', 's8', '-']),
  );
  const samples = Int8Array.from(bytes).subarray(bytes.length / 4, (3 * bytes.length) / 4);
  return (4000 * samples.filter((value, at) => at > 0 && value < 0 !== samples[at - 1] < 0).length) / samples.length;
}

/** The time of each frame from the first, in hundredths of a second, and the codec, language and packets of each sound. */
export function probe(file) {
  const entries =
    'stream=index,codec_type,codec_name:stream_tags=language:packet=stream_index,codec_type,pts_time,size';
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
    languages: ofType(streams, 'audio').map(({ tags }) => tags?.language ?? 'und'),
    soundSizes: ofType(streams, 'audio').map(({ index }) =>
      packets.filter(({ stream_index }) => stream_index === index).map(({ size }) => size),
    ),
    /** From the first frame to the first sound, in hundredths of a second. */
    soundDelays: ofType(streams, 'audio').map(
      ({ index }) =>
        Math.round(100 * (packets.find(({ stream_index }) => stream_index === index).pts_time - times[0])) + 0,
    ),
  };
}

export const rmse = (a, b, entries) =>
  Math.sqrt(entries.reduce((sum, at) => sum + (a[at] - b[at]) ** 2, 0) / entries.length);
