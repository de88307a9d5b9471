// What a user's own types may lean on. This file is only compiled. Unions may grow, so none is taken to be exhaustive.
import { complete, completeFrames, completeRegions } from 'dtnn';
import type * as core from 'dtnn';
import { readY4m, writeY4m } from 'dtnn/io';
import type * as io from 'dtnn/io';

/** What one function gives, the others take. */
export async function chain(array: io.StoredArray, sinks: [io.ArraySink, io.ZarrSink], video: ReadableStream) {
  for (const sink of sinks) (await completeRegions(array, sink)) satisfies core.Report;
  writeY4m(completeFrames(readY4m(video))) satisfies AsyncIterable<Uint8Array>;
  await complete({ data: [1], shape: [1], hints: array.hints }, { exclude: Uint8Array.of(0), missing: [0] as const });
}

/** No option may become required. */
export const noOptions: core.FrameOptions & core.RegionOptions & core.Hints & core.AxisHint & io.OpenOptions = {};

/** Users make these, with no more than this. */
export const least = [
  { method: 'lrtc-tnn' } satisfies core.LrtcTnnOptions,
  { stepAxis: 0, cycleAxis: 1 } satisfies core.FoldHint,
  { name: 'site', codes: [0] } satisfies core.CategoryHint,
  { data: new Uint8ClampedArray(1), shape: [1, 1] } satisfies core.Frame,
  { shape: [1], read: () => new Int8Array(1) } satisfies core.RegionSource,
  { write: async () => {} } satisfies core.RegionSink,
  { name: 'a', size: 0, read: () => new Uint8Array() } satisfies io.OpenFile,
  { set: () => {} } satisfies io.ZarrTarget,
];

type Is<Narrow extends Wide, Wide> = Narrow;

/** A result keeps these fields, with these types, and any field that it gains is optional. */
type Same<Now, Then> = [Now, Then, keyof Then] extends [Then, Now, keyof Now] ? true : false;
/** It still has these optional fields. */
type Has<Now, Then> = Same<Pick<Now, keyof Then & keyof Now>, Then>;

interface VariableReport {
  name: string;
  kind: core.VariableReport['kind'];
  decimals: number | null;
  scale: core.VariableReport['scale'];
  filled: number;
  estimatedRmse: number | null;
  estimatedErrorRate?: number;
}

interface Y4mFrame extends core.Tensor<Uint8Array | Uint16Array> {
  subsampling: readonly [number, number];
  bits: number;
  header: string;
  line: string;
}

export type Results = [
  Is<Same<core.Interval, { level: number; lower: core.Tensor; upper: core.Tensor }>, true>,
  Is<Same<core.TableReport, { ordered: boolean; periods: number[]; variables: core.VariableReport[] }>, true>,
  Is<Same<core.VariableReport, VariableReport>, true>,
  Is<Same<core.Region, { start: readonly number[]; shape: readonly number[] }>, true>,
  Is<Same<core.FinishedRegion, core.Region & { data: core.NumericArray; changed: boolean }>, true>,
  Is<Same<io.Direction, { towards: io.Direction['towards']; step: number }>, true>,
  Is<Same<io.Y4mFrame, Y4mFrame>, true>,
  Is<Has<core.Completion, { interval?: core.Interval; outliers?: core.Tensor<Uint8Array> }>, true>,
  Is<Has<core.Report, { excluded?: number; timeAxes?: number[]; outliers?: number; table?: core.TableReport }>, true>,
  Is<Has<core.Progress, { frames?: number }>, true>,
  Is<Has<io.Dataset, { directions?: (io.Direction | null)[]; hints?: core.Hints }>, true>,
  Is<Has<io.Description, { markers?: number[] }>, true>,
];

export type Names = [
  Is<'number' | 'positive' | 'count' | 'class' | 'angle' | 'cumulative', core.Kind>,
  Is<core.Kind | 'constant', core.VariableReport['kind']>,
  Is<'linear' | 'root' | 'log', core.VariableReport['scale']>,
  Is<'ignore' | 'replace' | 'trust', core.OutlierMode>,
  Is<'space' | 'time' | 'band' | 'channel' | 'variable' | 'sample', core.AxisHint['role']>,
  Is<'UNCERTAIN_ERROR' | 'MOSTLY_EXCLUDED', core.Warning['code']>,
  Is<'INTERNAL_ERROR', core.ErrorCode>,
  Is<'lrtc-tnn', core.MethodName>,
  Is<'netcdf' | 'zarr' | 'hdf5' | 'xlsx', io.FormatName>,
  Is<'left' | 'right' | 'up' | 'down' | 'west' | 'east' | 'north' | 'south', io.Direction['towards']>,
  Is<'posterior' | 'anterior' | 'inferior' | 'superior', io.Direction['towards']>,
];
