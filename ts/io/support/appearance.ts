/** How the samples of a picture are shown. The dataset has them as they are stored. */
export interface Appearance {
  /** The bits of a sample, where the file says that they run from black to white. */
  bits?: number;
  /** The greatest value is black. */
  whiteIsZero?: boolean;
  /** Red, green and blue from 0 to 255, for each index in turn. */
  palette?: Uint8Array;
  /** The last channel is opacity. */
  alpha?: boolean;
  /** Exif's code, from 2 to 8, for a picture that is shown turned or mirrored. */
  orientation?: number;
  /** Pixels to an inch, across and down. */
  resolution?: readonly [number, number];
  /** An ICC colour profile. */
  profile?: Uint8Array;
}

export function toOrientation(code: number | undefined): number | undefined {
  return code !== undefined && code >= 2 && code <= 8 ? code : undefined;
}

/** From the pixels to a unit, and the units to an inch. */
export function toResolution(across = 0, down = 0, unitsPerInch = 0): Appearance['resolution'] {
  const resolution = [across * unitsPerInch, down * unitsPerInch] as const;
  return resolution.every((value) => value > 0 && value < Infinity) ? resolution : undefined;
}

/** The profile, if it is one for so many colour channels. */
export function profileFor({ profile }: Appearance = {}, channels: number): Uint8Array | undefined {
  const space = String.fromCharCode(...(profile?.subarray(16, 20) ?? []));
  return space === (channels > 2 ? 'RGB ' : 'GRAY') ? profile : undefined;
}
