import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Target } from '../../format.js';
import { dtypeOf, isFloat } from '../../support/dtypes.js';
import { store } from '../../support/store.js';
import { UTF_8 } from '../text/encoding.js';

const CHUNK_LENGTH = 2 ** 20;

/** Collects text as chunks of bytes, since a whole table may be longer than the longest string. */
export class TextOutput {
  private readonly chunks: Chunks = [];
  private readonly encode: (text: string) => Uint8Array;
  private pending = '';

  constructor(encode: (text: string) => Uint8Array) {
    this.encode = encode;
  }

  add(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_LENGTH) this.flush();
  }

  finish(): Chunks {
    this.flush();
    return this.chunks;
  }

  private flush(): void {
    this.chunks.push(this.encode(this.pending));
    this.pending = '';
  }
}

export function encodePieces(pieces: Iterable<string>): Chunks {
  const output = new TextOutput(UTF_8.encode);
  for (const piece of pieces) output.add(piece);
  return output.finish();
}

/** A tensor's entries as the target's type holds them. */
export interface Entries {
  data: NumericArray;
  /** Whether the entries have only the digits of a float32. */
  isSingle: boolean;
  isGap: (position: number) => boolean;
}

export function entriesOf(tensor: Tensor<NumericArray>, target: Target): Entries {
  const { data } = store(tensor, target);
  return {
    data,
    isSingle: isFloat(target.dtype) && [dtypeOf(data), dtypeOf(tensor.data)].includes('float32'),
    isGap: (position) => target.nodata === undefined && Number.isNaN(tensor.data[position]),
  };
}
