import type { DataType } from '../../dataset.js';
import { decodeLatin1, encodeLatin1, section, viewOf } from '../../support/bytes.js';
import { malformed, unsupported } from '../../support/refusals.js';

// prettier-ignore
export const TYPE_CODES: Partial<Record<DataType, number>> = {
  uint8: 2, int16: 4, int32: 8, float32: 16, float64: 64, int8: 256, uint16: 512, uint32: 768, int64: 1024, uint64: 1280,
};

export const MAX_AXES = 7;

const FIELD_SIZES = { Int16: 2, Int32: 4, BigInt64: 8, Float32: 4, Float64: 8 };

/** The offset and type in NIfTI-1, then in NIfTI-2, of the fields that are read or changed. The rest are copied. */
// prettier-ignore
const FIELDS = {
  dim: [[40, 'Int16'], [16, 'BigInt64']],
  datatype: [[70, 'Int16'], [12, 'Int16']],
  bitpix: [[72, 'Int16'], [14, 'Int16']],
  pixdim: [[76, 'Float32'], [104, 'Float64']],
  voxOffset: [[108, 'Float32'], [168, 'BigInt64']],
  slope: [[112, 'Float32'], [176, 'Float64']],
  intercept: [[116, 'Float32'], [184, 'Float64']],
  qformCode: [[252, 'Int16'], [344, 'Int32']],
  sformCode: [[254, 'Int16'], [348, 'Int32']],
  quaternion: [[256, 'Float32'], [352, 'Float64']],
  qoffset: [[268, 'Float32'], [376, 'Float64']],
  srow: [[280, 'Float32'], [400, 'Float64']],
} as const;

const VERSIONS = [
  { size: 348, magicOffset: 344, magicEnd: '\0' },
  { size: 540, magicOffset: 4, magicEnd: '\0\r\n\x1a\n' },
] as const;

/** Four bytes after the header say whether extensions follow. */
const EXTENSION_FLAG_SIZE = 4;

export const LONGEST_HEADER = VERSIONS[1].size + EXTENSION_FLAG_SIZE;

/** A view of a header of either version and byte order. */
export class Header {
  readonly littleEndian: boolean;
  private readonly version: number;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    const start = viewOf(section(bytes, 0, 4, 'the header'));
    this.littleEndian = start.getUint16(0) !== 0;
    this.version = VERSIONS.findIndex(({ size }) => size === start.getUint32(0, this.littleEndian));
    if (this.version < 0)
      throw malformed('This is not a NIfTI file. Any other kind of .gz file must be unpacked first.');
    this.view = viewOf(section(bytes, 0, VERSIONS[this.version].size, 'the header'));
  }

  /** With voxels of size 1 and no orientation. NIfTI-2 is used only for axes too long for NIfTI-1. */
  static create(shape: readonly number[]): Header {
    const { size } = VERSIONS[shape.some((length) => length > 0x7fff) ? 1 : 0];
    const bytes = new Uint8Array(size + EXTENSION_FLAG_SIZE);
    viewOf(bytes).setUint32(0, size, true);
    const header = new Header(bytes);
    for (let i = 0; i <= MAX_AXES; i++) {
      header.set('dim', i ? (shape.at(i - 1) ?? 1) : shape.length, i);
      header.set('pixdim', 1, i);
    }
    return header;
  }

  /** The least offset of the data in a single file. */
  get length(): number {
    return VERSIONS[this.version].size + EXTENSION_FLAG_SIZE;
  }

  /** Whether the data is in a separate .img file. */
  get paired(): boolean {
    const { magicOffset } = VERSIONS[this.version];
    const magic = decodeLatin1(this.bytes.subarray(magicOffset, magicOffset + 3));
    if (!/^n[+i][12]$/.test(magic))
      throw unsupported('This is an Analyze 7.5 header, or a damaged one. Convert it to NIfTI.');
    return magic[1] === 'i';
  }

  set paired(paired: boolean) {
    const { magicOffset, magicEnd } = VERSIONS[this.version];
    this.bytes.set(encodeLatin1(`n${paired ? 'i' : '+'}${this.version + 1}${magicEnd}`), magicOffset);
  }

  get shape(): number[] {
    const axes = this.get('dim');
    if (axes < 1 || axes > MAX_AXES) throw malformed(`The header gives ${axes} axes.`);
    return Array.from({ length: axes }, (_, axis) => this.get('dim', axis + 1));
  }

  /** From a voxel's indices to the scanner: the sform, or else the qform, as nibabel takes them. */
  get affine(): number[][] | undefined {
    const axes = [0, 1, 2];
    if (this.get('sformCode') > 0) return axes.map((row) => [0, 1, 2, 3].map((i) => this.get('srow', 4 * row + i)));
    if (this.get('qformCode') <= 0) return undefined;
    const [b, c, d] = axes.map((i) => this.get('quaternion', i));
    // The header leaves out the quaternion's real part. Near a half turn, what would give it is only rounding.
    const rest = 1 - b * b - c * c - d * d;
    const a = rest < 1e-7 ? 0 : Math.sqrt(rest);
    const rotation = [
      [a * a + b * b - c * c - d * d, 2 * (b * c - a * d), 2 * (b * d + a * c)],
      [2 * (b * c + a * d), a * a + c * c - b * b - d * d, 2 * (c * d - a * b)],
      [2 * (b * d - a * c), 2 * (c * d + a * b), a * a + d * d - b * b - c * c],
    ];
    const sizes = axes.map((i) => this.get('pixdim', i + 1) * (i === 2 && this.get('pixdim') < 0 ? -1 : 1));
    return rotation.map((row, i) => [...row.map((value, axis) => value * sizes[axis]), this.get('qoffset', i)]);
  }

  get(field: keyof typeof FIELDS, index = 0): number {
    const [offset, type] = FIELDS[field][this.version];
    return Number(this.view[`get${type}`](offset + index * FIELD_SIZES[type], this.littleEndian));
  }

  set(field: keyof typeof FIELDS, value: number, index = 0): void {
    const [offset, type] = FIELDS[field][this.version];
    const position = offset + index * FIELD_SIZES[type];
    if (type === 'BigInt64') this.view.setBigInt64(position, BigInt(value), this.littleEndian);
    else this.view[`set${type}`](position, value, this.littleEndian);
  }
}
