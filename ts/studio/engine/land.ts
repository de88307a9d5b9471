// A file's own land mask. Producers disagree on whether 1 is land or sea, so the data decides: land is where it has no readings.
import { DtnnError } from 'dtnn';
import { type Dataset, type NamedBytes, read, readMask, type Variable } from 'dtnn/io';
import { stridesOf, timeAxisOf } from '../data/view.js';

/** What a map leaves out: the land of a sea's temperatures, or the sea of a soil's moisture. */
export interface LandMask {
  variable: string;
  /** 1 for each entry of the data that is a gap on land. */
  flags: Uint8Array;
}

/** Such as `mask`, `land_sea_mask`, ERA5's `lsm`, CMIP's `sftlf`, NEMO's `tmask` and ROMS's `mask_rho`. */
const NAME = /(^|\/)(is|t|ls)?(land|sea|ocean|water|mask|lsm|sftlf)+(binary|area|mask|flags?|frac(tion)?|rho)*$/;
/** A mask with more values than this holds the share of land in each cell. */
const MOST_CLASSES = 8;
/** Coastlines differ, so land may have readings: up to this share of those that the best observed class has. */
const STRAY_READINGS = 0.1;

function isNamedLikeLand({ name }: Variable): boolean {
  return NAME.test(name.toLowerCase().replace(/[^a-z/]/g, ''));
}

/** For each class of a mask, 1 at the entries of the data that lie in it. To have no value is a class too. */
async function* classesOf(mask: Dataset, like: Dataset): AsyncGenerator<Uint8Array> {
  const stored = Float64Array.from(mask.data as ArrayLike<number>, Number);
  const highest = stored.reduce((most, value) => (value > most ? value : most), 0);
  const values = new Set(stored).size > MOST_CLASSES ? stored.map((share) => Math.round(share / highest)) : stored;
  for (const value of new Set(values)) {
    const data = Uint8Array.from(values, (other) => Number(other === value || Object.is(other, value)));
    yield (await readMask({ ...mask, data }, { like })).data;
  }
}

/** 1 at the entries in those classes of a mask that have next to no readings. */
async function emptyClasses(mask: Dataset, dataset: Dataset): Promise<Uint8Array> {
  const { data } = dataset;
  const classes: { members: Uint8Array; observed: number }[] = [];
  for await (const members of classesOf(mask, dataset)) {
    let [entries, readings] = [0, 0];
    for (let at = 0; at < members.length; at++) {
      entries += members[at];
      if (!Number.isNaN(data[at])) readings += members[at];
    }
    if (members.length === data.length) classes.push({ members, observed: readings / entries });
  }
  const best = Math.max(...classes.map(({ observed }) => observed));
  const flags = new Uint8Array(data.length);
  for (const { members } of classes.filter(({ observed }) => observed < STRAY_READINGS * best))
    for (let at = 0; at < flags.length; at++) flags[at] |= members[at];
  return flags;
}

/** A mask that changes with time is one of clouds or ice. */
function isFixed(flags: Uint8Array, dataset: Dataset): boolean {
  const [{ shape }, axis] = [dataset, timeAxisOf(dataset)];
  if (axis === undefined) return true;
  const stride = stridesOf(shape)[axis];
  return flags.every((flag, at) => at % (stride * shape[axis]) < stride || flag === flags[at - stride]);
}

/** The first of the file's other variables that is named like a land mask, and that the data bears out. */
export async function findLandMask(files: readonly NamedBytes[], dataset: Dataset): Promise<LandMask | undefined> {
  const { data, variables = [], hints } = dataset;
  if ((hints?.axes?.filter(({ role }) => role === 'space').length ?? 0) < 2) return undefined;
  for (const { name: variable } of variables.filter(isNamedLikeLand)) {
    if (variable === dataset.variable) continue;
    try {
      const land = await emptyClasses(await read(files, { variable }), dataset);
      // A stray reading on land is kept, as any other is.
      const flags = land.map((flag, at) => (Number.isNaN(data[at]) ? flag : 0));
      if (flags.includes(1) && isFixed(land, dataset)) return { variable, flags };
    } catch (error) {
      // Such as the mask of another grid in the same file.
      if (!(error instanceof DtnnError)) throw error;
    }
  }
  return undefined;
}
