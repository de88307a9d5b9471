// Made by `rollup/embed.js`. Nothing is found by a path at run time, so a host's bundler has no path to break.

/** The worker script for Web Workers. */
declare module 'embedded:worker' {
  const source: string;
  export default source;
}

/** The worker script for `node:worker_threads`, as CommonJS. */
declare module 'embedded:node-worker' {
  const source: string;
  export default source;
}

declare module 'embedded:wasm' {
  const base64: string;
  export default base64;
}

/** Compressed before it is encoded, because a server's gzip does poorly on base64. LZMA saves a fifth over gzip. */
declare module 'embedded:wasm-lzma' {
  const base64: string;
  export default base64;
}
