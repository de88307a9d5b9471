import type { Unzlib } from '../platform.js';

/** `DecompressionStream` gives no result at once. */
export const unzlibNatively: Unzlib = () => undefined;
