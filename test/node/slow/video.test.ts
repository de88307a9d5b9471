// What a video has besides its pixels is kept, or named as lost. ffmpeg makes each input, and judges each output.
import { execFileSync, spawnSync } from 'node:child_process';
import { createWorkspace } from 'dtnn/node';
import { describe, expect } from 'vitest';
import { test } from '../../cli/harness.js';

const CLIP = '-f lavfi -i testsrc2=64x48:10:0.3';
const HDR10 = 'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1):max-cll=1000,400';

const tool = (program: string, folder, line: string) =>
  execFileSync(program, ['-v', 'error', ...line.split(' ')], { cwd: folder.root, stdio: 'pipe' });
const ffmpeg = (folder, line: string) => tool('ffmpeg', folder, line);
const probe = (folder, name: string, entries: string) => String(tool('ffprobe', folder, `${entries} -of csv ${name}`));

/** Gives what was said on the way. */
async function convert(folder, from: string, to: string): Promise<string> {
  const said: string[] = [];
  const workspace = createWorkspace({ onNote: said.push.bind(said), onWarning: said.push.bind(said) });
  const like = await workspace.read(folder.path(from));
  await workspace.write(folder.path(to), like, { like });
  return said.join('\n');
}

describe.skipIf(spawnSync('ffmpeg', ['-version']).status !== 0)('a video', () => {
  const STREAMS = '-show_entries stream=codec_name,sample_aspect_ratio,color_space:stream_disposition=attached_pic';
  const FIELDS = '-show_entries frame=interlaced_frame,top_field_first:side_data=side_data_type';
  const LIGHT = '-show_entries side_data=red_x,white_point_y,max_luminance,min_luminance,max_content,max_average';

  test.for([
    ['a second stream', `${CLIP} -map 0 -map 1`, 'mkv', STREAMS],
    ['its cover', '-i cover.png -map 0 -map 1 -c:v:1 copy -disposition:v:1 attached_pic', 'mp4', STREAMS],
    ['its fonts', '-attach cover.png -metadata:s:t mimetype=font/ttf', 'mkv', STREAMS],
    ['its time code', '-timecode 01:02:03:04', 'mov', '-show_entries stream=codec_type:stream_tags=timecode'],
    ['the shape of pixels of RGB', '-vf setsar=2 -c:v png', 'mov', STREAMS],
    ['the matrix gbr', '-pix_fmt yuv420p -colorspace rgb', 'mkv', STREAMS],
    ['the top field first', '-vf setfield=tff -flags +ilme+ildct -pix_fmt yuv420p', 'mp4', FIELDS],
    ['the bottom field first', '-vf setfield=bff -flags +ildct -c:v prores_ks', 'mov', FIELDS],
    ['HDR10', `-frames 1 -pix_fmt yuv420p10le -c:v libx265 -x265-params ${HDR10}`, 'mp4', LIGHT],
  ])('keeps %s', async ([, making, extension, entries], { folder }) => {
    await folder.save('cover.png', { data: new Uint8Array(256), shape: [16, 16] });
    ffmpeg(folder, `${CLIP} ${making} in.${extension}`);
    expect(await convert(folder, `in.${extension}`, `out.${extension}`)).not.toMatch(/Left out|damaged/);
    expect(probe(folder, `out.${extension}`, entries)).toBe(probe(folder, `in.${extension}`, entries));
  });

  test.for([
    [`${CLIP} -map 0 -map 1`, 'in.mkv', 'out.mp4', /Left out of .*: the other video streams/],
    ['-vf setfield=tff -flags +ilme+ildct -pix_fmt yuv420p', 'in.mp4', 'out.webm', /Left out of .* interlaced/],
    [
      `-pix_fmt yuv420p10le -c:v libx265 -x265-params ${HDR10}`,
      'in.mp4',
      'out.webm',
      /Left out of .*Mastering display/,
    ],
    ['-pix_fmt yuva420p -c:v libvpx-vp9', 'in.webm', 'out.webm', /transparency of .* is left out/],
    ['-pix_fmt argb -c:v qtrle', 'in.mov', 'out.mp4', /Left out of .*: the transparency/],
    [
      '-f lavfi -i sine=d=0.3 -af aformat=channel_layouts=5.1(side) -c:a ac3',
      'in.mkv',
      'out.webm',
      /sound is encoded anew/,
    ],
  ] as const)('that was made with %s says what %s loses in %s', async ([making, from, to, loss], { folder }) => {
    ffmpeg(folder, `${CLIP} ${making} ${from}`);
    expect(await convert(folder, from, to)).toMatch(loss);
  });

  test.for(['yuv420p10le -c:v ffv1', 'gray16be -c:v png', 'yuv422p -c:v ffv1'])(
    'of an odd size keeps every sample of %s',
    async (layout, { folder }) => {
      ffmpeg(folder, `-f lavfi -i testsrc=63x47:10:0.3 -pix_fmt ${layout} in.mkv`);
      await convert(folder, 'in.mkv', 'out.mkv');
      expect(ffmpeg(folder, '-i out.mkv -f rawvideo -').equals(ffmpeg(folder, '-i in.mkv -f rawvideo -'))).toBe(true);
    },
  );

  test('keeps all its frames where their size changes, and says so', async ({ folder }) => {
    for (const size of ['64x48', '96x64'])
      ffmpeg(folder, `-f lavfi -i testsrc2=${size}:10:0.3 -c:v libvpx ${size}.webm`);
    folder.put('list.txt', 'file 64x48.webm\nfile 96x64.webm\n');
    ffmpeg(folder, '-f concat -i list.txt -c copy in.webm');
    expect(await convert(folder, 'in.webm', 'out.y4m')).toMatch(/^The frames of .* change their size[^\n]*$/);
    expect((await folder.load('out.y4m')).shape).toEqual([48, 64, 6, 3]);
  });

  test.for(['bt709', 'bt2020nc', 'smpte170m'])('of %s has its colours as a picture', async (matrix, { folder }) => {
    ffmpeg(folder, `-f lavfi -i smptehdbars=64x48 -frames 1 -pix_fmt yuv444p -colorspace ${matrix} -crf 0 in.mp4`);
    await convert(folder, 'in.mp4', 'out.png');
    const [{ data }, right] = [await folder.load('out.png'), ffmpeg(folder, '-i in.mp4 -f rawvideo -pix_fmt rgb24 -')];
    expect(Math.max(...right.map((value, i) => Math.abs(value - data[i])))).toBeLessThanOrEqual(3);
  });

  test('that is a GIF repeats as often as it did, and is noticed if it is cut', async ({ folder }) => {
    const loopOf = (name: string) => /NETSCAPE2.0[^]{4}/.exec(folder.bytes(name).toString('latin1'))?.[0];
    for (const loop of [-1, 3]) {
      ffmpeg(folder, `-y ${CLIP} -loop ${loop} in.gif`);
      expect(await convert(folder, 'in.gif', 'out.gif')).toBe('');
      expect(loopOf('out.gif')).toBe(loopOf('in.gif'));
    }
    folder.put('cut.gif', folder.bytes('in.gif').subarray(0, -100));
    expect(await convert(folder, 'cut.gif', 'out.y4m')).toMatch(/cut.gif is damaged/);
  });
});
