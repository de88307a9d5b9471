import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Contents, Format, ReadSettings, Target } from '../../format.js';

/** A format whose files can each be one frame of a sequence. */
export interface ImageFormat<Details> extends Pick<Format<Details>, 'dtypes' | 'gaps' | 'marksGaps'> {
  /** The numbers of channels that a frame may have, if not any. */
  channels?: readonly number[];
  /** Whether one file can hold all the frames. */
  stacks?: boolean;
  /** Whether a file can say where it lies and what its bands measure. If not, that takes sidecars. */
  holdsRaster?: boolean;
  read(bytes: Uint8Array, settings: ReadSettings): Contents<Details> | Promise<Contents<Details>>;
  /** The greatest entry that the file can store, if that is less than its type holds. */
  ceiling?(target: Target<Details>): number | undefined;
  /** `stored` is `tensor` as the file stores it. */
  write(stored: Tensor<NumericArray>, target: Target<Details>, tensor: Tensor<NumericArray>): Chunks | Promise<Chunks>;
}

/** One for each file that was read. */
export type Sources<Details> = ({ name: string } & Pick<Contents<Details>, 'details' | 'raster' | 'appearance'>)[];

/** Whether the same sample has the same colour in all of them. */
export function areShownAlike(frames: readonly Pick<Contents, 'appearance'>[]): boolean {
  const meanings = frames.map(({ appearance: { bits, whiteIsZero, palette, alpha } = {} }) =>
    [bits, whiteIsZero, palette?.join(), alpha].join(';'),
  );
  return new Set(meanings).size <= 1;
}
