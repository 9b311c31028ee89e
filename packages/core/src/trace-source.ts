/** A function that hears a {@link TraceSource}. */
export type TraceListener<Args extends unknown[]> = (...args: Args) => void;

/** A typed point that a model reports to and anyone can listen to. */
export class TraceSource<Args extends unknown[]> {
  /**
   * Calls every listener; undefined while there is none. On a hot path, write
   * `source.dispatch?.(packet)` for `source.emit(packet)`: unheard, it costs one test.
   */
  readonly dispatch: TraceListener<Args> | undefined = undefined;
  /** Only for two or more: a large network has a million sources with one listener each. */
  #several: readonly TraceListener<Args>[] | undefined;

  /** Adds a listener after those already there. Returns a function that removes it. */
  connect(listener: TraceListener<Args>): () => void {
    if (typeof listener !== "function") throw new TypeError("a trace listener must be a function");
    this.#use(this.#listeners.concat(listener));
    let connected = true;
    return (): void => {
      if (connected) this.disconnect(listener);
      connected = false;
    };
  }

  /** Removes a listener. An event that is being reported still reaches it. */
  disconnect(listener: TraceListener<Args>): void {
    const position = this.#listeners.lastIndexOf(listener);
    if (position >= 0) this.#use(this.#listeners.toSpliced(position, 1));
  }

  /** Reports an event to every listener, in order of connection. */
  emit(...args: Args): void {
    this.dispatch?.(...args);
  }

  get #listeners(): readonly TraceListener<Args>[] {
    return this.#several ?? (this.dispatch ? [this.dispatch] : []);
  }

  #use(listeners: readonly TraceListener<Args>[]): void {
    this.#several = listeners.length > 1 ? listeners : undefined;
    (this as { dispatch: TraceListener<Args> | undefined }).dispatch =
      listeners.length < 2
        ? listeners[0]
        : (...args: Args): void => {
            for (const listener of listeners) listener(...args);
          };
  }
}
