/**
 * A signal that Ctrl-C, `kill` or a closed terminal aborts. The handlers stay for the life of the process: npm
 * passes a terminal's Ctrl-C on, so it comes twice, and the second must not cut the writing of results short.
 */
export function watchForInterruption(
  signals: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"],
): AbortSignal {
  const controller = new AbortController();
  for (const name of signals) process.on(name, () => controller.abort());
  return controller.signal;
}
