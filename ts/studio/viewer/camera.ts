import type { Lattice } from '../data/view.js';

/** Which part of the picture fills the viewer. */
export interface Camera {
  /** At 1 the whole picture just fits. */
  zoom: number;
  /** The point in the middle of the viewer, as shares of the picture's width and height. */
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** In CSS pixels, from the viewer's top left corner. */
export interface Box extends Size {
  left: number;
  top: number;
}

/** The viewer's size, and the picture's when it just fits. */
export interface Fit {
  viewer: Size;
  picture: Size;
}

export const WHOLE_PICTURE: Camera = { zoom: 1, x: 0.5, y: 0.5 };

/** Without an aspect, which is width over height, the picture is stretched to the viewer's. */
export function fitOf(viewer: Size, aspect: number | null): Fit {
  if (aspect === null) return { viewer, picture: viewer };
  const width = Math.min(viewer.width, viewer.height * aspect);
  return { viewer, picture: { width, height: width / aspect } };
}

/** Where the whole picture lies. It is centred if it fits, and otherwise covers the viewer. */
export function boxOf({ viewer, picture }: Fit, { zoom, x, y }: Camera): Box {
  const [width, height] = [zoom * picture.width, zoom * picture.height];
  const start = (length: number, room: number, centre: number): number =>
    length <= room ? (room - length) / 2 : Math.min(0, Math.max(room - length, room / 2 - centre * length));
  return { left: start(width, viewer.width, x), top: start(height, viewer.height, y), width, height };
}

/** The camera at another zoom that shows at `to` the point which is now at `from`. */
export function moved(fit: Fit, camera: Camera, zoom: number, from: readonly number[], to = from): Camera {
  const { left, top, width, height } = boxOf(fit, camera);
  return {
    zoom,
    x: (from[0] - left) / width + (fit.viewer.width / 2 - to[0]) / (zoom * fit.picture.width),
    y: (from[1] - top) / height + (fit.viewer.height / 2 - to[1]) / (zoom * fit.picture.height),
  };
}

/** The pixels that are in sight, thinned to about `density` for each CSS pixel, and where they lie. */
export function visiblePart(lattice: Lattice, box: Box, viewer: Size, density: number): { part: Lattice; place: Box } {
  const cut = (count: number, start: number, length: number, room: number): number[] => {
    const pitch = length / count;
    const step = Math.max(1, Math.floor(1 / (pitch * density)));
    // The same pixels are picked wherever the picture is moved to, so that it does not shimmer.
    const first = step * Math.floor(Math.max(0, -start / pitch) / step);
    const end = Math.min(count, Math.ceil((room - start) / pitch));
    return [first, Math.max(1, Math.ceil((end - first) / step)), step, start + first * pitch, pitch * step];
  };
  const [row, rows, rowStep, top, rowPitch] = cut(lattice.rows, box.top, box.height, viewer.height);
  const [column, columns, columnStep, left, columnPitch] = cut(lattice.columns, box.left, box.width, viewer.width);
  const { rowStride, columnStride, origin } = lattice;
  return {
    part: {
      rows,
      columns,
      rowStride: rowStep * rowStride,
      columnStride: columnStep * columnStride,
      origin: origin + row * rowStride + column * columnStride,
    },
    place: { left, top, width: columns * columnPitch, height: rows * rowPitch },
  };
}
