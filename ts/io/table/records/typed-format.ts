import type { Warn } from '../../../table/messages.js';
import type { Chunks } from '../../format.js';
import type { Edition } from './edition.js';
import type { TableFile } from './types.js';

/** A format whose cells have types of their own. Its code is loaded on first use. */
export interface TypedFormat {
  /** The columns in the file's order. */
  read(bytes: Uint8Array, maxBytes: number): Promise<[name: string, cells: TableFile['columns'][string]][]>;
  /** `original` is the file in this format that the edition came from, whose other cells and types are kept. */
  write(edition: Edition, target: { name: string; original?: Uint8Array; note: Warn }): Promise<Chunks>;
}
