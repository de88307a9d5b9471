// The browser's own database. Each tab keeps its work in a slot of its own, so two tabs cannot mix theirs.
import { createStore, delMany, get, getMany, keys, setMany, type UseStore } from 'idb-keyval';
import { PARTS, type Parts } from './parts.js';

/** What the first screen says of some kept work. */
export interface Label {
  slot: string;
  name: string;
  /** What would be lost with it, in words. */
  atStake: string[];
  /** In milliseconds from 1970. */
  keptAt: number;
}

const LABEL = 'label';
const NAMES = Object.keys(PARTS) as (keyof Parts)[];

let opened: UseStore | undefined;
/** A browser that blocks site data throws here, so it is opened on first use. */
const store = (): UseStore => (opened ??= createStore('dtnn-studio', 'work'));

/** The latest first. */
export async function labels(): Promise<Label[]> {
  const labelKeys = (await keys<string[]>(store())).filter(([, name]) => name === LABEL);
  const found = await getMany<Label>(labelKeys, store());
  return found.filter((label) => label !== undefined).sort((a, b) => b.keptAt - a.keptAt);
}

export async function isTaken(slot: string): Promise<boolean> {
  return (await get<Label>([slot, LABEL], store())) !== undefined;
}

/** All or nothing is written. */
export async function put(label: Label, parts: Partial<Parts>): Promise<void> {
  const entries = Object.entries({ ...parts, [LABEL]: label });
  await setMany(
    entries.map(([name, value]) => [[label.slot, name], value]),
    store(),
  );
}

export async function take(slot: string): Promise<Parts | undefined> {
  const parts = await getMany<unknown>(
    NAMES.map((name) => [slot, name]),
    store(),
  );
  return parts.includes(undefined)
    ? undefined
    : (Object.fromEntries(NAMES.map((name, at) => [name, parts[at]])) as unknown as Parts);
}

export async function remove(slot: string): Promise<void> {
  await delMany(
    [...NAMES, LABEL].map((name) => [slot, name]),
    store(),
  );
}
