import { planeOf } from '../data/view.js';
import type { Studio, Tool } from '../state.js';
import { find } from '../ui/dom.js';

const HELP: Record<Tool, string> = {
  inspect: 'Click, or use the arrow keys, to plot a tube.',
  paint: 'Drag to paint, or use the arrow keys and Space.',
  erase: 'Drag to restore, or use the arrow keys and Space.',
};

/** The choice between inspecting and painting, and the brush. */
export function mountTools(studio: Studio): void {
  const radios = [...find('tools', HTMLElement).querySelectorAll('input')];
  const size = find('brush-size', HTMLInputElement);
  const through = find('brush-through', HTMLInputElement);
  for (const radio of radios) radio.addEventListener('change', () => studio.update({ tool: radio.value as Tool }));
  find('brush', HTMLElement).addEventListener('input', () =>
    studio.update({ brush: { diameter: size.valueAsNumber, through: through.checked } }),
  );

  studio.watch(['source', 'tool', 'brush', 'running'], ({ source, view, tool, brush, running }) => {
    if (!source) return;
    const { rows, columns } = planeOf(source.shape, view);
    for (const radio of radios)
      Object.assign(radio, { checked: radio.value === tool, disabled: running && radio.value !== 'inspect' });
    find('viewer-help', HTMLElement).textContent = HELP[tool];
    find('brush', HTMLElement).hidden = tool === 'inspect';
    find('brush-through-field', HTMLElement).hidden = view.sliceAxis === null;
    find('brush-value', HTMLElement).textContent = String(brush.diameter);
    Object.assign(size, {
      max: Math.max(8, brush.diameter, Math.ceil(Math.min(rows, columns) / 3)),
      value: brush.diameter,
    });
    through.checked = brush.through;
  });
}
