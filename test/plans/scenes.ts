// Generated pictures and damage, varied enough for a plan that serves them all to serve photos too.
import { seededRandom } from '../../ts/base/random.js';
import { noise, randomField, smoothstep } from '../../ts/samples/sample.js';
import { tensorOf } from '../support/tensors.js';

/** What a surface looks like close up: grain, stripes or bricks, each with its own size, direction and strength. */
function material(random) {
  const [field, angle, size] = [randomField(random, 4), Math.PI * random(), 3 * 6 ** random()];
  const [strength, stretch, sort] = [45 * random() ** 2, 6 ** random(), random()];
  const [speckle, roughness, fineness] = [randomField(random, 1), 30 * random(), 1.2 + 1.5 * random()];
  const pattern = (y, x) => {
    const u = (x * Math.cos(angle) + y * Math.sin(angle)) / size;
    const v = (y * Math.cos(angle) - x * Math.sin(angle)) / size;
    if (sort < 0.7) return 1.5 * strength * field(u, v / stretch);
    if (sort < 0.88) return strength * Math.sin(2 * Math.PI * u + 2 * field(u / 6, v / 6));
    const isMortar = u - Math.floor(u) < 0.2 || (v / 2 + Math.floor(u) / 2 + 999) % 1 < 0.1;
    return strength * (+isMortar + 0.6 * field(2 * u, 2 * v));
  };
  // No real surface is as clean as its pattern.
  return (y, x) =>
    pattern(y, x) + roughness * speckle(x / fineness + 3 * Math.sin(y / 11), y / fineness + 3 * Math.sin(x / 13));
}

/** Discs and slabs of all sizes that hide one another: the dead-leaves model, which has the statistics of photos. */
export function deadLeaves(side, seed) {
  const random = seededRandom(seed);
  const [smallest, grain] = [4 * 12 ** random(), 0.5 + 3 * random()];
  const leaves = Array.from({ length: 3 + Math.min(Math.round((side / smallest) ** 2 / 8), 150) }, (_, n) => {
    const [level, angle] = [50 + 150 * random(), Math.PI * random()];
    return {
      centre: [side * random(), side * random()],
      radius: n === 0 ? Infinity : Math.min(smallest / Math.sqrt(random()), side),
      axis: [Math.cos(angle), Math.sin(angle)],
      length: 5 ** random(),
      softness: 1 + 2 * random(),
      colour: [0, 1, 2].map(() => level + 40 * (random() - 0.5)),
      surface: material(random),
    };
  });
  const light = randomField(random, 2);
  let colour;
  return tensorOf([side, side, 3], ([y, x, channel]) => {
    if (channel > 0) return colour[channel];
    colour = [0, 0, 0];
    for (const { centre, radius, axis, length, softness, colour: own, surface } of leaves) {
      const [dy, dx] = [y - centre[0], x - centre[1]];
      const distance = Math.hypot((dx * axis[0] + dy * axis[1]) / length, dy * axis[0] - dx * axis[1]);
      const cover = smoothstep(0.5 + (radius - distance) / softness);
      const detail = cover > 0 ? surface(y, x) : 0;
      if (cover > 0) colour = colour.map((under, c) => under + cover * (own[c] + detail - under));
    }
    const shade = 25 * light(y / 50, x / 50) + grain * noise(random);
    colour = colour.map((level) => level + shade + 0.5 * noise(random));
    return colour[0];
  });
}

/** A test of whether a pixel lies under a straight stroke through the middle of a picture. */
export function stroke(side, width, length, seed) {
  const angle = Math.PI * seededRandom(seed)();
  return ([y, x]) => {
    const [dy, dx] = [y - side / 2, x - side / 2];
    const [along, across] = [dx * Math.cos(angle) + dy * Math.sin(angle), dy * Math.cos(angle) - dx * Math.sin(angle)];
    return Math.abs(along) <= length / 2 && Math.abs(across) <= width / 2;
  };
}

/** A test of whether an entry of a clip lies in one of the squares, a tenth of each frame's, that are lost. */
export function lostBlocks(side) {
  return ([y, x, frame]) => {
    const random = seededRandom(Math.floor(y / side) + 64 * Math.floor(x / side) + 4096 * frame);
    return random() < 0.1;
  };
}
