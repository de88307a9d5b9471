/** Remembers the last result of `compute` while its arguments stay the same, and lets go of it with the first one. */
export function memoLast<Owner extends object, Rest extends unknown[], Result>(
  compute: (owner: Owner, ...rest: Rest) => Result,
): (owner: Owner, ...rest: Rest) => Result {
  const memos = new WeakMap<Owner, { rest: Rest; result: Result }>();
  return (owner, ...rest) => {
    let memo = memos.get(owner);
    if (!memo?.rest.every((arg, index) => arg === rest[index])) {
      memo = { rest, result: compute(owner, ...rest) };
      memos.set(owner, memo);
    }
    return memo.result;
  };
}
