import type { CompleteOptions, MethodName } from '../../options.js';
import type { Method } from '../method.js';
import { auto } from './auto.js';
import { dtnn } from './dtnn.js';

type OptionsOf<Name, Options = CompleteOptions> = Options extends CompleteOptions
  ? Name extends Options['method']
    ? Options
    : never
  : never;

export const METHODS: { [Name in MethodName]: Method<OptionsOf<Name>> } = { auto, dtnn };
