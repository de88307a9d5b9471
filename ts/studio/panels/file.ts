import { isTableFormat } from 'dtnn/io';
import { namesOf } from '../../display/columns.js';
import { digitsFor, formatCount, formatDuration, formatShape, shortNumber, shortShare } from '../../display/numbers.js';
import { reopen } from '../actions/open.js';
import { splitMarkers } from '../data/markers.js';
import { initialView, planeOf } from '../data/view.js';
import { CLIP_NAMES, type Footage } from '../engine/clips/footage.js';
import { type Records, rowCountOf } from '../engine/records.js';
import type { OpenRequest } from '../engine/request.js';
import type { Source } from '../engine/source.js';
import { isLocked, type Studio } from '../state.js';
import { find, setChoices, setFacts, setItems } from '../ui/dom.js';
import { inPageWords } from '../ui/library-words.js';
import { counted } from '../ui/wording.js';
import { onFilesPicked } from './file-input.js';
import { variableChoice } from './question.js';

/** What the file holds, and the choices that decide which entries count as missing. */
export function mountFile(studio: Studio): void {
  const variable = find('variable', HTMLSelectElement);
  const missing = find('missing', HTMLInputElement);
  const mask = find('mask', HTMLSelectElement);
  /** What each choice of `mask` stands for. */
  let masks: OpenRequest['mask'][] = [];

  const showChoices = (): void => {
    const { source } = studio.state;
    if (!source) return;
    const { request, description } = source;
    find('variable-field', HTMLElement).hidden = description.variables.length < 2;
    const isSheet = isTableFormat(description.format);
    find('variable-name', HTMLElement).textContent = isSheet ? 'Sheet' : 'Variable';
    setChoices(
      variable,
      description.variables.map((each) => variableChoice(each, isSheet)),
    );
    variable.value = description.variable ?? '';
    missing.value = request.missing?.join('; ') ?? '';
    missing.closest('.field')?.toggleAttribute('hidden', source.stream !== undefined);

    // A grid's mask is matched by the names of its dimensions, so it need not have the leading ones.
    const others = description.variables.filter(
      ({ name, shape }) =>
        name !== description.variable &&
        (isSheet ||
          (shape.length >= Math.min(2, description.shape.length) &&
            shape.every((length) => source.shape.includes(length)))),
    );
    masks = [undefined, ...others.map(({ name }) => name), ...(Array.isArray(request.mask) ? [request.mask] : [])];
    setChoices(
      mask,
      masks.map((choice, index) => [String(index), Array.isArray(choice) ? choice[0].name : (choice ?? 'None')]),
    );
    mask.value = String(masks.indexOf(request.mask));
  };
  /** A choice that fails is taken back, so that the controls always describe the data on show. */
  const change = (changes: Partial<OpenRequest>): void => void reopen(studio, changes).then(showChoices);
  const setMarkers = (markers: string[]): void => change({ missing: markers.length > 0 ? markers : undefined });

  variable.addEventListener('change', () =>
    change({ options: { variable: variable.value }, mask: undefined, model: undefined }),
  );
  mask.addEventListener('change', () => change({ mask: masks[Number(mask.value)] }));
  onFilesPicked('choose-mask', 'mask-files', (files) => change({ mask: files }));
  missing.addEventListener('change', () => setMarkers(splitMarkers(missing.value)));
  find('zeros-missing', HTMLButtonElement).addEventListener('click', () => {
    const { source } = studio.state;
    if (source) setMarkers([...(source.request.missing ?? []), String(source.description.suggestedMissing)]);
    find('source-name', HTMLElement).focus();
  });
  find('table-options', HTMLButtonElement).addEventListener('click', () => {
    const { source } = studio.state;
    if (!source || isLocked(studio.state)) return;
    const { request, description } = source;
    studio.update({ question: { request, reason: '', options: [], variables: description.variables } });
  });

  studio.watch(['source'], ({ source }) => {
    if (!source) return;
    showSummary(source);
    showChoices();
  });
}

function sizeOf(source: Source): string {
  const { kind, table, shape, description, matrix } = source;
  if (matrix) return `${counted(rowCountOf(matrix.file), 'row')}, ${counted(matrix.file.names.length, 'column')}`;
  if (kind === 'table' && table)
    return `${counted(table.rowOffsets.length, 'row')}, ${counted(table.columns.length, 'column')}`;
  if (kind === 'array') return formatShape(description.shape, '×');
  const { rows, columns } = planeOf(source, initialView(source, false));
  return `${columns} × ${rows} pixels${kind === 'clip' ? `, ${counted(source.stream?.frames ?? shape[2], 'frame')}` : ''}`;
}

function factsOfRecords({ description, file }: Records): [string, string][] {
  const { time, by, groups, variables, carried, origins } = description;
  const isOwnGap = (value: number, row: number): boolean => Number.isNaN(value) && origins[row] >= 0;
  const gaps = variables.reduce((sum, { values }) => sum + values.filter(isOwnGap).length, 0);
  const facts: [string, string | false | undefined][] = [
    ['Time', namesOf(time)],
    ['Groups', groups && `${formatCount(groups.labels.length)}, by ${namesOf(by)}`],
    ['Columns', `${formatCount(variables.length)} to fill, ${formatCount(carried.length)} carried along`],
    ['Gaps', `${formatCount(gaps)} of ${counted(rowCountOf(file) * variables.length, 'cell')} in the columns to fill`],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function factsOfFootage({ format, times }: Footage): [string, string][] {
  const seconds = times.reduce((sum, { duration }) => sum + duration, 0);
  return [
    ['Format', CLIP_NAMES[format]],
    ['Length', formatDuration(seconds)],
  ];
}

function factsOfArray({ description, axes, hasAxisNames, footage }: Source): [string, string][] {
  if (footage) return factsOfFootage(footage);
  const { dtype, shape, range, nodata, missing, missingShare, gaps } = description;
  const facts: [string, string][] = [['Shape', formatShape(shape, '×')]];
  if (hasAxisNames) facts.push(['Axes', axes.map(({ name }) => name).join(' × ')]);
  facts.push([
    'Values',
    range ? `${range.map((end) => shortNumber(end, 1 + digitsFor(range))).join(' to ')}, ${dtype}` : dtype,
  ]);
  if (nodata !== null) facts.push(['No data', String(nodata)]);
  facts.push(['Gaps', missing > 0 ? `${shortShare(missingShare)}, ${gaps.summary}` : 'None in the file']);
  return facts;
}

function showSummary(source: Source): void {
  const { request, description, matrix } = source;
  const { format, zeros, entries, suggestedMissing } = description;
  find('source-name', HTMLElement).textContent = request.name;
  find('source-size', HTMLElement).textContent = sizeOf(source);
  setFacts(find('source-facts', HTMLDListElement), matrix ? factsOfRecords(matrix) : factsOfArray(source));
  setItems(
    find('source-notes', HTMLUListElement),
    description.notes.map((note) => inPageWords(note, format)),
  );
  // Lossy compression keeps no marker exactly, so its zeros are only black.
  const isLossy = format === 'jpeg' || source.footage !== undefined;
  // The first level of a category is held as 0.
  const hasCodes = suggestedMissing === 0 && matrix?.description.variables.some(({ levels }) => levels);
  find('zeros', HTMLElement).hidden = suggestedMissing === null || isLossy || Boolean(hasCodes);
  const [share, suspect] = suggestedMissing ? ['Some', suggestedMissing] : [shortShare(zeros / entries), 0];
  find('zeros-text', HTMLElement).textContent = `${share} of the entries are ${suspect}. Are those gaps?`;
  find('zeros-missing', HTMLButtonElement).textContent = `Treat ${suspect} as missing`;
  find('table-options', HTMLElement).hidden = !isTableFormat(format);
}
