// Whether a realistic fill copies texture into holes, as suits what is looked at, or draws errors around the expected
// values, as suits what is measured.
import { hintOf } from '../../../pipeline/axes.js';
import type { Problem } from '../../../pipeline/problem.js';
import type { Decision } from '../../../pipeline/result.js';
import type { Run } from '../../../pipeline/run.js';
import type { Layout } from '../../../pipeline/tiles/layout.js';
import { CELL, findSites, type Site } from '../grid/draw/sites.js';
import { HOLE, KNOWN, mapPixels, type PixelMap } from '../grid/draw/pixels.js';
import type { Coding } from './coding.js';
import { MAX_CHANNELS, type Geometry } from './geometry.js';

/** A smaller plane has too few patches to copy. */
const LEAST_SIDE = 16;
/** Texture is copied only if this share of the cells have no gap. */
const LEAST_INTACT = 0.02;
/** Where this share of the gaps' pixels lie in cells that are all hole, the rest is not worth an expected fill. */
const MOSTLY_WIDE = 0.4;
/** In a clip, a hole that lasts fewer frames than this is shown by those around it. */
const LASTING = 4;
const LIMITS = { picture: { side: 512, margin: 512 }, clip: { side: 256, margin: 96 } };

export interface Texturing {
  /** Only the holes of the sites are marked as such. */
  pixels: PixelMap;
  sites: Site[];
  /** Whether the sites hold every gap, and nothing else is asked for, so that no expected fill is needed. */
  isAlone: boolean;
}

/** Pictures and clips: a plane with colours, or with grey levels of 8 bits, that is still or runs in time. */
export function isPictorial(problem: Problem, { layout, traits }: Geometry, coding: Coding): boolean {
  const [rows, cols, frames, channels] = layout;
  const roles = layout.map((axis) => hintOf(problem, axis).role);
  const isPlane =
    Math.min(rows.length, cols.length) >= LEAST_SIDE &&
    roles.slice(0, 2).every((role) => (role ?? 'space') === 'space');
  const isClip = traits.depthRole ? traits.depthRole === 'time' : !traits.isotropic;
  if (coding.name !== 'plain' || !isPlane || (frames.length > 1 && !isClip) || channels.length > MAX_CHANNELS)
    return false;
  if (problem.axes.some(({ role }) => role === 'channel') || channels.length >= 3) return true;
  const step = 1 + 2 * (problem.values.length >>> 13);
  for (let i = 0; i < problem.values.length; i += step) if (problem.values[i] % 1) return false;
  return channels.length === 1 && problem.lowest >= 0 && problem.highest <= 255;
}

/** For pictorial data. `needsMean` says that more than a version is asked for, such as an interval. */
export async function findTexturing(
  problem: Problem,
  layout: Layout,
  needsMean: boolean,
  run: Run,
): Promise<[Texturing, Decision] | []> {
  const pixels = await mapPixels(problem, layout, run);
  const { size, frames, counts } = pixels;
  const cells = counts.length / frames;
  const lasts = new Uint16Array(cells);
  let [intact, solid, holes] = [0, 0, 0];
  await run.inSlices(counts.length, (start, end) => {
    for (let i = start; i < end; i++) {
      intact += +(counts[i] === 0);
      holes += counts[i];
      if (counts[i] < CELL ** 2) continue;
      solid += counts[i];
      lasts[i % cells] = Math.min(lasts[i % cells] + 1, LASTING);
    }
  });
  if (solid === 0 || intact < LEAST_INTACT * counts.length) return [];

  const isWhole = holes * layout[3].length === problem.wanted;
  const isAlone = frames === 1 && !needsMean && isWhole && solid >= MOSTLY_WIDE * holes;
  const marked = new Uint8Array(cells);
  for (let i = 0; i < cells; i++) marked[i] = +(isAlone ? counts[i] > 0 : lasts[i] >= Math.min(frames, LASTING));
  const sites = findSites(marked, size, frames > 1 ? LIMITS.clip : LIMITS.picture);
  if (sites.length === 0) return [];
  if (!isAlone) keepOnly(sites, pixels);

  const choice =
    frames > 1
      ? 'What no frame shows was given texture from around it, once, and that was carried along with the background.'
      : `${isAlone ? 'The gaps' : 'Wide holes'} were given texture from around them.`;
  const reason = `The data is ${frames > 1 ? 'a clip' : 'a picture'}, and a realistic fill was asked for.`;
  return [
    { pixels, sites, isAlone },
    { choice, reason },
  ];
}

/** Outside the sites, the expected fill stands, and may be copied as the readings are. */
function keepOnly(sites: readonly Site[], { states, size }: PixelMap): void {
  const isInside = new Uint8Array(size[0] * size[1]);
  for (const { core } of sites) {
    for (let j = core.from[1]; j < core.to[1]; j++)
      isInside.fill(1, j * size[0] + core.from[0], j * size[0] + core.to[0]);
  }
  for (let i = states.indexOf(HOLE); i >= 0; i = states.indexOf(HOLE, i + 1))
    if (!isInside[i % isInside.length]) states[i] = KNOWN;
}
