import type { AutoOptions } from '../../options.js';
import type { Method } from '../method.js';
import { oneOf } from '../rules.js';
import { dtnn } from './dtnn.js';

export const auto: Method<AutoOptions> = {
  rules: { effort: oneOf('fast', 'balanced', 'best') },
  plan: (shape, { axis }) => dtnn.plan(shape, { method: 'dtnn', preset: 'accelerated', axis, tile: 32, rank: 12 }),
};
