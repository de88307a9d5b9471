const UNITS: readonly (readonly [seconds: number, spelling: RegExp])[] = [
  [604_800, /^w(?:eeks?)?$/],
  [86_400, /^d(?:ays?)?$/],
  [3600, /^h(?:ours?)?$/],
  [60, /^min(?:utes?)?$/],
  [1, /^s(?:econds?)?$/],
];

/** The seconds in a duration such as `6h`, `1.5 days` or `week`. A bare `m` could be minutes or months, so it is none. */
export function parseDuration(text: string): number | undefined {
  const [, digits = '', word = ''] = /^(\d*\.?\d*)\s*([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const seconds = Number(digits || 1) * (UNITS.find(([, spelling]) => spelling.test(word))?.[0] ?? NaN);
  return seconds > 0 ? seconds : undefined;
}
