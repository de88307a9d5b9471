// The pixels of a decoded frame, as RGBA. To draw a frame, Chromium converts all of it however small the crop, and keeps
// some 500 MB of such copies. So the usual frame is copied, and only one that must be turned or scaled is drawn.
import type { VideoSample } from 'mediabunny';
import type { Crop, FrameSize } from './footage.js';

type Pixels = Uint8ClampedArray<ArrayBuffer>;

/** Whether a crop is a part of the stored frame as it stands, in whole samples of 8-bit chroma. */
function isStoredAsShown({ format, rotation, flip, visibleRect }: VideoSample, size: FrameSize, crop: Crop): boolean {
  const isUpright = rotation === 0 && !flip && visibleRect.width === size.width && visibleRect.height === size.height;
  const isAligned = [crop.top, crop.left, crop.height, crop.width].every((pixels) => pixels % 2 === 0);
  return (format === 'I420' || format === 'NV12') && isUpright && isAligned;
}

/* eslint-disable dtnn/oldest-browsers -- a browser that has decoded a frame has VideoFrame */
/** Nothing in a browser that cannot convert as it copies. */
async function copied(sample: VideoSample, { top, left, height, width }: Crop): Promise<Pixels | undefined> {
  const frame = sample.toVideoFrame();
  try {
    const { x = 0, y = 0 } = frame.visibleRect ?? {};
    const options = { format: 'RGBA', rect: { x: x + left, y: y + top, width, height } } as const;
    if (frame.allocationSize(options) !== 4 * height * width) return undefined;
    const pixels = new Uint8ClampedArray(4 * height * width);
    await frame.copyTo(pixels, options);
    return pixels;
  } finally {
    frame.close();
  }
}
/* eslint-enable dtnn/oldest-browsers */

function drawn(sample: VideoSample, size: FrameSize, crop: Crop, context: OffscreenCanvasRenderingContext2D): Pixels {
  const { top, left, height, width } = crop;
  if (context.canvas.width !== width || context.canvas.height !== height)
    Object.assign(context.canvas, { width, height });
  sample.draw(context, -left, -top, size.width, size.height);
  return context.getImageData(0, 0, width, height).data;
}

/** `size` is that of the upright frame. */
export async function pixelsOf(
  sample: VideoSample,
  size: FrameSize,
  crop: Crop,
  context: OffscreenCanvasRenderingContext2D,
): Promise<Pixels> {
  const pixels = isStoredAsShown(sample, size, crop) ? await copied(sample, crop) : undefined;
  return pixels ?? drawn(sample, size, crop, context);
}
