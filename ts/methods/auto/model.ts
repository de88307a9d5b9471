// The model file: what was learned, in an envelope that says what it is.
import * as v from 'valibot';
import { DtnnError } from '../../base/errors.js';
import type { Positions } from '../../base/hints.js';
import { arePositions } from '../../base/positions.js';
import type { Model } from '../../pipeline/result.js';
import { GRID_MODEL } from './grid/model.js';
import { TABLE_MODEL } from './table/model.js';

const FORMAT = 'dtnn-model';
/** A change to what a saved field means takes a new version, and a migration from the old one here. */
const VERSION = 1;

const ENVELOPE = /* @__PURE__ */ v.object({
  format: v.literal(FORMAT),
  version: v.pipe(v.number(), v.integer(), v.minValue(1)),
});

/** Of a table that came as a tensor: its number of axes, the one or two that its rows ran along, and if one was of stations. */
const TENSOR = /* @__PURE__ */ v.pipe(
  v.object({
    rank: v.number(),
    rows: v.pipe(v.array(v.pipe(v.number(), v.integer(), v.minValue(0))), v.minLength(1), v.maxLength(2)),
    hasStations: v.optional(v.boolean()),
  }),
  v.check(
    ({ rank, rows }) => rows.every((axis) => axis < rank) && rows[0] !== rows[1],
    'The rows are none of its axes',
  ),
);

/** Of a table that came as records: the columns of its time, of its groups, and of their positions if those are used. */
const KEYS = /* @__PURE__ */ v.object({
  time: v.array(v.string()),
  by: v.array(v.string()),
  positions: v.nullish(v.custom<Positions<string>>((value) => arePositions(value, (name) => typeof name === 'string'))),
});

const FITTED = /* @__PURE__ */ v.variant('engine', [
  v.object({ engine: v.literal('grid'), grid: GRID_MODEL }),
  v.object({ engine: v.literal('table'), table: TABLE_MODEL, tensor: v.optional(TENSOR), keys: v.optional(KEYS) }),
]);

export type Fitted = v.InferOutput<typeof FITTED>;

export function saveModel(fitted: Fitted): Model {
  return { format: FORMAT, version: VERSION, ...fitted };
}

/** A checked copy, so that the caller may change theirs. */
export function loadModel(model: unknown): Fitted {
  if (!v.is(ENVELOPE, model)) {
    throw new DtnnError('INVALID_MODEL', `This is no model: it lacks the format "${FORMAT}", or its version.`);
  }
  if (model.version > VERSION) {
    const versions = `The model is of version ${model.version}, and this release reads up to version ${VERSION}`;
    throw new DtnnError('INVALID_MODEL', `${versions}. Update dtnn, or fit the model again.`);
  }
  const parsed = v.safeParse(FITTED, model, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  throw new DtnnError(
    'INVALID_MODEL',
    `The model is damaged at ${v.getDotPath(issue) ?? 'its top'}. ${issue.message}.`,
  );
}
