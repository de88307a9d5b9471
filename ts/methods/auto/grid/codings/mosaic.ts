// A raw frame, whose pixels take turns at four colours. Each 2 x 2 square becomes one pixel with four channels.
import type { Kind } from '../../../../base/hints.js';
import { arrayLike } from '../../../../base/regions.js';
import { entryCount, type FloatArray } from '../../../../base/tensor.js';
import { resolveAxes } from '../../../../pipeline/axes.js';
import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import { layoutOf, type Layout } from '../../../../pipeline/tiles/layout.js';
import type { Coder } from './coder.js';
import { plainCoder } from './plain.js';

export async function mosaicCoder(problem: Problem, [rows, cols, depth]: Layout, kind: Kind, run: Run): Promise<Coder> {
  const shape = [Math.ceil(rows.length / 2), Math.ceil(cols.length / 2), depth.length, 4];
  /** An odd side is made even by repeating its last line but one, which has the right colours. */
  const forEachEntry = (visit: (inSquares: number, inFrame: number, isRepeat: boolean) => void): Promise<void> => {
    const visitRows = (start: number, end: number): void => {
      for (let at = start * entryCount(shape.slice(1)), i = start; i < end; i++) {
        for (let j = 0; j < shape[1]; j++) {
          for (let n = 0; n < 4 * depth.length; n++) {
            const [row, col] = [2 * i + ((n >> 1) & 1), 2 * j + (n & 1)];
            const [down, across] = [row < rows.length ? row : row - 2, col < cols.length ? col : col - 2];
            visit(at++, down * rows.stride + across * cols.stride + (n >> 2) * depth.stride, down + across < row + col);
          }
        }
      }
    };
    return run.inSlices(shape[0], visitRows, entryCount(shape.slice(1)));
  };
  const toSquares = async <Data extends FloatArray | Uint8Array>(frame: Data): Promise<Data> => {
    const squares = arrayLike(frame, entryCount(shape));
    await forEachEntry((to, from) => (squares[to] = frame[from]));
    return squares;
  };
  const toFrame = async <Data extends FloatArray | Uint8Array>(
    squares: Data,
    frame = arrayLike(squares, problem.values.length),
  ): Promise<Data> => {
    await forEachEntry((from, to, isRepeat) => isRepeat || (frame[to] = squares[from]));
    return frame;
  };

  const [values, excluded] = [await toSquares(problem.values), problem.excluded && (await toSquares(problem.excluded))];
  const squares = { ...problem, ...resolveAxes(shape), shape, values, excluded };
  const plain = await plainCoder(squares, layoutOf(shape, 2), kind, run);
  return {
    ...plain,
    async decode(nth, filled, inSquares) {
      const { interval, outliers, ...outcome } = await plain.decode(nth, filled, inSquares);
      await toFrame(filled.values, problem.values);
      return {
        ...outcome,
        interval: interval && { lower: await toFrame(interval.lower), upper: await toFrame(interval.upper) },
        outliers: outliers && (await toFrame(outliers)),
      };
    },
  };
}
