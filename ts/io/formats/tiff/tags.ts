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
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  group3Options: 292,
  group4Options: 293,
  resolutionUnit: 296,
  transferFunction: 301,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subImages: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  xmp: 700,
  depth: 32997,
  tileDepth: 32998,
  pixelScale: 33550,
  metaMorphPlanes: 33629,
  tiePoints: 33922,
  ipLabPlanes: 34122,
  transformation: 34264,
  profile: 34675,
  geoKeys: 34735,
  geoNumbers: 34736,
  geoTexts: 34737,
  gdalMetadata: 42112,
  nodata: 42113,
  nihHeader: 43314,
  lercParameters: 50674,
  rationalPolynomials: 50844,
} as const;

export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, mask: 4, inks: 5, ycbcr: 6 } as const;

export const COMPRESSION = {
  none: 1,
  huffman: 2,
  group3: 3,
  group4: 4,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  lerc: 34887,
  oldZstandard: 34926,
  zstandard: 50000,
} as const;

export const SUBFILE = { reduced: 1, mask: 4 } as const;

/** By the code of the sample format. */
export const SAMPLE_KINDS: readonly string[] = ['', 'uint', 'int', 'float', 'uint', 'complex', 'complex'];

// prettier-ignore
export const DTYPES: readonly DataType[] = [
  'uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'uint64', 'int64', 'float16', 'float32', 'float64',
];
