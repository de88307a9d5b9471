import type { Problem } from '../../../../pipeline/problem.js';
import type { Run } from '../../../../pipeline/run.js';
import type { Layout } from '../../../../pipeline/tiles/layout.js';
import type { Coding } from '../../route/coding.js';
import type { Coder } from './coder.js';
import { angleCoder, classCoder } from './functions.js';
import { mosaicCoder } from './mosaic.js';
import { plainCoder } from './plain.js';
import { variableCoder } from './variables.js';

export function coderFor(problem: Problem, layout: Layout, coding: Coding, run: Run): Promise<Coder> | Coder {
  switch (coding.name) {
    case 'plain':
      return plainCoder(problem, layout, coding.kind, run);
    case 'mosaic':
      return mosaicCoder(problem, layout, coding.kind, run);
    case 'variables':
      return variableCoder(problem, layout, coding.axis, run);
    case 'angles':
      return angleCoder(problem, layout, run);
    case 'classes':
      return classCoder(problem, layout, run);
  }
}
