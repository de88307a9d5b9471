declare module 'lerc' {
  interface Decoded {
    /** One array for each blob. */
    pixels: (
      Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array
    )[];
    /** 0 at each pixel without a value: of the first blob, and of each if they differ. */
    mask?: Uint8Array;
    bandMasks?: Uint8Array[];
  }

  const Lerc: { decode(blobs: ArrayBuffer): Decoded };
  export default Lerc;
}
