/** Markup that is safe to write as it is. Only this file makes it. */
class Markup {
  constructor(readonly source: string) {}
}

export type { Markup };

type Content = Markup | string | number | readonly Content[];

/** A template whose values stay text, in elements and in quoted attributes, unless they are markup themselves. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + sourceOf(values[index - 1]) + part));
}

/** What a DOM has serialised, and so has escaped. */
export function markupOf(element: Element): Markup {
  return new Markup(element.outerHTML);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`);
}
