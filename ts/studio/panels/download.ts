import { withEngine } from '../engine/client.js';
import type { SaveFormat } from '../engine/save.js';
import type { Studio } from '../state.js';
import { element, find, setChoices, setItems } from '../ui/dom.js';
import { attempt } from '../ui/messages.js';

/** Browsers tell nobody when they have finished with a download's address. */
const ADDRESS_LIFETIME_MS = 60_000;

export function mountDownload(studio: Studio): void {
  const format = find('save-format', HTMLSelectElement);
  const notes = find('save-notes', HTMLUListElement);

  find('download', HTMLButtonElement).addEventListener('click', () => {
    const { run, busy } = studio.state;
    if (!run || busy.length > 0) return;
    void attempt(studio, { busy: 'Writing the file…', failure: 'Could not write the file' }, async () => {
      const download = await withEngine((engine) => engine.save(run.data, format.value as SaveFormat));
      const href = URL.createObjectURL(download.file);
      element('a', { href, download: download.file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFETIME_MS);
      setItems(notes, download.notes);
    });
  });

  studio.watch(['source'], ({ source }) => {
    if (!source) return;
    const choices: Record<SaveFormat, string> = {
      input: `As the input (${source.description.format.toUpperCase()}, ${source.description.dtype})`,
      npy: 'NumPy, unrounded',
      mat: 'MATLAB, unrounded',
    };
    setChoices(format, Object.entries(choices));
  });
  studio.watch(['run'], () => setItems(notes, []));
}
