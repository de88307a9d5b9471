import type { DtnnModel } from 'dtnn';
import { shortNumber, shortShare } from '../../display/numbers.js';
import { displayRange } from '../../display/range.js';
import type { Studio } from '../state.js';
import { element, find } from '../ui/dom.js';
import { COLOUR_MAPS, cssGradient } from '../viewer/colour-maps.js';
import { drawPicture } from '../viewer/raster.js';
import { Plot } from './plot.js';

interface Atom {
  values: number[];
  /** Its part of the codes' sum of squares. */
  share: number;
}

/** The learned dictionary as a picture, one column per atom, and the curve of the chosen atom. */
export function mountDictionary(studio: Studio): void {
  const canvas = find('dictionary-picture', HTMLCanvasElement);
  const slider = find('atom', HTMLInputElement);
  const plot = new Plot(find('atom-plot', HTMLElement), {
    curves: [{ label: 'Atom', colour: 'accent', style: 'line' }],
    formatX: String,
    formatY: (y) => shortNumber(y, 3),
  });
  let atoms: Atom[] = [];

  const showAtom = (): void => {
    const rank = slider.valueAsNumber;
    const atom = atoms.at(rank);
    if (!atom) return;
    plot.show(0, [atom.values]);
    canvas.parentElement?.style.setProperty('--column', String((rank + 0.5) / atoms.length));
    find('atom-name', HTMLElement).textContent =
      `Atom ${rank + 1} of ${atoms.length} · ${shortShare(atom.share)} of the codes' energy`;
  };
  slider.addEventListener('input', showAtom);
  canvas.addEventListener('click', ({ offsetX }) => {
    slider.valueAsNumber = Math.floor((offsetX / canvas.clientWidth) * atoms.length);
    showAtom();
  });

  studio.watch(['run'], ({ run }) => {
    const model = run?.model;
    find('dictionary', HTMLElement).hidden = !model;
    atoms = model ? atomsByUse(model) : [];
    if (!model) return;
    const values = atoms.flatMap((atom) => atom.values);
    const [rows, columns] = model.dictionary.shape;
    const limit = displayRange((at) => Math.abs(values[at]), values.length)[1];
    const map = COLOUR_MAPS.diverging;
    drawPicture(
      canvas,
      { rows, columns, rowStride: 1, columnStride: rows, origin: 0 },
      {
        channels: [{ read: (at) => values[at], range: [-limit, limit] }],
        map,
      },
    );
    find('dictionary-bar', HTMLElement).style.background = cssGradient(map);
    find('dictionary-ticks', HTMLElement).replaceChildren(
      ...[-limit, 0, limit].map((tick) => element('span', {}, shortNumber(tick, 2))),
    );
    Object.assign(slider, { max: columns - 1, value: 0 });
  });
  studio.watch(['run', 'dark'], showAtom);
}

/** The atoms, from the most used to the least. */
function atomsByUse({ dictionary, codes }: DtnnModel): Atom[] {
  const [length, count] = dictionary.shape;
  const energies = new Float64Array(count);
  for (let tube = 0; tube < codes.data.length; tube += count) {
    for (let atom = 0; atom < count; atom++) energies[atom] += codes.data[tube + atom] ** 2;
  }
  const total = energies.reduce((sum, energy) => sum + energy, 0) || 1;
  return Array.from(energies, (energy, atom) => ({
    values: Array.from({ length }, (_, step) => dictionary.data[step * count + atom]),
    share: energy / total,
  })).sort((a, b) => b.share - a.share);
}
