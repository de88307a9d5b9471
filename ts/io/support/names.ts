/** The name without its folders. */
export function baseName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
}

/** The last extension, with its dot and in its own case, or nothing. */
export function extensionOf(name: string): string {
  return /(?<=.)\.[^.]+$/.exec(baseName(name))?.[0] ?? '';
}

export function withoutExtension(name: string): string {
  return name.slice(0, name.length - extensionOf(name).length);
}

export function hasExtension(name: string, ...extensions: readonly string[]): boolean {
  return extensions.includes(extensionOf(name).toLowerCase());
}

/** Whether a file describes an array or a group of a Zarr store. */
export function isZarrMetadata(name: string): boolean {
  return ['zarr.json', '.zarray', '.zgroup'].includes(baseName(name));
}

/** Orders names as people do, frame2 before frame10, and the same in every locale. */
export function compareNaturally(first: string, second: string): number {
  const key = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(32, '0'));
  const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return compare(key(first), key(second)) || compare(first, second);
}
