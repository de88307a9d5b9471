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

  const save = (): void => {
    const { run, busy } = studio.state;
    if (!run || busy.length > 0) return;
    void attempt(studio, { busy: 'Writing the file…', failure: 'Could not write the file' }, async () => {
      const download = await withEngine((engine) => engine.save(run.data, format.value as SaveFormat));
      const href = URL.createObjectURL(download.file);
      element('a', { href, download: download.file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFETIME_MS);
      setItems(notes, download.notes);
    });
  };
  // The result's own button may be out of sight, so the bar that is always on show has another.
  const quick = find('quick-download', HTMLButtonElement);
  for (const button of [find('download', HTMLButtonElement), quick]) button.addEventListener('click', save);
  studio.watch(['run', 'running'], ({ run, running }) => (quick.hidden = !run || running));

  studio.watch(['source'], ({ source }) => {
    if (!source) return;
    const { dtype } = source.description;
    const kind = source.description.format.toUpperCase();
    const choices: Record<SaveFormat, string> = {
      input: `As the input (${dtype.startsWith('float') ? kind : `${kind}, ${dtype}`})`,
      npy: 'NumPy, unrounded',
      mat: 'MATLAB, unrounded',
    };
    setChoices(format, Object.entries(choices));
  });
  studio.watch(['run'], () => setItems(notes, []));
}
