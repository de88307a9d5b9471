import { DAMAGED, type Edit, HIDDEN, withCausesOf, withExceptionsOf } from '../data/gaps.js';
import { isLocked, type Studio } from '../state.js';
import { finishEdit } from './mark.js';
import { open } from './open.js';

/** Makes the inputs those of the last result, which is then no longer stale. Undo brings back the later marks. */
export async function putBack(studio: Studio): Promise<void> {
  const { source, shelved } = studio.state;
  if (!source || isLocked(studio.state)) return;
  if (shelved) await open(studio, { ...shelved.inputs.reading, files: source.request.files });
  const { run, gaps, task } = studio.state;
  if (!run) return;
  const { settings, pattern } = run.inputs;
  const edit: Edit = [];
  const bits = task === 'fill' ? DAMAGED : HIDDEN;
  const marked = withCausesOf(gaps, run.inputs.gaps.causes, bits, edit);
  studio.update({ settings, pattern, gaps: withExceptionsOf(marked, run.inputs.gaps, edit) });
  finishEdit(studio, edit);
}
