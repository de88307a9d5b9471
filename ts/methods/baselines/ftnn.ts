import { integer, oneOf } from '../../base/rules.js';
import type { FtnnOptions } from '../../pipeline/options.js';
import { STOPPING_RULES } from '../stopping.js';
import { nuclearBytes, nuclearStopping } from './nuclear.js';
import { wholeTensorMethod } from './whole-tensor.js';

const DEGREES = { linear: 1, cubic: 3 };

export const ftnn = wholeTensorMethod<FtnnOptions>(
  { ...STOPPING_RULES, framelet: oneOf(...Object.keys(DEGREES)), levels: integer(1, 8) },
  (shape, options) => {
    const { framelet = 'linear', levels = 2 } = options;
    const degree = DEGREES[framelet];
    const bands = (degree + 1) * levels + 1;
    return {
      task: 'ftnn',
      bytes: nuclearBytes(shape, bands * shape[2]),
      inputs: () => ({ ...nuclearStopping(options), degree, levels }),
    };
  },
);
