// Stand-ins for built-ins that the oldest supported browsers lack. rollup/browsers.js names those browsers.

/** `Object.hasOwn`. */
export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** `Array.prototype.findLastIndex`. */
export function findLastIndex<Item>(items: ArrayLike<Item>, matches: (item: Item) => boolean): number {
  let index = items.length - 1;
  while (index >= 0 && !matches(items[index])) index--;
  return index;
}

/** `Array.prototype.findLast`. */
export function findLast<Item>(items: ArrayLike<Item>, matches: (item: Item) => boolean): Item | undefined {
  return items[findLastIndex(items, matches)];
}

/** Takes a buffer's memory away from its views, as `structuredClone` does with `transfer`. */
export function detach(buffer: ArrayBuffer): void {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(null, [buffer]);
  port2.close();
}
