import type { Source } from '../engine/source.js';
import type { Display, Studio } from '../state.js';
import { find, Segments } from '../ui/dom.js';

/** Fewer named columns than this are likely to have units of their own, and make no picture. */
const FEWEST_FOR_PICTURE = 12;

function displaysOf({ table, hasAxisNames }: Source): Display[] {
  if (!table) return ['picture'];
  const makesPicture = !hasAxisNames || table.columns.length >= FEWEST_FOR_PICTURE;
  return ['columns', 'lines', 'rows', ...(makesPicture ? ['picture' as const] : [])];
}

/** The choice between a table's columns, its lines, its rows and its picture. Anything else has only a picture. */
export function mountDisplay(studio: Studio): void {
  const displays = new Segments<Display>('displays', (display) => studio.update({ display }));
  studio.watch(['source', 'display'], ({ source, display }) => {
    displays.show(display, source ? displaysOf(source) : []);
    find('workspace', HTMLElement).dataset.display = display;
  });
}
