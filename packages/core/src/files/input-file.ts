import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { FileError } from "./file-error.js";

function readUpTo(descriptor: number, maxBytes: number): Uint8Array | undefined {
  const { size } = fstatSync(descriptor);
  if (size > maxBytes) return undefined;
  // A pipe or a device has no size, so the limit is checked while reading too.
  let buffer = Buffer.allocUnsafe(Math.max(size + 1, 65536));
  for (let length = 0; length <= maxBytes; ) {
    if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length);
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
  }
  return undefined;
}

/** Reads a whole file or pipe. Returns undefined, quickly, if it holds more than `maxBytes`. Throws a {@link FileError}. */
export function readFileBounded(path: string, maxBytes: number): Uint8Array | undefined {
  try {
    const descriptor = openSync(path, "r");
    try {
      return readUpTo(descriptor, maxBytes);
    } finally {
      closeSync(descriptor);
    }
  } catch (cause) {
    throw new FileError("read", path, cause);
  }
}
