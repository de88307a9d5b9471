import { type Area, visitArea } from '../data/brush.js';
import { markFrames } from '../data/frame-marks.js';
import { DAMAGED, type Edit, editGaps, flipEdit, HIDDEN, HIDDEN_BY_HAND, withoutCauses } from '../data/gaps.js';
import { canMark, type State, type Studio } from '../state.js';

/** The causes that painting sets, and those that erasing clears. */
const CAUSES = { fill: { set: DAMAGED, clear: DAMAGED }, test: { set: HIDDEN_BY_HAND, clear: HIDDEN } };

/** Marks an area, or erases its marks, as a part of `edit`. */
export function markArea(studio: Studio, area: Area, edit: Edit): void {
  const { source, task, tool, gaps, view, brush, still } = studio.state;
  if (!source || !canMark(studio.state)) return;
  const [set, clear] = tool === 'eraser' ? [0, CAUSES[task].clear] : [CAUSES[task].set, 0];
  const visit = (take: (position: number) => void): void => visitArea(source, view, area, brush.through, take);
  const frame = brush.through ? undefined : (still?.frame ?? 0);
  studio.update({
    gaps: source.stream
      ? markFrames(gaps, visit, { frame, erases: tool === 'eraser' }, edit)
      : editGaps(gaps, (mark) => visit((at) => mark(at, set, clear)), edit),
  });
}

/** Makes an edit one step of the history. */
export function finishEdit(studio: Studio, edit: Edit): void {
  if (edit.length > 0) studio.update({ done: [...studio.state.done, edit], undone: [] });
}

export function abandonEdit(studio: Studio, edit: Edit): void {
  studio.update({ gaps: flipEdit(studio.state.gaps, edit) });
}

export function clearMarks(studio: Studio): void {
  const { task, gaps } = studio.state;
  if (!canEdit(studio.state)) return;
  const edit: Edit = [];
  studio.update({ gaps: withoutCauses(gaps, CAUSES[task].clear, edit) });
  finishEdit(studio, edit);
}

export function undo(studio: Studio): void {
  const { gaps, done, undone } = studio.state;
  const edit = done.at(-1);
  if (edit && canEdit(studio.state))
    studio.update({ gaps: flipEdit(gaps, edit), done: done.slice(0, -1), undone: [...undone, edit] });
}

export function redo(studio: Studio): void {
  const { gaps, done, undone } = studio.state;
  const edit = undone.at(-1);
  if (edit && canEdit(studio.state))
    studio.update({ gaps: flipEdit(gaps, edit), done: [...done, edit], undone: undone.slice(0, -1) });
}

function canEdit(state: State): boolean {
  return canMark(state) && !state.painting;
}
