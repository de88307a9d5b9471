// A block of a source, with its margins.
import { allocate } from '../../base/allocate.js';
import { DtnnError } from '../../base/errors.js';
import { arrayLike, intersection, isSameRegion, type Block, type Region } from '../../base/regions.js';
import { entryCount, formatShape, type FloatArray, type NumericArray } from '../../base/tensor.js';
import { typeName } from '../../base/type-name.js';
import { markWhere, type MaskView } from '../input/mask.js';
import type { Run } from '../run.js';
import { copyRegion, crop } from '../parts/copy.js';
import { floatTypeFor, isFloatArray, markersFor, rounding, type Excerpt, type Numbers } from '../parts/excerpt.js';
import { markNaN, type GapMap } from '../parts/gap-map.js';
import { forEachRow } from '../parts/rows.js';
import { lapsOf } from '../parts/wrap.js';
import { EXCLUDED, GAP, OBSERVED, States } from './states.js';
import type { FinishedRegion, RegionSource } from './types.js';

/** How a source is read: what marks gaps besides NaN. The views have the source's shape. */
export interface Marks {
  missing?: number | readonly number[];
  mask?: MaskView;
  exclusion?: MaskView;
  /** Whether the source's arrays may be changed. */
  transfer?: boolean;
}

export class BlockExcerpt implements Excerpt {
  readonly bounds: Region;
  /** Laid out as the block. */
  readonly states: States;
  readonly readExcluded: Excerpt['readExcluded'];
  readonly #block: Block<Numbers>;
  readonly #core: Region;
  /** Whether the block is filled in place. Its states still tell which entries were gaps. */
  readonly #isResult: boolean;
  /** The core, from the first change to it on. */
  #result?: Block<Numbers>;

  private constructor(block: Block<Numbers>, core: Region, { exclusion, transfer = false }: Marks) {
    this.bounds = { start: block.start, shape: block.shape };
    this.states = new States(block.data.length);
    this.#block = block;
    this.#core = core;
    this.#isResult = transfer && isSameRegion(block, core);
    this.readExcluded = exclusion ? (region, run) => this.#readExcluded(region, run) : undefined;
  }

  static async read(source: RegionSource, region: Region, core: Region, marks: Marks, run: Run): Promise<BlockExcerpt> {
    const laps = lapsOf(region, source.shape);
    if (laps.length > 1) {
      let joined: BlockExcerpt | undefined;
      for (const { inside, place } of laps) {
        const lap = await BlockExcerpt.read(source, inside, inside, marks, run);
        joined ??= new BlockExcerpt(
          { ...region, data: arrayLike(lap.#block.data, entryCount(region.shape)) },
          core,
          marks,
        );
        await copyRegion(lap.#block, { ...place, data: joined.#block.data }, inside, run);
        await copyRegion({ ...inside, data: lap.states.bytes }, { ...place, data: joined.states.bytes }, inside, run);
      }
      return joined as BlockExcerpt;
    }
    const data = checkEntries(await run.lane.until(source.read(region)), region);
    const excerpt = new BlockExcerpt({ ...region, data }, core, marks);
    const states = excerpt.states.bytes;
    if (isFloatArray(data)) await run.inSlices(data.length, (from, to) => markNaN(data, states, from, to));
    for (const marker of markersFor(data, marks.missing))
      await run.inSlices(data.length, (from, to) => markValue(data, marker, states, from, to));
    if (marks.mask) await markWhere(marks.mask, 0, region, states, GAP, run);
    if (marks.exclusion) await markWhere(marks.exclusion, 1, region, states, EXCLUDED, run);
    return excerpt;
  }

  locateGaps(map: GapMap, run: Run): Promise<void> {
    return map.scan(this.bounds, this.states.firstGap, run);
  }

  countGaps(region: Region, run: Run): Promise<number> {
    return this.count(GAP, region, run);
  }

  async count(state: number, region: Region, run: Run): Promise<number> {
    let total = 0;
    await forEachRow(region, [this.bounds, this.bounds], run, (from, _, count) => {
      total += this.states.count(state, from, from + count);
    });
    return total;
  }

  async read(region: Region, run: Run): Promise<FloatArray> {
    const [{ states }, source] = [this, this.#block.data];
    const data = allocate(floatTypeFor(source), entryCount(region.shape));
    await forEachRow(region, [this.bounds, region], run, (from, to, count) => {
      data.set(source.subarray(from, from + count), to);
      blank(data, to, states.bytes, from, count);
    });
    return data;
  }

  async #readExcluded(region: Region, run: Run): Promise<Uint8Array> {
    const [{ bytes }, excluded] = [this.states, new Uint8Array(entryCount(region.shape))];
    await forEachRow(region, [this.bounds, region], run, (from, to, count) => {
      for (let i = 0; i < count; i++) excluded[to + i] = +(bytes[from + i] === EXCLUDED);
    });
    return excluded;
  }

  async write(completed: Block<FloatArray>, core: Region, run: Run): Promise<void> {
    const result = await this.#startResult(run);
    const [values, data, round] = [completed.data, result.data, rounding(result.data)];
    await forEachRow(core, [completed, result], run, (from, to, count) => {
      for (let i = 0; i < count; i++) if (values[from + i] !== data[to + i]) data[to + i] = round(values[from + i]);
    });
  }

  /** Takes what another excerpt of the same source has made of some of its core. */
  async adopt(finished: FinishedRegion, run: Run): Promise<void> {
    if (finished.changed)
      await copyRegion(finished, await this.#startResult(run), intersection(finished, this.#core), run);
  }

  async finish(run: Run): Promise<FinishedRegion> {
    if (this.#result ?? this.readExcluded) return { ...(await this.#startResult(run)), changed: true };
    const core = isSameRegion(this.bounds, this.#core) ? this.#block : await crop(this.#block, this.#core, run);
    return { ...core, changed: false };
  }

  async #startResult(run: Run): Promise<Block<Numbers>> {
    const core = this.#core;
    if (this.readExcluded) return (this.#result ??= { ...core, data: await this.read(core, run) });
    return (this.#result ??= this.#isResult ? this.#block : await crop(this.#block, core, run));
  }
}

/** 64-bit integers become float64, which must hold them. */
function checkEntries(data: NumericArray, { shape }: Region): Numbers {
  if (!ArrayBuffer.isView(data) || data.length !== entryCount(shape)) {
    const needs = `a typed array of ${entryCount(shape)} entries for a region of ${formatShape(shape)}`;
    throw new DtnnError('SHAPE_MISMATCH', `The source must give ${needs}.`);
  }
  if (!typeName(data).startsWith('Big')) return data as Numbers;
  return new Float64Array(data.length).map((_, i) => {
    if (BigInt(Number(data[i])) === data[i]) return Number(data[i]);
    throw new DtnnError('INVALID_TENSOR', `The source has ${data[i]}, which float64 cannot hold exactly.`);
  });
}

function markValue(data: Numbers, marker: number, states: Uint8Array, from: number, to: number): void {
  for (let i = from; i < to; i++) if (data[i] === marker) states[i] = GAP;
}

function blank(data: FloatArray, to: number, states: Uint8Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) if (states[from + i] !== OBSERVED) data[to + i] = NaN;
}
