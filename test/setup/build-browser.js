import { buildIfStale } from './build.js';

export default () => buildIfStale(['node', 'browser', 'studio']);
