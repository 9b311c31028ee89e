/** Lets the host's timers, signals and I/O have a turn. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve: () => void): void => {
    if (typeof setImmediate === "function") setImmediate(resolve);
    else setTimeout(resolve, 0);
  });
}
