import { bandAxisOf, moveCursor, splitAxes } from '../data/view.js';
import type { Source } from '../engine/source.js';
import type { Studio } from '../state.js';
import { axisName, indexLabel } from '../ui/axes.js';
import { element, find } from '../ui/dom.js';
import { hasOwnColours } from './bands.js';
import { showSlice } from './frames.js';

const CHANNELS = ['Red', 'Green', 'Blue'];

/** A slider over the indices of an axis. */
class IndexSlider {
  readonly #name = element('span', { className: 'slider-name' });
  readonly #input = element('input', { type: 'range', min: '0' });
  readonly #value = element('span', { className: 'slider-value', ariaHidden: 'true' });
  readonly root = element('label', { className: 'slider' }, this.#name, this.#input, this.#value);

  constructor(id: string, onMove: (index: number) => void) {
    this.#input.id = id;
    this.#input.addEventListener('input', () => onMove(this.#input.valueAsNumber));
  }

  showFrame(frame: number, count: number): void {
    this.root.hidden = false;
    this.#name.textContent = 'Frame';
    Object.assign(this.#input, { max: count - 1, value: frame, ariaValueText: String(frame + 1) });
    this.#value.textContent = this.#value.title = `${frame + 1} / ${count}`;
  }

  show(source: Source, axis: number | null, index: (axis: number) => number, name?: string): void {
    this.root.hidden = axis === null;
    if (axis === null) return;
    const last = source.shape[axis] - 1;
    const label = indexLabel(source, axis, index(axis));
    this.#name.textContent = name ?? axisName(source, axis);
    Object.assign(this.#input, { max: last, value: index(axis), ariaValueText: label });
    this.#value.textContent = this.#value.title = source.axes[axis].labels
      ? label
      : `${label} / ${indexLabel(source, axis, last)}`;
  }
}

/** One slider for the slice, one for the fourth axis, and three for the bands of a colour picture. */
export function mountSliders(studio: Studio): void {
  const axes: Record<'slice' | 'other', number | null> = { slice: null, other: null };
  const sliderOver = (role: keyof typeof axes): IndexSlider =>
    new IndexSlider(`${role}-index`, (index) => {
      const { source, view } = studio.state;
      const axis = axes[role];
      if (source?.stream) showSlice(studio, index);
      else if (source && axis !== null) studio.update({ view: moveCursor(view, source.shape, axis, index) });
    });
  const [slice, other] = [sliderOver('slice'), sliderOver('other')];
  const bands = CHANNELS.map(
    (name, channel) =>
      new IndexSlider(`${name.toLowerCase()}-band`, (index) => {
        const { view } = studio.state;
        if (view.bands) studio.update({ view: { ...view, bands: view.bands.with(channel, index) } });
      }),
  );
  const transport = find('transport', HTMLElement);
  transport.append(slice.root);
  find('more-sliders', HTMLElement).append(other.root, ...bands.map(({ root }) => root));

  // Room for the longest label, so that a slider keeps its length while it moves.
  studio.watch(['source'], ({ source }) => {
    const longest = (source?.axes ?? [])
      .flatMap(({ labels = [] }) => labels)
      .reduce((most, { length }) => Math.max(most, length), 0);
    find('viewer', HTMLElement).style.setProperty('--label-length', String(Math.max(longest, 10)));
  });
  studio.watch(['source', 'view', 'frame'], ({ source, view, frame }) => {
    if (!source) return;
    const { shape, stream } = source;
    const bandAxis = view.bands ? bandAxisOf(source, view.sliceAxis) : null;
    const free = splitAxes(source, view.sliceAxis).across.filter((axis) => axis !== bandAxis && shape[axis] > 1);
    axes.slice = free.find((axis) => axis === view.sliceAxis) ?? null;
    axes.other = free.find((axis) => axis !== view.sliceAxis) ?? null;
    transport.hidden = stream ? stream.frames < 2 : axes.slice === null;
    if (stream) slice.showFrame(frame, stream.frames);
    else slice.show(source, axes.slice, (axis) => view.cursor[axis]);
    other.show(source, axes.other, (axis) => view.cursor[axis]);
    bands.forEach((slider, channel) =>
      slider.show(
        source,
        hasOwnColours(source, view.sliceAxis) ? null : bandAxis,
        () => view.bands?.[channel] ?? 0,
        CHANNELS[channel],
      ),
    );
  });
}
