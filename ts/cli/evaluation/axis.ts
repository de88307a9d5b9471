/** One axis of a row-major tensor. */
export class Axis {
  readonly length: number;
  readonly stride: number;

  constructor(shape: readonly number[], axis: number) {
    this.length = shape[axis];
    this.stride = shape.slice(axis + 1).reduce((count, length) => count * length, 1);
  }

  indexAt(position: number): number {
    return Math.floor(position / this.stride) % this.length;
  }
}
