import { buildIfStale } from './build.js';

export default () => buildIfStale(['node', 'cjs', 'browser', 'studio']);
