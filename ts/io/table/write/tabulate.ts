import { DtnnError } from '../../../base/errors.js';
import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Chunks, Target } from '../../format.js';
import { concatenate } from '../../support/bytes.js';
import { sameShape } from '../../support/layout.js';
import { shortestText } from '../../../table/text/numbers.js';
import { indexHeader } from '../../../table/text/names.js';
import { parseTable } from '../folded.js';
import { UTF_8 } from '../text/encoding.js';
import { entriesOf, TextOutput } from './output.js';

type Speller = (position: number, gap: string) => string;

/** Writes a tensor that was not read from a table: a matrix as it stands, and anything else as indices and a value. */
export function tabulate(tensor: Tensor<NumericArray>, target: Target, delimiter: string): Chunks {
  const { data, isSingle, isGap } = entriesOf(tensor, target);
  const spell: Speller = (position, gap) => {
    const value = data[position];
    if (isGap(position)) return gap;
    return typeof value === 'bigint' ? String(value) : shortestText(value, isSingle);
  };
  const shape = tensor.shape.length > 0 ? tensor.shape : [1];
  if (shape.length === 2) {
    const matrix = writeMatrix(shape, spell, delimiter);
    if (readsAsMatrix(matrix, shape, delimiter)) return matrix;
  }
  return writeIndexed(shape, spell, delimiter);
}

function writeMatrix([height, width]: readonly number[], spell: Speller, delimiter: string): Chunks {
  const output = new TextOutput(UTF_8.encode);
  for (let position = 0; position < height * width; position++) {
    // A row of empty cells would be lost at the top or the bottom.
    output.add(spell(position, 'NaN') + ((position + 1) % width === 0 ? '\n' : delimiter));
  }
  return output.finish();
}

/** A matrix can look like something else: its first row like column names, or its columns like keys. */
function readsAsMatrix(chunks: Chunks, shape: readonly number[], delimiter: string): boolean {
  try {
    const table = parseTable(
      { bytes: concatenate(chunks), delimiter, options: {}, maxBytes: Infinity },
      () => undefined,
    );
    return table.keys[0].columns.length === 0 && sameShape(table.shape, shape);
  } catch (error) {
    if (error instanceof DtnnError) return error.code === 'TOO_LARGE' && shape[1] > 4;
    throw error;
  }
}

function writeIndexed(shape: readonly number[], spell: Speller, delimiter: string): Chunks {
  const output = new TextOutput(UTF_8.encode);
  output.add(`${indexHeader(shape.length).join(delimiter)}\n`);
  let position = 0;
  const writeAxis = (axis: number, indices: string): void => {
    for (let index = 0; index < shape[axis]; index++) {
      if (axis + 1 < shape.length) writeAxis(axis + 1, `${indices}${index}${delimiter}`);
      else output.add(`${indices}${index}${delimiter}${spell(position++, '')}\n`);
    }
  };
  writeAxis(0, '');
  return output.finish();
}
