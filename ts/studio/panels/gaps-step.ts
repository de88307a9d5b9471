import type { GapPattern } from 'dtnn/metrics';
import { formatCount, shortShare } from '../../display/numbers.js';
import { applyPattern } from '../actions/remove.js';
import { restoreAll } from '../data/gaps.js';
import { NO_RESULTS, type Studio } from '../state.js';
import { find, setChoices } from '../ui/dom.js';

const PATTERNS: Record<GapPattern, string> = {
  random: 'Random entries',
  tubes: 'Dead pixels (whole tubes)',
  stripes: 'Stripes',
  blocks: 'Lost blocks',
  slices: 'Whole slices',
  outages: 'Sensor outages',
  hole: 'One hole through all slices',
};

/** Removing entries by rate and pattern, to see how well they come back. */
export function mountGapsStep(studio: Studio): void {
  const choice = find('pattern', HTMLSelectElement);
  const rate = find('rate', HTMLInputElement);
  setChoices(choice, [['', 'None'], ...Object.entries(PATTERNS)]);

  const apply = (seed = studio.state.pattern?.seed ?? 0): void => {
    void applyPattern(
      studio,
      choice.value ? { name: choice.value as GapPattern, share: rate.valueAsNumber / 100, seed } : null,
    );
  };
  const showRate = (): void => {
    find('rate-value', HTMLElement).textContent = rate.ariaValueText = `${rate.value}%`;
  };
  choice.addEventListener('change', () => apply());
  rate.addEventListener('input', showRate);
  rate.addEventListener('change', () => apply());
  find('shuffle', HTMLButtonElement).addEventListener('click', () => apply((studio.state.pattern?.seed ?? 0) + 1));
  find('restore', HTMLButtonElement).addEventListener('click', () => {
    studio.update({ gaps: restoreAll(studio.state.gaps), pattern: null, ...NO_RESULTS });
    choice.focus();
  });

  studio.watch(['pattern'], ({ pattern }) => {
    choice.value = pattern?.name ?? '';
    if (pattern) rate.valueAsNumber = Math.round(100 * pattern.share);
    showRate();
    find('rate-field', HTMLElement).hidden = find('shuffle', HTMLElement).hidden = !pattern;
  });
  studio.watch(['gaps'], ({ gaps: { removed, causes } }) => {
    find('restore', HTMLElement).hidden = removed === 0;
    find('removed', HTMLElement).textContent =
      removed > 0
        ? `${formatCount(removed)} removed (${shortShare(removed / causes.length)})`
        : 'Or paint gaps on the picture.';
  });
}
