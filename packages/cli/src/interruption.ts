const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/**
 * A signal that Ctrl-C or `kill` aborts. The handlers stay for the life of the process: npm passes a
 * terminal's Ctrl-C on, so it comes twice, and the second must not cut the writing of results short.
 */
export function watchForInterruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) process.on(name, () => controller.abort());
  return controller.signal;
}
