import type { DctnnOptions } from '../../pipeline/options.js';
import { STOPPING_RULES } from '../stopping.js';
import { nuclearBytes, nuclearStopping } from './nuclear.js';
import { wholeTensorMethod } from './whole-tensor.js';

export const dctnn = wholeTensorMethod<DctnnOptions>(STOPPING_RULES, (shape, options) => ({
  task: 'dctnn',
  bytes: nuclearBytes(shape, shape[2]),
  inputs: () => nuclearStopping(options),
}));
