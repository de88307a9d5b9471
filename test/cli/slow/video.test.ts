import { execFileSync, spawnSync } from 'node:child_process';
import { describe, expect } from 'vitest';
import { expectRefusal, POSIX, test } from '../harness.js';

const PICTURES = '-f lavfi -i testsrc=48x32:10:0.8';
const SOUND = '-f lavfi -i sine=d=0.8';

const tool = (program, folder, ...words) =>
  execFileSync(program, ['-v', 'error', ...words], { cwd: folder.root, encoding: 'utf8' });
const ffmpeg = (folder, line) => tool('ffmpeg', folder, ...line.split(' '));
const hash = (folder, name, ...words) => tool('ffmpeg', folder, '-i', `file:${name}`, ...words, '-f', 'md5', '-');

function probe(folder, name) {
  const entries = 'stream=codec_name,width,pix_fmt,r_frame_rate,color_space:frame=media_type,pts_time';
  const { streams, frames } = JSON.parse(
    tool('ffprobe', folder, '-show_entries', entries, '-of', 'json', `file:${name}`),
  );
  return { streams, times: frames.filter(({ media_type }) => media_type === 'video').map(({ pts_time }) => pts_time) };
}

describe.skipIf(spawnSync('ffmpeg', ['-version']).status !== 0)('video', () => {
  test('keeps its sound, its colour tags and the time of each frame, though they are uneven', async ({ folder }) => {
    ffmpeg(
      folder,
      `${PICTURES} ${SOUND} -vf select=not(between(n\\,3\\,4)) -vsync vfr -pix_fmt yuv420p -colorspace bt709 in.mp4`,
    );
    await folder.save('mask.png', { data: new Uint8Array(32 * 48).fill(255).fill(0, 500, 510), shape: [32, 48] });
    const [{ status }, webm] = await Promise.all(
      ['complete in.mp4 --mask mask.png --effort fast -o out.mp4', 'convert in.mp4 -o out.webm'].map((line) =>
        folder.run(line),
      ),
    );
    expect(status).toBe(0);
    expect(probe(folder, 'in.mp4').times.map(Number)).toEqual([0, 0.1, 0.2, 0.5, 0.6, 0.7]);
    expect(probe(folder, 'out.mp4')).toEqual(probe(folder, 'in.mp4'));
    expect(hash(folder, 'out.mp4', '-vn')).toBe(hash(folder, 'in.mp4', '-vn'));
    expect(webm.stderr).toMatch(/sound is encoded anew/);
    expect(probe(folder, 'out.webm').streams).toMatchObject([
      { codec_name: 'vp9', r_frame_rate: '10/1' },
      { codec_name: 'opus' },
    ]);
  });

  test.for([
    ['gif', PICTURES],
    ['mkv', '-f lavfi -i testsrc=48x32:30000/1001:0.2 -pix_fmt yuv420p10le -c:v ffv1'],
  ])('that is lossless, as .%s, keeps every pixel under any name', async ([extension, source], { folder }) => {
    const [input, output] = POSIX
      ? [`concat:a|b %d.${extension}`, `-y pipe:1.${extension}`]
      : [`a.${extension}`, `-y.${extension}`];
    tool('ffmpeg', folder, ...source.split(' '), `file:${input}`);
    expect(await folder.run(['convert', input, `--output=${output}`])).toMatchObject({ status: 0, stderr: '' });
    expect(probe(folder, output)).toEqual(probe(folder, input));
    expect(hash(folder, output)).toBe(hash(folder, input));
  });

  test('of an odd size and 10 bits is read, and written for H.264', async ({ folder }) => {
    ffmpeg(folder, '-f lavfi -i testsrc=47x31:10:0.3 -pix_fmt yuv420p10le -c:v ffv1 in.mkv');
    await folder.run('convert in.mkv -o out.mov');
    expect(probe(folder, 'out.mov')).toMatchObject({
      streams: [{ width: 47, pix_fmt: 'yuv444p10le' }],
      times: { length: 3 },
    });
  });

  test('that is a playlist under the name of a video is not followed', async ({ folder }) => {
    ffmpeg(folder, `${PICTURES} other.mkv`);
    folder.put('list.mp4', 'ffconcat version 1.0\nfile other.mkv\n');
    expectRefusal(await folder.run('info list.mp4'), 1, /Cannot read list\.mp4/);
  });

  test.skipIf(!POSIX)('that ffmpeg fails to write leaves the old file', async ({ folder }) => {
    ffmpeg(folder, `${PICTURES} in.mp4`);
    folder.put('out.mp4', 'old');
    expectRefusal(
      await folder.run('convert in.mp4 -o out.mp4', { shell: 'ulimit -f 1; exec "$@"' }),
      1,
      /Cannot write out\.mp4/,
    );
    expect([folder.list(), folder.text('out.mp4')]).toEqual([['in.mp4', 'out.mp4'], 'old']);
  });

  test('is converted by the command that the library suggests', async ({ folder }) => {
    ffmpeg(folder, `${PICTURES} in.gif`);
    const { message } = await folder.load('in.gif').catch((error) => error);
    ffmpeg(folder, /first: ffmpeg (.*)/.exec(message)[1]);
    expect((await folder.load('video.y4m')).shape).toEqual([32, 48, 8, 3]);
  });
});

test('without ffmpeg, a video is refused with the way to get it', async ({ folder }) => {
  folder.put('in.mp4', '....ftyp');
  await folder.save('in.npy', { data: Float32Array.of(1, NaN, 3, 4), shape: [2, 2] });
  for (const line of ['info in.mp4', 'complete in.npy -o out.mp4']) {
    expectRefusal(
      await folder.run(line, { preload: 'process.env.PATH = "absent";' }),
      1,
      /takes ffmpeg.*apt install ffmpeg/,
    );
  }
});
