import { markedOnEach } from '../data/frame-marks.js';
import type { Gaps } from '../data/gaps.js';
import { missingShares } from '../data/statistics.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { drawingContext, find, oncePerFrame } from '../ui/dom.js';
import { memoLast } from '../ui/memo.js';
import { themeColour } from '../ui/theme.js';

const sharesBySlice = memoLast((gaps: Gaps, { shape, stream }: Source, axis: number) =>
  stream
    ? Float32Array.from(markedOnEach(gaps, stream.frames), (marked) => (gaps.inFile + marked) / gaps.causes.length)
    : missingShares(gaps.causes, shape, [axis]),
);

/** The share of each slice that is missing, as bars over the slider. Where slices share a bar, the worst shows. */
export function mountGapProfile(studio: Studio): void {
  const canvas = find('gap-profile', HTMLCanvasElement);
  const draw = oncePerFrame(() => {
    const { source, gaps, view, painting } = studio.state;
    if (!source || view.sliceAxis === null || painting || !canvas.offsetParent) return;
    const shares = sharesBySlice(gaps, source, view.sliceAxis);
    const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
    const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
    const context = drawingContext(canvas);
    context.fillStyle = themeColour('gap');
    // Each bar is centred on the place where the slider's thumb stands for its slice.
    const step = width / Math.max(1, shares.length - 1);
    const spacing = step >= 4 ? 1 : 0;
    shares.forEach((share, slice) => {
      const left = Math.round((slice - 0.5) * step);
      const bar = Math.ceil(share * height);
      context.fillRect(left, height - bar, Math.max(1, Math.round((slice + 0.5) * step) - left - spacing), bar);
    });
  });
  studio.watch(['source', 'gaps', 'view', 'painting', 'dark'], draw);
  new ResizeObserver(draw).observe(canvas);
}
