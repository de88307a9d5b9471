import { writeResult } from '../actions/write.js';
import { type Choice, choicesFor, consequencesOf, requestFor } from '../data/downloads.js';
import { currentRun, OF_RESULT, type Studio } from '../state.js';
import { confirmed } from '../ui/confirm.js';
import { find, saveFile, setChoices, setItems } from '../ui/dom.js';
import { inPageWords } from '../ui/library-words.js';

/** The button, its choice of formats, and what each of those will add or lose. */
export function mountDownload(studio: Studio): void {
  const button = find('download', HTMLButtonElement);
  const format = find('save-format', HTMLSelectElement);

  const download = async (): Promise<void> => {
    const { source, busy } = studio.state;
    const run = currentRun(studio.state);
    if (!source || !run || busy.length > 0) return;
    const request = requestFor(format.value as Choice, source, run);
    const written = await writeResult(studio, request);
    if (!written) return;
    // Some losses show only in the writing.
    const lines = written.notes.map((note) => inPageWords(note, source.description.format));
    const title = `Download ${written.file.name}?`;
    if (lines.length > 0 && !(await confirmed({ title, lines, accept: 'Download', decline: 'Cancel' }))) return;
    saveFile(written.file);
    if (studio.state.run === run && request.content === undefined) studio.update({ isSaved: true });
  };
  const showConsequences = (): void => {
    const { source } = studio.state;
    const run = currentRun(studio.state);
    setItems(
      find('save-notes', HTMLUListElement),
      source && run ? consequencesOf(format.value as Choice, source, run) : [],
    );
  };
  button.addEventListener('click', () => void download());
  format.addEventListener('change', showConsequences);

  studio.watch(['source'], () => setChoices(format, []));
  studio.watch(['source', 'run'], ({ source, run }) => {
    if (!source || !run) return;
    const [chosen, choices] = [format.value, choicesFor(source, run)];
    setChoices(format, choices);
    if (choices.some(([choice]) => choice === chosen)) format.value = chosen;
  });
  studio.watch([...OF_RESULT, 'running', 'task'], (state) => {
    const isCurrent = currentRun(state) !== null && !state.running;
    button.hidden = !(state.run ?? state.shelved) || state.running;
    button.ariaDisabled = String(!isCurrent);
    button.classList.toggle('primary', isCurrent && state.task === 'fill');
    button.textContent = state.task === 'test' ? 'Download test' : 'Download';
    find('saving', HTMLElement).hidden = !isCurrent;
    showConsequences();
  });
}
