/**
 * Gives the content of a file that a scenario names, such as a movement file; undefined if it holds more than
 * `mostBytes`. It throws if the file cannot be read.
 */
export type ReadFile = (path: string, mostBytes: number) => Uint8Array | undefined;
