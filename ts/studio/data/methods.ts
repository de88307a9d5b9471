import type { CompleteOptions, MethodName } from 'dtnn';
import type { Setting } from '../ui/settings.js';

export const METHODS: Record<MethodName, { title: string; summary: string }> = {
  auto: { title: 'Auto', summary: 'Blends several estimates, and tells its own error. Needs no tuning.' },
  dtnn: { title: 'DTNN', summary: 'Learns a dictionary with low-rank codes, and shows it.' },
  halrtc: { title: 'HaLRTC', summary: 'Low rank in each of the three unfoldings.' },
  tnn: { title: 'TNN', summary: 'Low-rank slices after a Fourier transform across them.' },
  dctnn: { title: 'DCTNN', summary: 'Low-rank slices after a cosine transform across them.' },
  ftnn: { title: 'FTNN', summary: 'Low-rank slices after a framelet transform across them.' },
  bcpf: { title: 'BCPF', summary: 'A Bayesian CP factorisation that finds its own rank.' },
  trlrf: { title: 'TRLRF', summary: 'A tensor ring with low-rank factors.' },
  'lrtc-tnn': { title: 'LRTC-TNN', summary: 'Low rank that spares the main patterns. Suits lost sensor-days.' },
};

type MethodSetting = Setting & { appliesTo?: (method: MethodName) => boolean };

const oneOf =
  (...methods: MethodName[]) =>
  (method: MethodName): boolean =>
    methods.includes(method);
const isDtnn = oneOf('dtnn');
const isIterative = (method: MethodName): boolean => method !== 'auto';
const count = { kind: 'number', whole: true, min: 1, placeholder: 'default' } as const;

/** The folded options. But for the two bounds, each has the name of an option of `complete`. */
export const SETTINGS: readonly MethodSetting[] = [
  { name: 'axis', label: 'Axis of frames or bands', kind: 'choice', choices: [] },
  { name: 'seed', label: 'Seed', ...count, min: 0, placeholder: '0' },
  { name: 'lowest', label: 'Lowest filled value', kind: 'number', placeholder: 'no limit' },
  { name: 'highest', label: 'Highest filled value', kind: 'number', placeholder: 'no limit' },
  { name: 'maxIterations', label: 'Most iterations', ...count, appliesTo: isIterative },
  { name: 'tolerance', label: 'Tolerance', kind: 'number', min: 0, placeholder: 'default', appliesTo: isIterative },
  {
    name: 'solver',
    label: 'Solver',
    kind: 'choice',
    choices: [
      ['', 'Factored'],
      ['exact', 'Exact'],
    ],
    appliesTo: isDtnn,
  },
  {
    name: 'start',
    label: 'Start',
    kind: 'choice',
    choices: [
      ['', 'Smooth'],
      ['linear', 'Linear'],
      ['random', 'Random'],
    ],
    appliesTo: isDtnn,
  },
  {
    name: 'coding',
    label: 'Codes',
    kind: 'choice',
    choices: [
      ['', 'Low-rank'],
      ['l1', 'Sparse (l1)'],
      ['l12', 'Sparse (l1,2)'],
    ],
    appliesTo: isDtnn,
  },
  { name: 'atoms', label: 'Atoms', ...count, appliesTo: isDtnn },
  { name: 'tile', label: 'Tile side', ...count, placeholder: 'no tiles', appliesTo: isDtnn },
  { name: 'rank', label: 'Rank', ...count, appliesTo: oneOf('dtnn', 'bcpf', 'trlrf') },
  {
    name: 'framelet',
    label: 'Framelet',
    kind: 'choice',
    choices: [
      ['', 'Linear'],
      ['cubic', 'Cubic'],
    ],
    appliesTo: oneOf('ftnn'),
  },
  { name: 'levels', label: 'Levels', ...count, appliesTo: oneOf('ftnn') },
  { name: 'workers', label: 'Workers', ...count, placeholder: 'all' },
];

/** The options for the form's filled-in fields. `complete` checks them, and names any that it refuses. */
export function optionsOf({ lowest, highest, ...fields }: Partial<Record<string, string>>): CompleteOptions {
  const options: Record<string, unknown> = Object.fromEntries(
    Object.entries(fields).map(([name, text]) => [name, Number.isNaN(Number(text)) ? text : Number(text)]),
  );
  if (lowest ?? highest) options.bounds = [Number(lowest ?? -Infinity), Number(highest ?? Infinity)];
  // Each tile has a dictionary and a history of its own, so a tiled run has none to show.
  if (fields.method === 'dtnn' && !fields.tile) Object.assign(options, { model: true, history: true });
  return options;
}

/** Such as "Auto, fast" or "DTNN, atoms 40", to tell runs apart. */
export function titleOf({ method, effort, fill, ...fields }: Partial<Record<string, string>>): string {
  const changed = SETTINGS.flatMap(({ name, label }) =>
    fields[name] ? [`${label.toLowerCase()} ${fields[name]}`] : [],
  );
  return [METHODS[method as MethodName].title, effort, fill === 'realistic' && fill, ...changed]
    .filter(Boolean)
    .join(', ');
}
