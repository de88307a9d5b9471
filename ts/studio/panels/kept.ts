import { workAtStake } from '../actions/open.js';
import { clearWork, resume } from '../actions/resume.js';
import { type Label, labels } from '../kept/shelf.js';
import { isLocked, type State, type Studio } from '../state.js';
import { element, find } from '../ui/dom.js';
import { capitalise, listed } from '../ui/wording.js';

const KEPT = 'Your work is kept in this browser, on this device.';
const NOT_KEPT = 'This browser could not keep your work: its storage is full or turned off. Download before you leave.';

/** The slot of a history entry of the workspace. The first screen's has none. */
function slotInHistory(): string | undefined {
  return (history.state as { slot?: string } | null)?.slot;
}

function labelOf(state: State): Omit<Label, 'keptAt'>[] {
  const { source, slot } = state;
  return source && slot ? [{ slot, name: source.request.name, atStake: workAtStake(state) }] : [];
}

/** Says that work is kept, lists it on the first screen, and finds it again after a reload, Back or Forward. */
export function mountKept(studio: Studio): void {
  const list = find('kept-list', HTMLUListElement);
  const goTo = (slot: string | undefined): void => {
    if (slot === undefined || slot === studio.state.slot) studio.update({ choosing: slot === undefined });
    else if (!isLocked(studio.state)) void resume(studio, slot);
  };
  const itemOf = (label: Omit<Label, 'keptAt'>): HTMLLIElement => {
    const { slot, name, atStake } = label;
    const [back, clear] = [
      element('button', { type: 'button', className: 'resume' }, `Back to ${name}`),
      element('button', { type: 'button', className: 'link', ariaLabel: `Clear ${name}` }, 'Clear'),
    ];
    back.addEventListener('click', () => goTo(slot));
    clear.addEventListener('click', () => void clearWork(studio, label).then(showList));
    return element('li', {}, back, element('span', { className: 'hint' }, capitalise(listed(atStake))), clear);
  };
  const showList = async (): Promise<void> => {
    const others = await labels().catch(() => []);
    const { state } = studio;
    list.replaceChildren(...[...labelOf(state), ...others.filter(({ slot }) => slot !== state.slot)].map(itemOf));
    find('kept-work', HTMLElement).hidden = list.childElementCount === 0;
  };

  find('clear-work', HTMLButtonElement).addEventListener('click', () => {
    if (!isLocked(studio.state))
      for (const label of labelOf(studio.state)) void clearWork(studio, label).then(showList);
  });
  addEventListener('popstate', () => goTo(slotInHistory()));
  studio.watch(['choosing', 'slot'], ({ choosing, slot }) => {
    if (choosing) void showList();
    else if (slotInHistory() === undefined) history.pushState({ slot }, '');
    else history.replaceState({ slot }, '');
  });
  studio.watch(['keeping'], ({ keeping }) => {
    find('kept', HTMLElement).dataset.keeping = keeping;
    if (keeping === 'writing') return;
    find('kept', HTMLElement).classList.toggle('note', keeping === 'failed');
    find('kept-text', HTMLElement).textContent = keeping === 'failed' ? NOT_KEPT : KEPT;
  });
  goTo(slotInHistory());
}
