// The two forms of `Positions`.
import { DtnnError } from './errors.js';
import type { Positions } from './hints.js';

/** Its two items, eastwards first. */
export function pairOf<Item>(positions: Positions<Item>): [Item, Item] {
  return 'x' in positions ? [positions.x, positions.y] : [positions.longitude, positions.latitude];
}

export function mapPositions<From, To>(positions: Positions<From>, map: (item: From) => To): Positions<To> {
  const [first, second] = pairOf(positions).map(map);
  return 'x' in positions ? { x: first, y: second } : { latitude: second, longitude: first };
}

export function arePositions(value: unknown, isItem: (item: unknown) => boolean): boolean {
  const keys = Object.keys(value ?? {}).sort();
  return ['latitude,longitude', 'x,y'].includes(String(keys)) && Object.values(value ?? {}).every(isItem);
}

/** Refuses latitudes that are none, as where they have changed places with the longitudes. */
export function checkLatitudes(positions: Positions<readonly number[]>): void {
  const wrong = 'x' in positions ? undefined : positions.latitude.find((latitude) => Math.abs(latitude) > 90);
  if (wrong === undefined) return;
  const advice = 'Positions that are not in degrees are x and y.';
  throw new DtnnError('INVALID_OPTION', `A station has the latitude ${wrong}, which is beyond a pole. ${advice}`);
}
