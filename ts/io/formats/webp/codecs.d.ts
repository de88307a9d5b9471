// Made by `rollup/webp.js`: libwebp, as @jsquash/webp compiles it. Each call starts an instance of its own.

declare module 'embedded:webp-decoder' {
  export default function start(): Promise<{
    /** RGBA, or null for a damaged file. */
    decode(file: Uint8Array): { data: Uint8ClampedArray } | null;
  }>;
}

declare module 'embedded:webp-encoder' {
  export default function start(): Promise<{
    /** Null where memory runs out. */
    encode(rgba: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
  }>;
}
