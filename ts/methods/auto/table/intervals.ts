// The bounds of a filled entry: the least and the greatest value whose features lie within some distance of the blend.
import { ANGLE_ENCODERS, classesWithin, type Limits } from '../shared/codings.js';
import { chanceOf, decoderOf, limitsFor, restore, standardOf, type Coding } from './coding.js';

/** A class is never a bound while its chance is below this share of what an interval may miss. */
const NEGLIGIBLE = 0.1;

/** `features` are the blend's, on the plain scale, and stand for `value`. The radius is infinite where it is unknown. */
export type Bounder = (features: Float64Array, value: number, radius: number) => readonly [number, number];

export function bounderOf(coding: Coding, level: number, limits: Limits): Bounder {
  if (coding.kind === 'class') return classBounder(coding, level, limits);
  const { range, decimals } = coding;
  const decode = decoderOf(coding, limits);
  // Rounded inwards, since a value beyond the last whole step cannot occur.
  const inset = decimals === null ? 0 : 0.499 * 10 ** -decimals;
  return (features, value, radius) => {
    if (features.length === 0) return [value, value];
    if (radius === Infinity) return range;
    if (coding.kind === 'angle') return arcAround(coding, features, value, radius);
    const { plain } = coding.features[0];
    return [
      decode([restore(plain, features[0] - radius) + inset]),
      decode([restore(plain, features[0] + radius) - inset]),
    ];
  };
}

function classBounder(coding: Coding, level: number, limits: Limits): Bounder {
  const { classes } = coding;
  const scales = coding.features.map(({ plain }) => plain);
  const allowed = classesWithin(classes, limitsFor(coding, limits), `'${coding.name}'`);
  return (features, value, radius) => {
    const chances = scales.map((scale, c) => restore(scale, features[c]));
    const isPlausible = (code: number): boolean => {
      const nth = classes.indexOf(code);
      const offsets = scales.map((scale, c) => standardOf(scale, scales.length > 1 ? +(c === nth) : nth) - features[c]);
      // A class that was hardly ever seen, as a bad reading is, has a chance that is mostly noise.
      const share = chanceOf(
        scales.map(({ mean }) => mean),
        nth,
      );
      return (
        Math.max(chanceOf(chances, nth) / 10, share) >= NEGLIGIBLE * (1 - level) && Math.hypot(...offsets) <= radius
      );
    };
    const plausible = allowed.filter((code) => code === value || isPlausible(code));
    return [plausible[0], plausible[plausible.length - 1]];
  };
}

/** An arc that crosses the end of the turn goes on beyond it, so that its lower bound is still the lesser. */
function arcAround(coding: Coding, features: Float64Array, angle: number, radius: number): [number, number] {
  const isWithin = (degrees: number): boolean =>
    Math.hypot(...coding.features.map(({ plain }, c) => standardOf(plain, ANGLE_ENCODERS[c](degrees)) - features[c])) <=
    radius;
  const [low, high] = [-1, 1].map((side) => {
    let reach = 0;
    for (let step = 90; step > 0.01; step /= 2) if (isWithin(angle + side * (reach + step))) reach += step;
    return angle + side * reach;
  });
  return [low, high];
}
