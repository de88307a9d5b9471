import { open } from '../actions/open.js';
import { isLocked, type Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { showError } from '../ui/messages.js';

/** Files come from the two buttons, or are dropped anywhere on the page. */
export function mountFileInput(studio: Studio): void {
  const openFiles = (files: File[], folder?: string): void => {
    if (isLocked(studio.state))
      showError(studio, 'The studio is busy', 'Wait for it to finish, or cancel the run, and try again.');
    else if (files.length === 0) showError(studio, 'There is nothing to open', 'The folder has no files in it.');
    else void open(studio, { name: nameOf(files, folder), files, options: {} });
  };
  onFilesPicked('choose-files', 'files', openFiles);
  onFilesPicked('choose-folder', 'folder', (files) => openFiles(files, files[0].webkitRelativePath.split('/')[0]));

  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;
  const setDragging = (dragging: boolean): boolean => document.body.classList.toggle('dragging', dragging);
  addEventListener('dragover', (event) => {
    if (setDragging(hasFiles(event))) event.preventDefault();
  });
  addEventListener('dragleave', ({ relatedTarget }) => setDragging(relatedTarget !== null));
  addEventListener('drop', (event) => {
    setDragging(false);
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    const { items, files } = event.dataTransfer;
    const folder = [...items].map((item) => item.webkitGetAsEntry()).find((entry) => entry?.isDirectory);
    if (!folder) openFiles([...files]);
    else if (items.length > 1) showError(studio, 'Could not open these', 'Drop one folder by itself, or files alone.');
    else void filesIn(folder as FileSystemDirectoryEntry).then((found) => openFiles(found, folder.name));
  });
}

/** Makes a button open a hidden file input. */
export function onFilesPicked(buttonId: string, inputId: string, use: (files: File[]) => void): void {
  const input = find(inputId, HTMLInputElement);
  find(buttonId, HTMLButtonElement).addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    // Of a folder, only its own files: those in folders below it are not its frames.
    const files = [...(input.files ?? [])].filter((file) => file.webkitRelativePath.split('/').length <= 2);
    // Otherwise picking the same file again would do nothing.
    input.value = '';
    if (files.length > 0) use(files);
  });
}

/** One file goes by its name, a pair by that of its header, and frames by that of their folder. */
function nameOf(files: readonly File[], folder = 'frames'): string {
  return files.length === 1 ? files[0].name : (files.find(({ name }) => /\.hdr$/i.test(name))?.name ?? folder);
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // A reader gives about a hundred entries at a time, and then none.
  for (let count = -1; count < entries.length;) {
    count = entries.length;
    entries.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const files = entries.filter((entry): entry is FileSystemFileEntry => entry.isFile);
  return Promise.all(files.map((entry) => new Promise<File>((resolve, reject) => entry.file(resolve, reject))));
}
