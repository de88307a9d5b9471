import { bandAxisOf, defaultBands } from '../data/view.js';
import { FIRST_LOOK, type LayerName, type Studio } from '../state.js';
import { axisChoices } from '../ui/axes.js';
import { find, Segments, setChoices } from '../ui/dom.js';
import { hasOwnColours } from './bands.js';
import { COLOUR_MAPS } from './colour-maps.js';
import { isPlainPicture, offeredLayers, shownLayer } from './layers.js';

const MAPS = ['viridis', 'magma', 'grey'] as const;
/** These layers have colours and ranges of their own. */
const OWN_SCALES: readonly LayerName[] = ['error', 'uncertainty', 'gaps'];
const THREE_BANDS = 'bands';

/** How the picture is looked at: its layer, the slice axis, the colours and the contrast. */
export function mountLook(studio: Studio): void {
  const layers = new Segments<LayerName>('layers', (layer) => studio.update({ layer }));
  const [brightness, contrast] = ['brightness', 'contrast'].map((id) => find(id, HTMLInputElement));
  const axis = find('slice-axis', HTMLSelectElement);
  const colours = find('colours', HTMLSelectElement);
  const bandsChoice = new Option('', THREE_BANDS);
  colours.append(...MAPS.map((name) => new Option(COLOUR_MAPS[name].title, name)), bandsChoice);

  const apply = (sliceAxis: number | null, inColour: boolean): void => {
    const { source, view } = studio.state;
    if (!source) return;
    const bandAxis = inColour ? bandAxisOf(source, sliceAxis) : null;
    studio.update({
      view: { ...view, sliceAxis, bands: bandAxis === null ? null : defaultBands(source.shape[bandAxis]) },
      camera: sliceAxis === view.sliceAxis ? studio.state.camera : FIRST_LOOK.camera,
      colourMap: MAPS.find((name) => name === colours.value) ?? studio.state.colourMap,
    });
  };
  colours.addEventListener('change', () => apply(studio.state.view.sliceAxis, colours.value === THREE_BANDS));
  axis.addEventListener('change', () => {
    const { source } = studio.state;
    const sliceAxis = Number(axis.value);
    apply(sliceAxis, source !== null && hasOwnColours(source, sliceAxis));
  });
  for (const slider of [brightness, contrast]) {
    slider.addEventListener('input', () =>
      studio.update({ tone: { brightness: brightness.valueAsNumber, contrast: contrast.valueAsNumber } }),
    );
  }

  studio.watch(['tone'], ({ tone }) => {
    brightness.valueAsNumber = tone.brightness;
    contrast.valueAsNumber = tone.contrast;
  });
  studio.watch(['source', 'layer', 'run', 'running'], (state) => {
    find('result-name', HTMLElement).textContent = state.run ? 'Result' : 'Data';
    if (!state.source) return;
    const layer = shownLayer(state, state.source);
    layers.show(layer, offeredLayers(state, state.source));
    for (const control of [colours, brightness, contrast]) control.disabled = OWN_SCALES.includes(layer);
  });
  studio.watch(['source'], ({ source }) => {
    if (!source) return;
    setChoices(axis, axisChoices(source));
    find('look', HTMLElement).hidden = isPlainPicture(source);
  });
  studio.watch(['source', 'view', 'colourMap'], ({ source, view, colourMap }) => {
    if (!source) return;
    find('slice-axis-field', HTMLElement).hidden = view.sliceAxis === null;
    axis.value = String(view.sliceAxis);
    bandsChoice.text = hasOwnColours(source, view.sliceAxis) ? 'Its own colours' : 'Three bands as RGB';
    bandsChoice.disabled = bandAxisOf(source, view.sliceAxis) === null;
    colours.value = view.bands ? THREE_BANDS : colourMap;
  });
}
