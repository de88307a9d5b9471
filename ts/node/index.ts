export { shardProgress, type ShardProgress } from './arrays/shard-record.js';
export { kindOfPath, listFiles, type PathKind } from './input/paths.js';
export type * from './types.js';
export { isVideoName } from './video/containers.js';
export { createWorkspace } from './workspace.js';
