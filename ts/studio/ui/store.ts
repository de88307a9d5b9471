/** One state object. Parts of the page change it and watch it, and know nothing of each other. */
export class Store<State extends object> {
  #state: State;
  readonly #watchers: { keys: readonly (keyof State)[]; notify: (state: State) => void }[] = [];

  constructor(state: State) {
    this.#state = state;
  }

  get state(): Readonly<State> {
    return this.#state;
  }

  update(changes: Partial<State>): void {
    const before = this.#state;
    const after = (this.#state = { ...before, ...changes });
    for (const { keys, notify } of this.#watchers) {
      if (keys.some((key) => before[key] !== after[key])) notify(this.#state);
    }
  }

  /** Calls `notify` now, and whenever one of `keys` takes another value. */
  watch(keys: readonly (keyof State)[], notify: (state: State) => void): void {
    this.#watchers.push({ keys, notify });
    notify(this.#state);
  }
}
