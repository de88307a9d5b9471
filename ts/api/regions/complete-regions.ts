import { DtnnError } from '../../base/errors.js';
import type { Region } from '../../base/regions.js';
import { integer, show } from '../../base/rules.js';
import { sum } from '../../base/statistics.js';
import { entryCount } from '../../base/tensor.js';
import { MAX_ENTRIES } from '../../base/view.js';
import { resolveAxes } from '../../pipeline/axes.js';
import { BlockExcerpt, type Marks } from '../../pipeline/regions/block-excerpt.js';
import { blocksOf } from '../../pipeline/regions/blocks.js';
import { withMargins } from '../../pipeline/parts/margins.js';
import { spreadMask } from '../../pipeline/input/mask.js';
import { partAround } from '../../pipeline/parts/parts.js';
import { boundsOf } from '../../pipeline/parts/wrap.js';
import { wideHolesAcross } from '../../pipeline/regions/seams.js';
import { EXCLUDED } from '../../pipeline/regions/states.js';
import type { RegionOptions, RegionSink, RegionSource } from '../../pipeline/regions/types.js';
import { findUnobserved } from '../../pipeline/regions/unobserved.js';
import type { Report } from '../../pipeline/result.js';
import { Run } from '../../pipeline/run.js';
import { layoutOf } from '../../pipeline/tiles/layout.js';
import { checkRegionOptions } from './check-options.js';
import { Ledger } from './ledger.js';
import { RegionSolver } from './solver.js';

/** A source of up to so many entries is one region, and gets the answer that `complete` would give. */
const DEFAULT_MAX_ENTRIES = 2 ** 23;

/**
 * Fills in a tensor of any size with the default method, a region at a time: each is read from the source with a
 * margin around it, and given to the sink when it is finished. A region's result depends on no other's, so any of them
 * may be left out, or made elsewhere. The report is of those that the sink wanted.
 */
export async function completeRegions(
  source: RegionSource,
  sink: RegionSink,
  options: RegionOptions = {},
): Promise<Report> {
  const rules = { maxEntries: integer(1, MAX_ENTRIES) };
  const forParts = checkRegionOptions('completeRegions', options, rules);
  checkEnds(source, sink);
  const { shape } = source;
  const axes = resolveAxes(shape, source.hints);
  layoutOf(shape, options.axis);
  const { mask, exclude, missing, transfer, maxEntries: most = DEFAULT_MAX_ENTRIES } = options;
  const marks: Marks = { missing, transfer, mask: mask && spreadMask(mask, shape, 'mask') };
  if (typeof exclude === 'object') marks.exclusion = spreadMask(exclude, shape, 'exclude');
  const { cores, margins } = blocksOf(axes, sink.chunks ?? shape.map(() => 1), most);
  const isOneRegion = entryCount(shape) <= Math.min(most, DEFAULT_MAX_ENTRIES);

  const run = new Run(options);
  try {
    run.enter('preparing', 0);
    const wanted: Region[] = [];
    for (const [index, core] of cores.entries())
      if ((await run.lane.until(sink.wants?.(core, index))) ?? true) wanted.push(core);
    if (wanted.length > 0) run.lane.warm(Infinity);
    if (exclude === 'unobserved' && wanted.length > 0)
      marks.exclusion = await findUnobserved(source, axes, cores, marks, run);

    run.enter('solving', 1);
    const solver = new RegionSolver(forParts, run);
    const setting = { whole: shape, axes, margins, most };
    const bounds = boundsOf(axes);
    const ledger = new Ledger(options.outliers);
    const { counts } = ledger;
    if (exclude) counts.excluded = 0;
    const total = sum(wanted.map((core) => entryCount(core.shape)));
    // A block without gaps needs no margins, and is mostly followed by another such.
    let wasClean = false;
    const readBlock = async (core: Region): Promise<BlockExcerpt> => {
      const bare = wasClean ? await BlockExcerpt.read(source, core, core, marks, run) : undefined;
      if (bare && (await bare.countGaps(core, run)) === 0) return bare;
      return BlockExcerpt.read(source, isOneRegion ? core : withMargins(core, margins, bounds), core, marks, run);
    };
    const mendSeams = async (block: BlockExcerpt, core: Region): Promise<void> => {
      for await (const [around, hole] of wideHolesAcross(block, core, { source, marks, margins, most, bounds }, run)) {
        await solver.fill(around, [partAround({ core: hole, region: around.bounds })], setting, () => undefined);
        await block.adopt(await around.finish(run), run);
      }
    };
    const completeBlock = async (core: Region): Promise<void> => {
      const block = await readBlock(core);
      const onShare = (share: number): void => run.advance((counts.entries + share * entryCount(core.shape)) / total);
      const parts = isOneRegion ? [partAround({ core, region: core })] : await solver.findParts(block, core, setting);
      const { solved } = await solver.fill(block, parts, isOneRegion ? { axes } : setting, onShare);
      ledger.add(solved);
      if (solved.length > 0 && solved.every(({ report }) => report)) await mendSeams(block, core);
      await run.lane.until(sink.write(await block.finish(run)));
      onShare(1);
      counts.entries += entryCount(core.shape);
      wasClean = parts.length === 0;
      if (counts.excluded !== undefined) counts.excluded += await block.count(EXCLUDED, core, run);
    };
    for (const core of wanted) {
      run.checkSignal();
      await completeBlock(core);
    }
    return ledger.finish(run, wanted.length < cores.length);
  } finally {
    run.close();
  }
}

function checkEnds(source: Partial<RegionSource> | undefined, sink: Partial<RegionSink> | undefined): void {
  const isShape = (lengths: unknown): lengths is number[] =>
    Array.isArray(lengths) && lengths.length > 0 && lengths.every((length) => Number.isInteger(length) && length > 0);
  if (typeof source?.read !== 'function' || !isShape(source.shape)) {
    throw new DtnnError('INVALID_TENSOR', 'The source must be { shape, read }: whole lengths above 0, and a function.');
  }
  if (typeof sink?.write !== 'function')
    throw new DtnnError('INVALID_OPTION', 'The sink must have a function write().');
  if (sink.chunks && !(isShape(sink.chunks) && sink.chunks.length === source.shape.length)) {
    throw new DtnnError('INVALID_OPTION', `The sink's chunks, ${show(sink.chunks)}, need a length for each axis.`);
  }
}
