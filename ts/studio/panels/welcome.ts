import { open } from '../actions/open.js';
import { applyPattern } from '../actions/remove.js';
import { withEngine } from '../engine/client.js';
import type { SampleCard } from '../engine/samples.js';
import { isLocked, type Studio } from '../state.js';
import { element, find } from '../ui/dom.js';
import { attempt } from '../ui/messages.js';
import { COLOUR_MAPS } from '../viewer/colour-maps.js';
import { drawPicture } from '../viewer/raster.js';

/** The first screen, with its samples, and the way between it and the workspace. */
export async function mountWelcome(studio: Studio): Promise<void> {
  const resume = find('resume', HTMLButtonElement);
  resume.addEventListener('click', () => studio.update({ choosing: false }));
  find('change-source', HTMLButtonElement).addEventListener('click', () => studio.update({ choosing: true }));
  studio.watch(['choosing'], ({ choosing, source }) => {
    find('welcome', HTMLElement).hidden = !choosing;
    find('workspace', HTMLElement).hidden = choosing;
    if (!source) return;
    resume.hidden = false;
    resume.textContent = `Back to ${source.request.name}`;
    scrollTo(0, 0);
    find(choosing ? 'choose-files' : 'source-name', HTMLElement).focus({ preventScroll: true });
  });

  const cards = await withEngine((engine) => engine.sampleCards());
  find('samples', HTMLElement).append(...cards.map((card) => sampleButton(studio, card)));
}

function sampleButton(studio: Studio, { name, title, description, thumbnail }: SampleCard): HTMLButtonElement {
  const { values, rows, columns, range } = thumbnail;
  const canvas = element('canvas', { className: columns < rows ? 'enlarged' : '' });
  drawPicture(canvas, {
    plane: { rows, columns, rowStride: columns, columnStride: 1, origin: 0 },
    channels: [{ read: (at) => values[at], range }],
    map: name === 'video' ? COLOUR_MAPS.grey : COLOUR_MAPS.viridis,
  });
  const button = element(
    'button',
    { className: 'sample', type: 'button' },
    canvas,
    element('strong', {}, title),
    element('span', { className: 'hint' }, description.replaceAll(' x ', ' × ')),
  );
  button.addEventListener('click', () => {
    if (isLocked(studio.state)) return;
    void attempt(studio, { busy: 'Generating the sample…', failure: 'Could not make the sample' }, async () => {
      const request = await withEngine((engine) => engine.sampleRequest(name));
      await open(studio, request);
      // A sample is complete, so it starts with something to fill in.
      if (studio.state.source?.request === request) await applyPattern(studio, { name: 'random', share: 0.7, seed: 0 });
    });
  });
  return button;
}
