import { SCATTERED } from '../grid.js';
import { curved } from './curved.js';
import { byEffort, type Follower } from './estimator.js';

/** The paper's model: tubes are mixes of learned atoms, with codes of low rank. */
export const dtnn: Follower = {
  name: 'dtnn',
  task: 'dtnnTile',
  from: curved,
  cost: 2,
  costly: () => true,
  applies: ({ effort }) => effort !== 'fast',
  onlyFor: ({ effort }) => (effort === 'best' ? undefined : SCATTERED),
  settings: (scene) => ({ atoms: 96, iterations: byEffort(scene, 0, 12, 18) }),
};
