import { extensionOf, hasExtension, withoutExtension } from './names.js';

/**
 * The files that GIS programs keep beside a raster: GDAL's metadata and mask, a world file with the place of the
 * pixels, and the coordinate system of that.
 */
export type SidecarKind = 'metadata' | 'mask' | 'world' | 'projection';

export function isPictureName(name: string): boolean {
  return hasExtension(name, '.tif', '.tiff', '.png', '.jpg', '.jpeg');
}

/** The names of each kind, from the usual one. That of the world file of a .tif is .tfw. */
export function sidecarNames(name: string): Record<SidecarKind, string[]> {
  const [stem, extension] = [withoutExtension(name), extensionOf(name).toLowerCase()];
  const world = [`.${extension.at(1)}${extension.at(-1)}w`, `${extension}w`, '.wld'].map((suffix) => stem + suffix);
  return {
    metadata: [`${name}.aux.xml`],
    mask: [`${name}.msk`],
    world: isPictureName(name) ? world : [],
    projection: isPictureName(name) ? [`${stem}.prj`] : [],
  };
}

/** The sidecars of a file, out of others by their names in lower case. A .prj file counts only with a world file. */
export function findSidecars<File>(
  name: string,
  others: ReadonlyMap<string, File>,
): Partial<Record<SidecarKind, File>> {
  const found: Partial<Record<SidecarKind, File>> = {};
  for (const [kind, names] of Object.entries(sidecarNames(name.toLowerCase())) as [SidecarKind, string[]][]) {
    const file = names.map((candidate) => others.get(candidate)).find((other) => other !== undefined);
    if (file !== undefined && (kind !== 'projection' || found.world !== undefined)) found[kind] = file;
  }
  return found;
}
