import type { CompleteOptions } from '../pipeline/options.js';
import type { MethodName } from '../pipeline/result.js';
import { auto } from './auto/index.js';
import { bcpf } from './baselines/bcpf.js';
import { dctnn } from './baselines/dctnn.js';
import { ftnn } from './baselines/ftnn.js';
import { halrtc } from './baselines/halrtc.js';
import { lrtcTnn } from './baselines/lrtc-tnn.js';
import { tnn } from './baselines/tnn.js';
import { trlrf } from './baselines/trlrf.js';
import { dtnn } from './dtnn/index.js';
import type { Method } from './method.js';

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
  'lrtc-tnn': lrtcTnn,
};
