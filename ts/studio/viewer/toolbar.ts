import { bandAxisOf, defaultBands } from '../data/view.js';
import type { Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, setChoices } from '../ui/dom.js';
import { hasOwnColours } from './bands.js';
import { COLOUR_MAPS } from './colour-maps.js';

const MAPS = ['viridis', 'magma', 'grey'] as const;
const THREE_BANDS = 'bands';

/** The choice of the slice axis and of the colours. */
export function mountToolbar(studio: Studio): void {
  const axis = find('slice-axis', HTMLSelectElement);
  const colours = find('colours', HTMLSelectElement);
  const bandsChoice = new Option('', THREE_BANDS);
  colours.append(...MAPS.map((name) => new Option(COLOUR_MAPS[name].title, name)), bandsChoice);

  const apply = (sliceAxis: number | null, inColour: boolean): void => {
    const { source, view } = studio.state;
    if (!source) return;
    const bandAxis = inColour ? bandAxisOf(source.shape, sliceAxis) : null;
    studio.update({
      view: { ...view, sliceAxis, bands: bandAxis === null ? null : defaultBands(source.shape[bandAxis]) },
      colourMap: MAPS.find((name) => name === colours.value) ?? studio.state.colourMap,
    });
  };
  colours.addEventListener('change', () => apply(studio.state.view.sliceAxis, colours.value === THREE_BANDS));
  axis.addEventListener('change', () => {
    const { source } = studio.state;
    const sliceAxis = Number(axis.value);
    apply(sliceAxis, source !== null && hasOwnColours(source, sliceAxis));
  });

  studio.watch(['source'], ({ source }) => setChoices(axis, source ? axisChoices(source) : []));
  studio.watch(['source', 'view', 'colourMap'], ({ source, view, colourMap }) => {
    if (!source) return;
    find('slice-axis-field', HTMLElement).hidden = view.sliceAxis === null;
    axis.value = String(view.sliceAxis);
    bandsChoice.text = hasOwnColours(source, view.sliceAxis) ? 'Its own colours' : 'Three bands as RGB';
    bandsChoice.disabled = bandAxisOf(source.shape, view.sliceAxis) === null;
    colours.value = view.bands ? THREE_BANDS : colourMap;
  });
}
