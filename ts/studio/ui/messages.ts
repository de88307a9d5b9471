import type { Studio } from '../state.js';
import { element, find } from './dom.js';
import { inPageWords } from './library-words.js';

/** A line of a message that is there to be copied. */
const COMMAND = /^(dtnn|ffmpeg) /;

export function mountMessages(studio: Studio): void {
  const banner = find('error', HTMLElement);
  find('error-dismiss', HTMLButtonElement).addEventListener('click', () => {
    studio.update({ error: null });
    find('main', HTMLElement).focus({ preventScroll: true });
  });
  studio.watch(['error'], ({ error }) => {
    banner.hidden = !error;
    if (error) banner.scrollIntoView({ block: 'nearest' });
    find('error-title', HTMLElement).textContent = error?.title ?? '';
    const lines = error?.detail.split('\n') ?? [];
    find('error-detail', HTMLElement).replaceChildren(
      ...lines.map((line) => element(COMMAND.test(line) ? 'code' : 'p', {}, line)),
    );
  });
  // The banner pushes the page down, and so covers none of it.
  const top = find('top', HTMLElement);
  new ResizeObserver(() => document.documentElement.style.setProperty('--top', `${top.offsetHeight}px`)).observe(top);
  studio.watch(['busy'], ({ busy }) => {
    find('busy', HTMLElement).textContent = busy.at(0) ?? '';
  });
  addEventListener('unhandledrejection', ({ reason }) => showError(studio, 'Something went wrong', reason));
  addEventListener('error', ({ error }) => {
    if (error) showError(studio, 'Something went wrong', error);
  });
}

export function showError(studio: Studio, title: string, cause: unknown): void {
  const message = cause instanceof Error ? cause.message : String(cause);
  // A reader puts the file's name in front, and the title may have it already.
  const detail = message.replace(/^(.+?): /, (prefix, name: string) => (title.endsWith(name) ? '' : prefix));
  studio.update({ error: { title, detail: inPageWords(detail, studio.state.source?.description.format) } });
}

/** Does some work with a notice on show. If it fails, the page says so under the title `failure`, and it gives nothing. */
export async function attempt<Result>(
  studio: Studio,
  { busy, failure }: { busy: string; failure: string },
  work: () => Promise<Result>,
): Promise<Result | undefined> {
  studio.update({ busy: [...studio.state.busy, busy], error: null });
  try {
    return await work();
  } catch (cause) {
    showError(studio, failure, cause);
    return undefined;
  } finally {
    studio.update({ busy: studio.state.busy.toSpliced(studio.state.busy.indexOf(busy), 1) });
  }
}
