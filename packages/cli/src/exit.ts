/** The command's exit statuses. */
export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

/** The command was called in a way that cannot work. */
export class UsageError extends Error {}

/** Tells the user something, on standard error. */
export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}
