// Apart from the rest of the platform, so that reading a file does not load the core.
export * from './node.js';
