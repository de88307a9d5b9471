import type { CompleteOptions, MethodName } from '../../options.js';
import type { Method } from '../method.js';
import { auto } from './auto.js';
import { bcpf } from './bcpf.js';
import { dctnn } from './dctnn.js';
import { dtnn } from './dtnn.js';
import { ftnn } from './ftnn.js';
import { halrtc } from './halrtc.js';
import { tnn } from './tnn.js';
import { trlrf } from './trlrf.js';

type OptionsOf<Name, Options = CompleteOptions> = Options extends CompleteOptions
  ? Name extends Options['method']
    ? Options
    : never
  : never;

export const METHODS: { [Name in MethodName]: Method<OptionsOf<Name>> } = {
  auto,
  dtnn,
  halrtc,
  tnn,
  dctnn,
  ftnn,
  bcpf,
  trlrf,
};
