/** Text reaches the page only through `append`, `textContent` and properties, so it is never parsed as markup. */

type Child = Node | string;

/** The element of index.html that has this id. */
export function find<Kind extends Element>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no ${kind.name} with the id "${id}".`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML' | 'style'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function field(label: string, control: HTMLElement): HTMLLabelElement {
  return element('label', { className: 'field' }, element('span', {}, label), control);
}

/** Fills a `<select>` from pairs of value and text. */
export function setChoices(select: HTMLSelectElement, choices: readonly (readonly [string, string])[]): void {
  select.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
}

/** Fills a `<dl>` from pairs of term and value. */
export function setFacts(list: HTMLDListElement, facts: readonly (readonly [string, string])[]): void {
  list.replaceChildren(
    ...facts.map(([term, value]) => element('div', {}, element('dt', {}, term), element('dd', {}, value))),
  );
}

export function drawingContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw on a canvas.');
  return context;
}

/** Wraps `draw` so that any number of calls within a frame draw once. */
export function oncePerFrame(draw: () => void): () => void {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  };
}

/** Browsers tell nobody when they have finished with a download's address. */
const ADDRESS_LIFETIME_MS = 60_000;

export function saveFile(file: File): void {
  const href = URL.createObjectURL(file);
  element('a', { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFETIME_MS);
}

export function setItems(list: HTMLUListElement, texts: readonly string[]): void {
  list.replaceChildren(...texts.map((text) => element('li', {}, text)));
}

/** A row of radio buttons of index.html, whose values are those of `Value`. */
export class Segments<Value extends string> {
  readonly #root: HTMLElement;

  constructor(id: string, onChoice: (value: Value) => void) {
    this.#root = find(id, HTMLElement);
    this.#root.addEventListener('change', ({ target }) => onChoice((target as HTMLInputElement).value as Value));
  }

  /** The row is hidden where fewer than two are offered. By default all are. */
  show(chosen: Value, offered?: readonly string[]): void {
    this.#root.hidden = offered !== undefined && offered.length < 2;
    for (const radio of this.#root.querySelectorAll('input')) {
      radio.checked = radio.value === chosen;
      radio.parentElement?.toggleAttribute('hidden', offered?.includes(radio.value) === false);
    }
  }
}
