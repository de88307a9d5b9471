/** A set of positions, as the rising positions at which it starts and stops: [2, 5, 9, 10] holds 2, 3, 4 and 9. */
export type Runs = readonly number[];

function combine(a: Runs, b: Runs, holds: (inA: boolean, inB: boolean) => boolean): number[] {
  const result: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const at = Math.min(a.at(i) ?? Infinity, b.at(j) ?? Infinity);
    while (a[i] === at) i++;
    while (b[j] === at) j++;
    if (holds(i % 2 === 1, j % 2 === 1) !== (result.length % 2 === 1)) result.push(at);
  }
  return result;
}

export const inBoth = (a: Runs, b: Runs): Runs => combine(a, b, (inA, inB) => inA && inB);

export const inOneOnly = (a: Runs, b: Runs): Runs => combine(a, b, (inA, inB) => inA !== inB);

/** Adds a position that lies after all the others. */
export function extend(runs: number[], position: number): void {
  if (runs.at(-1) === position) runs[runs.length - 1]++;
  else runs.push(position, position + 1);
}

export function pairsOf(runs: Runs): [from: number, to: number][] {
  return Array.from({ length: runs.length / 2 }, (_, run) => [runs[2 * run], runs[2 * run + 1]]);
}

export function sizeOf(runs: Runs): number {
  return runs.reduce((size, end, at) => (at % 2 === 1 ? size + end : size - end), 0);
}
