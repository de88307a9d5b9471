import { displayRange } from '../../display/range.js';
import { openSample } from '../actions/open.js';
import { withEngine } from '../engine/client.js';
import type { SampleCard } from '../engine/samples.js';
import { isLocked, type Studio } from '../state.js';
import { element, find } from '../ui/dom.js';
import { COLOUR_MAPS } from '../viewer/colour-maps.js';
import { drawPicture } from '../viewer/raster.js';

/** The first screen, with its samples, and the way between it and the workspace. */
export async function mountWelcome(studio: Studio): Promise<void> {
  find('change-source', HTMLButtonElement).addEventListener('click', () => studio.update({ choosing: true }));
  let hasLeft = false;
  studio.watch(['choosing'], ({ choosing, source }) => {
    find('welcome', HTMLElement).hidden = !choosing;
    find('workspace', HTMLElement).hidden = choosing;
    if (!source && !hasLeft) return;
    hasLeft = true;
    find('main', HTMLElement).scrollIntoView();
    find(choosing ? 'choose-files' : 'source-name', HTMLElement).focus({ preventScroll: true });
  });

  const cards = await withEngine((engine) => engine.sampleCards());
  find('samples', HTMLElement).append(...cards.map((card) => sampleButton(studio, card)));
}

function sampleButton(studio: Studio, { name, title, description, thumbnail }: SampleCard): HTMLButtonElement {
  const { data, shape, isPicture } = thumbnail;
  const [rows, columns, depth] = shape;
  const range = isPicture ? ([0, 255] as const) : displayRange((at) => data[at], data.length);
  const canvas = element('canvas', { className: columns < rows ? 'sharp' : '' });
  drawPicture(
    canvas,
    { rows, columns, rowStride: columns * depth, columnStride: depth, origin: 0 },
    {
      channels: Array.from({ length: depth }, (_, channel) => ({ read: (at) => data[at + channel], range })),
      map: isPicture ? COLOUR_MAPS.grey : COLOUR_MAPS.viridis,
    },
  );
  const button = element(
    'button',
    { className: 'sample', type: 'button', name },
    canvas,
    element('strong', {}, title),
    element('span', { className: 'hint' }, description),
  );
  button.addEventListener('click', () => {
    if (!isLocked(studio.state)) void openSample(studio, name);
  });
  return button;
}
