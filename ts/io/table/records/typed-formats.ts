import type { TypedFormat } from './typed-format.js';

export const TYPED_FORMATS: Partial<Record<string, () => Promise<{ format: TypedFormat }>>> = {
  json: () => import('./json.js'),
  parquet: () => import('./parquet.js'),
};
