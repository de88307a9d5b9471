import { redo, undo } from '../actions/mark.js';
import { planeOf } from '../data/view.js';
import { canMark, type Studio, type Tool } from '../state.js';
import { find, Segments } from '../ui/dom.js';

/** The tool in hand, the brush, and undo and redo. */
export function mountTools(studio: Studio): void {
  const tools = new Segments<Tool>('tools', (tool) => studio.update({ tool }));
  const size = find('brush-size', HTMLInputElement);
  const through = find('brush-through', HTMLInputElement);
  const [undoButton, redoButton] = ['undo', 'redo'].map((id) => find(id, HTMLButtonElement));
  undoButton.addEventListener('click', () => undo(studio));
  redoButton.addEventListener('click', () => redo(studio));
  find('brush', HTMLElement).addEventListener('input', () =>
    studio.update({ brush: { diameter: size.valueAsNumber, through: through.checked } }),
  );

  studio.watch(['done', 'undone', 'running', 'following', 'busy'], (state) => {
    undoButton.ariaDisabled = String(state.done.length === 0 || !canMark(state));
    redoButton.ariaDisabled = String(state.undone.length === 0 || !canMark(state));
  });
  studio.watch(['source', 'tool', 'brush'], ({ source, view, tool, brush }) => {
    if (!source) return;
    const { rows, columns } = planeOf(source, view);
    tools.show(tool);
    find('brush', HTMLElement).hidden = tool === 'move';
    find('brush-size-field', HTMLElement).hidden = tool === 'rectangle';
    find('brush-through-field', HTMLElement).hidden = view.sliceAxis === null || source.kind === 'photo';
    find('brush-through-name', HTMLElement).textContent = source.kind === 'clip' ? 'On every frame' : 'On every slice';
    find('brush-value', HTMLElement).textContent = String(brush.diameter);
    Object.assign(size, {
      max: Math.max(8, brush.diameter, Math.ceil(Math.min(rows, columns) / 6)),
      value: brush.diameter,
    });
    through.checked = brush.through;
  });
}
