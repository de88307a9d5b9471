import type { FormatName } from 'dtnn/io';
import { isMended } from '../data/kind.js';
import { withEngine } from '../engine/client.js';
import type { SaveFormat, SaveRequest } from '../engine/save.js';
import type { Source } from '../engine/source.js';
import { isOutdated, type Run, type Studio } from '../state.js';
import { element, find, setChoices, setItems } from '../ui/dom.js';
import { attempt } from '../ui/messages.js';

/** A format for the result, or in the input's format one of its bounds or a table's flags. */
type Choice = SaveFormat | 'lower' | 'upper' | 'filled';

/** Browsers tell nobody when they have finished with a download's address. */
const ADDRESS_LIFETIME_MS = 60_000;

/** Those that are not written in capitals. */
const FORMAT_NAMES: Partial<Record<FormatName, string>> = {
  npy: 'NumPy',
  npz: 'NumPy archive',
  mat: 'MATLAB',
  nifti: 'NIfTI',
  netcdf: 'NetCDF',
  zarr: 'Zarr',
  xlsx: 'Excel',
  parquet: 'Parquet',
};

/** The first is the input's own. */
function choicesFor(source: Source, run: Run): [Choice, string][] {
  const { kind, clipFormat, description } = source;
  const titles: Record<Choice, string | false> = {
    input: !clipFormat && `${FORMAT_NAMES[description.format] ?? description.format.toUpperCase()}, as the input`,
    mp4: kind === 'clip' && 'MP4 video',
    webm: kind === 'clip' && 'WebM video',
    gif: clipFormat === 'gif' && 'GIF',
    png: isMended(source) && description.format !== 'png' && `PNG${kind === 'clip' ? ' frames' : ''}, without loss`,
    npy: 'NumPy, unrounded',
    mat: 'MATLAB, unrounded',
    lower: !isMended(source) && run.interval !== undefined && 'The lower ends of the likely ranges',
    upper: !isMended(source) && run.interval !== undefined && 'The upper ends of the likely ranges',
    filled: run.table !== undefined && 'Which cells were filled, as 1 and 0',
  };
  const choices = new Set<Choice>([clipFormat ?? 'input', ...(Object.keys(titles) as Choice[])]);
  return [...choices].flatMap((choice): [Choice, string][] => (titles[choice] ? [[choice, titles[choice]]] : []));
}

function requestFor(choice: Choice, run: Run): SaveRequest {
  const content = choice === 'lower' || choice === 'upper' || choice === 'filled' ? choice : undefined;
  const table = run.table && { result: run.table, content };
  if (!content) return { data: run.data, format: choice as SaveFormat, suffix: 'completed', table };
  return {
    data: (content === 'filled' ? run : (run.interval?.[content] ?? run)).data,
    format: 'input',
    suffix: content,
    table,
  };
}

export function mountDownload(studio: Studio): void {
  const button = find('download', HTMLButtonElement);
  const format = find('save-format', HTMLSelectElement);
  const notes = find('save-notes', HTMLUListElement);

  button.addEventListener('click', () => {
    const { run, busy } = studio.state;
    if (!run || busy.length > 0) return;
    void attempt(studio, { busy: 'Writing the file…', failure: 'Could not write the file' }, async () => {
      const download = await withEngine((engine) => engine.save(requestFor(format.value as Choice, run)));
      const href = URL.createObjectURL(download.file);
      element('a', { href, download: download.file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFETIME_MS);
      setItems(notes, download.notes);
      if (download.notes.length > 0) notes.scrollIntoView({ block: 'nearest' });
    });
  });

  // A result that no longer answers the marks is not what the picture shows.
  studio.watch(
    ['run', 'running', 'done'],
    (state) => (button.hidden = !state.run || state.running || isOutdated(state)),
  );
  studio.watch(['source'], () => setChoices(format, []));
  studio.watch(['run'], ({ source, run }) => {
    setItems(notes, []);
    if (!source || !run) return;
    const [chosen, choices] = [format.value, choicesFor(source, run)];
    setChoices(format, choices);
    if (choices.some(([choice]) => choice === chosen)) format.value = chosen;
  });
}
