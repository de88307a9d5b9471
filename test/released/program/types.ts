// What a user's own types may lean on. This file is only compiled. Unions may grow, so none is taken to be exhaustive.
import type { Worker as NodeWorker } from 'node:worker_threads';
import { complete, DtnnError, fromImageData, toImageData } from 'dtnn';
import type * as core from 'dtnn';
import { tSvd } from 'dtnn/algebra';
import type * as algebra from 'dtnn/algebra';
import { describe, readMask, withGaps, write } from 'dtnn/io';
import type * as io from 'dtnn/io';
import { createMask, psnr } from 'dtnn/metrics';
import type * as metrics from 'dtnn/metrics';

/** What one function gives, the others take. */
export async function chain(dataset: io.Dataset, file: io.NamedBytes, image: ImageData): Promise<ImageData> {
  const result: core.Completion = await complete(dataset, { mask: await readMask(file, { like: dataset }) });
  await complete(withGaps(dataset, { mask: createMask(dataset.shape, { rate: 0.5 }) }));
  await complete({ ...dataset, data: result.data }, { mask: dataset });
  await complete(result, { method: 'dtnn', start: result, dictionary: result.model?.dictionary, codes: dataset });
  await complete(fromImageData([image]), { onPreview: (preview) => toImageData(preview) });
  await tSvd(dataset, { transform: result });
  const [output]: io.OutputFile[] = await write(result, { like: dataset });
  await readMask(output);
  new Blob([output.bytes, ...output.chunks]);
  describe({ ...dataset, ...result });
  psnr(dataset, result, { mask: dataset }) satisfies number;
  return toImageData(dataset);
}

/** A tensor may carry fields of the user's own, and options may be passed through. */
interface Scan extends core.Tensor<Uint16Array> {
  patient: string;
}
interface Settings extends core.AutoOptions {
  label: string;
}
export const wrapped = (scan: Scan, { label, ...options }: Settings) => complete(scan, options).then(() => label);
export const forwarded = (input: core.TensorInput, options?: core.CompleteOptions): Promise<core.Completion> =>
  complete(input, options);
export const byName = (method: core.MethodName, options: core.CommonOptions) => complete([1], { ...options, method });
export const spread = (...args: Parameters<typeof complete>): ReturnType<typeof complete> => complete(...args);
export const limited = (limits: core.IterationOptions) => complete([1], { method: 'tnn', ...limits });
export const narrowed = (options: core.CompleteOptions): number | undefined =>
  options.method === 'dtnn' ? options.atoms : options.seed;

export const inputs = [
  [[1, null], new Float32Array(2)] satisfies core.NestedArray,
  { data: [1, true, null], shape: [3] as const, order: [0], stride: [1], offset: 0 } satisfies core.TensorView,
  { data: new BigInt64Array(1) satisfies core.NumericArray, shape: [1], order: 'column-major' },
] satisfies core.TensorInput[];

export const optionsOfMethods = [
  { method: 'auto', effort: 'best' satisfies core.Effort, missing: 0 } satisfies core.AutoOptions,
  { method: 'dtnn' } satisfies core.DtnnOptions,
  { method: 'halrtc' } satisfies core.HalrtcOptions,
  { method: 'tnn' } satisfies core.TnnOptions,
  { method: 'dctnn' } satisfies core.DctnnOptions,
  { method: 'ftnn' } satisfies core.FtnnOptions,
  { method: 'bcpf' } satisfies core.BcpfOptions,
  { method: 'trlrf' } satisfies core.TrlrfOptions,
] satisfies core.CompleteOptions[];

/** No option may become required. */
export const noOptions: core.PoolOptions &
  core.ToImageDataOptions &
  io.ReadOptions &
  io.WriteOptions &
  io.MaskOptions &
  io.Gaps &
  metrics.ScoreOptions &
  algebra.AlgebraOptions &
  algebra.TransformOptions &
  algebra.RankOptions &
  algebra.TSvdOptions = {};
export const pattern: metrics.MaskOptions = { rate: 1, pattern: 'hole' satisfies metrics.GapPattern };
export const workers = (web: Worker, node: NodeWorker): core.WorkerLike[] => [web, node];

type Is<Narrow extends Wide, Wide> = Narrow;

/**
 * Users both read results and make their own, as stand-ins in tests. So a result keeps these fields, with these types,
 * and any field that it gains is optional.
 */
type Same<Now, Then> = [Now, Then, keyof Then] extends [Then, Now, keyof Now] ? true : false;
type Dense<Data = Float32Array | Float64Array> = { data: Data; shape: number[] };

export type Results = [
  Is<Same<core.FloatArray, Float32Array | Float64Array>, true>,
  Is<Same<core.Tensor, Dense>, true>,
  Is<Same<core.Completion, Dense & { report: core.Report; model?: core.DtnnModel; history?: core.DtnnHistory }>, true>,
  Is<Same<core.Preview, Dense & { fraction: number }>, true>,
  Is<Same<core.Progress, { fraction: number; stage: core.Progress['stage']; etaSeconds: number | null }>, true>,
  Is<Same<core.Warning, { code: core.Warning['code']; message: string }>, true>,
  Is<Same<core.Report, Report>, true>,
  Is<Same<core.DtnnModel, { dictionary: Dense<Float64Array>; codes: Dense; offset: number; scale: number }>, true>,
  Is<
    Same<core.DtnnHistory, Record<'objective' | 'beta' | `${'codes' | 'dictionary' | 'estimate'}Change`, number[]>>,
    true
  >,
  Is<Same<core.Pool, { size: number; close(): Promise<void> }>, true>,
  Is<Same<core.Pixels, { data: Uint8ClampedArray | Uint8Array; width: number; height: number }>, true>,
  Is<Same<algebra.TSvd, Record<'u' | 's' | 'v', Dense<Float64Array>>>, true>,
  Is<Same<io.NamedBytes, { name: string; bytes: Uint8Array | ArrayBuffer }>, true>,
  Is<Same<io.OutputFile, { name: string; bytes: Uint8Array<ArrayBuffer>; chunks: Uint8Array<ArrayBuffer>[] }>, true>,
  Is<Same<io.Axis, { name: string; labels?: string[] }>, true>,
  Is<Same<io.Variable, { name: string; shape: number[]; type: string }>, true>,
  Is<Same<io.Dataset, Dataset>, true>,
  Is<Same<io.Description, Description>, true>,
  Is<Same<io.GapPattern, GapPattern>, true>,
];

interface Report extends Record<'observed' | 'filled' | 'tiles' | 'iterations', number> {
  method: core.MethodName;
  axis: number | null;
  converged: boolean;
  estimatedRmse: number | null;
  weights: Record<string, number> | null;
  rank?: number;
  warnings: core.Warning[];
  timings: Record<'preparing' | 'calibrating' | 'solving' | 'total', number>;
}

interface Dataset extends Dense<core.NumericArray> {
  format: io.FormatName;
  dtype: io.DataType;
  nodata?: number;
  axes?: io.Axis[];
  variable?: string;
  variables?: io.Variable[];
  notes: string[];
  metadata: unknown;
}

interface GapPattern extends Record<'emptySlices' | 'emptyTubes' | 'meanRun', number[]> {
  kind: io.GapPattern['kind'];
  summary: string;
}

interface Description extends Record<'entries' | 'missing' | 'zeros' | 'infinite' | 'missingShare', number> {
  format: io.FormatName;
  shape: number[];
  dtype: io.DataType;
  axes: string[] | null;
  variable: string | null;
  variables: io.Variable[];
  range: [number, number] | null;
  nodata: number | null;
  gaps: io.GapPattern;
  suggestedMissing: number | null;
  notes: string[];
}

export type Names = [
  Is<'preparing' | 'calibrating' | 'solving' | 'done', core.Progress['stage']>,
  Is<
    'EMPTY_SLICES' | 'EMPTY_TUBES' | 'FEW_OBSERVATIONS' | 'OUTLIERS' | 'NOTHING_MISSING' | 'NOT_CONVERGED',
    core.Warning['code']
  >,
  Is<
    'INVALID_TENSOR' | 'SHAPE_MISMATCH' | 'MASK_SHAPE' | 'MASK_VALUE' | 'NOT_FINITE' | 'NOTHING_OBSERVED',
    core.ErrorCode
  >,
  Is<'UNKNOWN_OPTION' | 'INVALID_OPTION' | 'TOO_LARGE' | 'ABORTED' | 'POOL_CLOSED' | 'WORKER_FAILED', core.ErrorCode>,
  Is<'OUT_OF_MEMORY' | 'WASM_UNAVAILABLE' | 'NUMERICAL_FAILURE', core.ErrorCode>,
  Is<'UNSUPPORTED_FORMAT' | 'MALFORMED_FILE' | 'AMBIGUOUS_FILE', core.ErrorCode>,
  Is<'npy' | 'npz' | 'mat' | 'nifti' | 'envi' | 'tiff' | 'png' | 'jpeg' | 'y4m' | 'csv' | 'tsv', io.FormatName>,
  Is<'bool' | `${'' | 'u'}int${8 | 16 | 32 | 64}` | `float${16 | 32 | 64}`, io.DataType>,
  Is<'none' | 'all' | 'scattered' | 'blocks' | 'tubes' | 'slices', io.GapPattern['kind']>,
];

export class OwnError extends DtnnError {
  constructor(cause: unknown) {
    super('ABORTED', 'Stopped.', { cause });
  }
}
