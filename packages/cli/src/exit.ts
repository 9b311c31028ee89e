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
  say(`warning: ${message}`);
}

/** Warns of the first few, and counts the rest. */
export function warnOfAll<Item>(items: readonly Item[], describe: (item: Item) => string): void {
  for (const item of items.slice(0, MOST_WARNINGS_SHOWN)) warn(describe(item));
  if (items.length > MOST_WARNINGS_SHOWN) warn(`and ${items.length - MOST_WARNINGS_SHOWN} more`);
}
