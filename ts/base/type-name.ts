/**
 * The built-in type of a value, such as `Float32Array`. Unlike `instanceof`, this also knows values from another realm:
 * an iframe's, or Node's own as seen from Jest's sandbox.
 */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return typeName(value) === 'ArrayBuffer';
}
