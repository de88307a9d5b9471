import type { DataType } from '../../dataset.js';

/** A strip or a tile, as the page's tags describe it. */
export interface Block {
  width: number;
  /** Those that lie within the page. */
  rows: number;
  /** Those of a whole block, up to which the last one may be padded. */
  fullRows: number;
  samples: number;
  dtype: DataType;
  /** The bytes of `rows`, and of `fullRows`. */
  size: number;
  fullSize: number;
}

export interface Codec {
  /** No stream unpacks to more than this many times its size. */
  ratio: number;
  /** At least `block.size` bytes, in memory of their own. */
  unpack: (packed: Uint8Array, block: Block) => Uint8Array;
}

export const BLOCK = 'a strip or tile';
