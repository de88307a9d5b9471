import { formatOf } from 'dtnn/io';
import { open } from '../actions/open.js';
import { isLocked, type Studio } from '../state.js';
import { confirmed } from '../ui/confirm.js';
import { find } from '../ui/dom.js';
import { showError } from '../ui/messages.js';

/** A file of a folder. Its path starts with the folder's name. */
interface Found {
  file: File;
  path: string;
}

const PICTURES: readonly unknown[] = ['jpeg', 'png', 'webp'];
const ZARR_ROOT = /^[^/]+\/(zarr\.json|\.zarray|\.zgroup|\.zmetadata)$/;

/** Files come from the two buttons, or are dropped anywhere on the page. */
export function mountFileInput(studio: Studio): void {
  const openFiles = (files: File[], folder?: string, paths?: string[]): void => {
    if (isLocked(studio.state))
      showError(studio, 'The studio is busy', 'Wait for it to finish, or cancel the run, and try again.');
    else if (files.length === 0) showError(studio, 'There is nothing to open', 'The folder has no files in it.');
    else void open(studio, { name: nameOf(files, folder), files, paths, options: {} });
  };
  // Whoever picks a few photos may well mean to mend each, and frames would borrow from one another.
  const openLoose = async (files: File[]): Promise<void> => {
    const { length } = files.filter(({ name }) => PICTURES.includes(formatOf(name)));
    const lines = [
      'Several pictures open as the frames of one clip, and are mended from one another. To mend photos, open one at a time.',
    ];
    const proposal = {
      title: `Are these ${length} pictures the frames of a clip?`,
      lines,
      accept: 'Open as a clip',
      decline: 'Cancel',
    };
    if (length < 2 || (await confirmed(proposal))) openFiles(files);
  };
  // A Zarr store needs every file below it. Of any other folder, only its own files are its frames.
  const openFolder = (found: readonly Found[], folder: string): void => {
    const isStore = found.some(({ path }) => ZARR_ROOT.test(path));
    const wanted = found.filter(({ path }) => isStore || path.split('/').length === 2);
    openFiles(
      wanted.map(({ file }) => file),
      folder,
      isStore ? wanted.map(({ path }) => path) : undefined,
    );
  };
  onFilesPicked('choose-files', 'files', (files) => void openLoose(files));
  onFilesPicked('choose-folder', 'folder', (files) =>
    openFolder(
      files.map((file) => ({ file, path: file.webkitRelativePath })),
      files[0].webkitRelativePath.split('/')[0],
    ),
  );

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
    if (!folder) void openLoose([...files]);
    else if (items.length > 1) showError(studio, 'Could not open these', 'Drop one folder by itself, or files alone.');
    else void filesIn(folder as FileSystemDirectoryEntry).then((found) => openFolder(found, folder.name));
  });
}

/** Makes a button open a hidden file input. */
export function onFilesPicked(buttonId: string, inputId: string, use: (files: File[]) => void): void {
  const input = find(inputId, HTMLInputElement);
  find(buttonId, HTMLButtonElement).addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    const files = [...(input.files ?? [])];
    // Otherwise picking the same file again would do nothing.
    input.value = '';
    if (files.length > 0) use(files);
  });
}

/** One file goes by its name, a pair by that of its header, and frames by that of their folder. */
function nameOf(files: readonly File[], folder = 'frames'): string {
  return files.length === 1 ? files[0].name : (files.find(({ name }) => /\.hdr$/i.test(name))?.name ?? folder);
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<Found[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // A reader gives about a hundred entries at a time, and then none.
  for (let count = -1; count < entries.length;) {
    count = entries.length;
    entries.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const found = entries.map(async (entry): Promise<Found[]> => {
    if (entry.isDirectory) return filesIn(entry as FileSystemDirectoryEntry);
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ file, path: entry.fullPath.slice(1) }];
  });
  return (await Promise.all(found)).flat();
}
