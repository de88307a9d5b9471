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
    const isAsked = request?.asRecords === true;
    find('layout', HTMLElement).hidden = !isTableFormat(description?.format) || (matrix !== undefined && !isAsked);
    find('layout-text', HTMLElement).textContent = isAsked
      ? 'Each row is taken as a record.'
      : 'Its cells are taken as the entries of one array.';
    find('as-records', HTMLElement).textContent = isAsked ? 'Take them as an array' : 'Take its rows as records';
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
    const { asRecords, options } = studio.state.source?.request ?? {};
    // An array has no columns to give roles to.
    const roles = { time: undefined, by: undefined, ignore: undefined, kinds: undefined };
    void reopen(studio, {
      asRecords: asRecords ? undefined : true,
      options: { ...options, ...roles },
      mask: undefined,
      model: undefined,
    });
  });
  find('save-model', HTMLButtonElement).addEventListener('click', () => void saveModel(studio));
  onFilesPicked('choose-model', 'model-file', ([model]) => void reopen(studio, { model }));
  find('drop-model', HTMLButtonElement).addEventListener('click', () => {
    find('choose-model', HTMLElement).focus();
    void reopen(studio, { model: undefined });
  });
  studio.watch(['source'], show);
}
