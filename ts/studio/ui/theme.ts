import type { Studio } from '../state.js';
import { find } from './dom.js';

const STORAGE_KEY = 'dtnn-studio-theme';

/** The theme follows the system until the button picks the other one. */
export function mountTheme(studio: Studio): void {
  const button = find('theme', HTMLButtonElement);
  const system = matchMedia('(prefers-color-scheme: dark)');
  let chosen = withStorage((storage) => storage.getItem(STORAGE_KEY));

  const apply = (): void => {
    const dark = chosen ? chosen === 'dark' : system.matches;
    document.documentElement.dataset.theme = dark ? 'dark' : 'light';
    button.ariaLabel = button.title = dark ? 'Use the light theme' : 'Use the dark theme';
    studio.update({ dark });
  };
  button.addEventListener('click', () => {
    const next = (chosen = studio.state.dark ? 'light' : 'dark');
    withStorage((storage) => storage.setItem(STORAGE_KEY, next));
    apply();
  });
  system.addEventListener('change', apply);
  apply();
}

/** The value of a custom property of the current theme, for drawing on a canvas. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** Browsers that block site data throw at any use of it; the choice then lasts for this visit alone. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
