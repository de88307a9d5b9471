import { element, find } from './dom.js';

interface Proposal {
  title: string;
  lines: readonly string[];
  /** The words on the two buttons. Escape declines. */
  accept: string;
  decline: string;
}

/** Files can still be dropped on the page behind a question. */
export function isAsking(): boolean {
  return find('confirm', HTMLDialogElement).open;
}

/** Asks before something is done that cannot be taken back, or that the user may not expect. */
export function confirmed({ title, lines, accept, decline }: Proposal): Promise<boolean> {
  const dialog = find('confirm', HTMLDialogElement);
  if (isAsking()) return Promise.resolve(false);
  find('confirm-title', HTMLElement).textContent = title;
  find('confirm-text', HTMLElement).replaceChildren(...lines.map((line) => element('p', {}, line)));
  find('confirm-accept', HTMLElement).textContent = accept;
  find('confirm-decline', HTMLElement).textContent = decline;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'accept'), { once: true });
  });
}
