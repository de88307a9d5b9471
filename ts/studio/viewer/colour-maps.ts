export type Rgb = readonly [number, number, number];

export interface ColourMap {
  title: string;
  /** Evenly spaced, from the lowest value to the highest. */
  stops: readonly string[];
  /** The colour of a gap, which no value takes. */
  gap: Rgb;
}

/** Viridis and magma (van der Walt and Smith, CC0) are sampled at nine points. */
export const COLOUR_MAPS = {
  viridis: {
    title: 'Viridis',
    stops: ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'],
    gap: [16, 18, 24],
  },
  magma: {
    title: 'Magma',
    stops: ['#000004', '#1d1147', '#51127c', '#832681', '#b73779', '#e75263', '#fc8961', '#fec488', '#fcfdbf'],
    gap: [70, 104, 112],
  },
  grey: { title: 'Grey', stops: ['#000000', '#ffffff'], gap: [20, 32, 96] },
  share: { title: 'Pale to blue', stops: ['#eef1fa', '#a9b6ee', '#5a70e0', '#142060'], gap: [16, 18, 24] },
  darkShare: { title: 'Dark to blue', stops: ['#0f1218', '#2c3876', '#6478e8', '#dde3ff'], gap: [16, 18, 24] },
  diverging: {
    title: 'Blue to red',
    stops: ['#1c4a94', '#6fa3d6', '#f4f3f0', '#e8906f', '#a3202a'],
    gap: [16, 18, 24],
  },
} as const satisfies Record<string, ColourMap>;

export type ColourMapName = keyof typeof COLOUR_MAPS;

export const LEVELS = 256;

/** Red, green and blue for each of `LEVELS` levels. */
export function lookupTable({ stops }: ColourMap): Uint8ClampedArray {
  const colours = stops.map((stop) => [1, 3, 5].map((start) => parseInt(stop.slice(start, start + 2), 16)));
  return Uint8ClampedArray.from({ length: 3 * LEVELS }, (_, position) => {
    const channel = position % 3;
    const along = (Math.floor(position / 3) / (LEVELS - 1)) * (colours.length - 1);
    const below = Math.min(Math.floor(along), colours.length - 2);
    return colours[below][channel] + (along - below) * (colours[below + 1][channel] - colours[below][channel]);
  });
}

export function cssGradient({ stops }: ColourMap): string {
  return `linear-gradient(to right, ${stops.join(', ')})`;
}
