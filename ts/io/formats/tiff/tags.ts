import type { DataType } from '../../dataset.js';

export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  nodata: 42113,
} as const;

export const PHOTOMETRIC = { blackIsZero: 1, rgb: 2, palette: 3, ycbcr: 6 } as const;
export const COMPRESSION = { none: 1, lzw: 5, deflate: 8, packBits: 32773, oldDeflate: 32946 } as const;
export const SUBFILE = { reduced: 1, mask: 4 } as const;

/** By the code of the sample format. */
export const SAMPLE_KINDS: readonly string[] = ['', 'uint', 'int', 'float', 'uint', 'complex', 'complex'];

// prettier-ignore
export const DTYPES: readonly DataType[] = [
  'uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'uint64', 'int64', 'float16', 'float32', 'float64',
];
