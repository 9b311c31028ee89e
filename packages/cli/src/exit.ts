/** The command's exit statuses. */
export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

/** The command was called in a way that cannot work. */
export class UsageError extends Error {}

/** Tells the user something, on standard error. */
export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

const MOST_WARNINGS_SHOWN = 20;

export function warn(message: string): void {
  // A result's warnings come from a file, and a terminal would obey control characters in them.
  say(`warning: ${message.replace(/(?!\n)\p{Cc}/gu, "\ufffd")}`);
}

/** Warns of the first few, and counts the rest. */
export function warnOfAll<Item>(items: readonly Item[], describe: (item: Item) => string): void {
  for (const item of items.slice(0, MOST_WARNINGS_SHOWN)) warn(describe(item));
  if (items.length > MOST_WARNINGS_SHOWN) warn(`and ${items.length - MOST_WARNINGS_SHOWN} more`);
}

/** One line on an unexpected error, or its stack if `PACKETLOOM_DEBUG` is set. */
export function describeError(error: unknown): string {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return `packetloom: ${process.env.PACKETLOOM_DEBUG ? stack : message}`;
}
