import { isTableFormat } from 'dtnn/io';
import { saveModel } from '../actions/model.js';
import { reopen } from '../actions/open.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { counted } from '../ui/wording.js';
import { onFilesPicked } from './file-input.js';

/** What only a table of records has: rows for its absent times, and a model to save or to fill with. */
export function mountRecords(studio: Studio): void {
  const newRows = find('new-rows', HTMLInputElement);
  const show = (): void => {
    const { matrix, request, description } = studio.state.source ?? {};
    const model = request?.model;
    find('new-rows-field', HTMLElement).hidden = !matrix?.absentRows;
    newRows.checked = matrix?.options.newRows ?? false;
    find('new-rows-name', HTMLElement).textContent =
      `Add ${counted(matrix?.absentRows ?? 0, 'row')} for absent times${description?.format === 'xlsx' ? ' (not in a workbook: you get CSV)' : ''}`;
    // What is usual for a table matters only to whoever looks for another method.
    const isUsual = matrix !== undefined && request?.asRecords !== true;
    const layout = find('layout', HTMLElement);
    const place = find(isUsual || !isTableFormat(description?.format) ? 'folded-layout' : 'plain-layout', HTMLElement);
    if (layout.parentElement !== place) place.append(layout);
    layout.hidden = !isTableFormat(description?.format);
    find('layout-text', HTMLElement).textContent = matrix
      ? 'Each row is taken as a record, and filled by Auto. The other methods need an array.'
      : 'Its cells are taken as the entries of one array.';
    find('as-records', HTMLElement).textContent = matrix ? 'Take its numbers as an array' : 'Take its rows as records';
    find('model', HTMLElement).hidden = !matrix;
    find('model-name', HTMLElement).textContent = model ? `Model: ${model.name}` : 'Model';
    find('save-model', HTMLElement).hidden = model !== undefined;
    find('drop-model', HTMLElement).hidden = !model;
  };

  newRows.addEventListener('change', () => {
    const { request, description } = studio.state.source ?? {};
    // The usual choice is left unsaid, so that to come back to it is no change.
    const isUsual = newRows.checked === (description?.format !== 'xlsx');
    void reopen(studio, { options: { ...request?.options, newRows: isUsual ? undefined : newRows.checked } }).then(
      show,
    );
  });
  find('as-records', HTMLButtonElement).addEventListener('click', () => {
    const { request, matrix } = studio.state.source ?? {};
    const { asRecords, options } = request ?? {};
    // An array has no columns to give roles to.
    const roles = { time: undefined, by: undefined, ignore: undefined, kinds: undefined };
    void reopen(studio, {
      asRecords: asRecords === Boolean(matrix) ? undefined : !matrix,
      options: { ...options, ...roles },
      mask: undefined,
      model: undefined,
    }).then(() => find('as-records', HTMLElement).focus());
  });
  find('save-model', HTMLButtonElement).addEventListener('click', () => void saveModel(studio));
  onFilesPicked('choose-model', 'model-file', ([model]) => void reopen(studio, { model }));
  find('drop-model', HTMLButtonElement).addEventListener('click', () => {
    find('choose-model', HTMLElement).focus();
    void reopen(studio, { model: undefined });
  });
  studio.watch(['source'], show);
}
