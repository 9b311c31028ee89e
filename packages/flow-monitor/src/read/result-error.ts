/** The limits of a result file. */
export const RESULT_LIMITS = {
  /** About the longest text that JavaScript can hold. */
  fileBytes: 500 * 2 ** 20,
  nesting: 64,
} as const;

/** A file cannot be read as a result. The message names the file, the place and the cause. */
export class ResultError extends Error {
  override readonly name = "ResultError";
}

export const TOO_LARGE = `is larger than the limit of ${RESULT_LIMITS.fileBytes / 2 ** 20} MiB`;

/** A short piece of a file, for a message. */
export function excerpt(text: unknown): string {
  return JSON.stringify(String(text).slice(0, 60));
}

/** Such as `line 3, column 7`. */
export function placeIn(text: string, offset: number): string {
  let [line, start] = [1, 0];
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1))
    [line, start] = [line + 1, at + 1];
  return `line ${line}, column ${offset - start + 1}`;
}
