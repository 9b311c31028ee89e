import { randomBytes } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { FileError } from "./file-error.js";

/** Follows links even to a file that is not there yet, so that the link itself is never replaced. */
export function followLinks(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(dirname(path), readlinkSync(path))) : path;
}

/** Whether `path` is a device or a pipe, which must be written in place. Throws if it cannot be written. */
export function isStream(path: string): boolean {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /[/\\]$/.test(path)) throw Object.assign(new Error(), { code: "EISDIR" });
  if (existing) accessSync(path, constants.W_OK);
  return existing !== undefined && !existing.isFile();
}

/** A new name beside `target`, from which a rename is atomic. */
export function draftFor(target: string): string {
  return join(dirname(target), `.packetloom-${randomBytes(6).toString("hex")}.tmp`);
}

/** Writes `pieces` beside `path`, and hands the draft and its final name to `finish`. Leaves no draft behind. */
function withDraft(
  path: string,
  pieces: Iterable<string | Uint8Array>,
  finish: (draft: string, target: string) => void,
): void {
  const target = followLinks(path);
  const draft = draftFor(target);
  const descriptor = openSync(draft, "wx", statSync(target, { throwIfNoEntry: false })?.mode);
  try {
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    finish(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

function writeInPlace(path: string, pieces: Iterable<string | Uint8Array>): void {
  const descriptor = openSync(path, "w");
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/** Throws a {@link FileError} unless {@link writeFileWhole} could write `path` now. Changes nothing. */
export function checkWritable(path: string): void {
  try {
    if (!isStream(path)) withDraft(path, [], () => {});
  } catch (cause) {
    throw new FileError("write", path, cause);
  }
}

/**
 * Writes a file whole or not at all: after a failure, what was at `path` is still there.
 * A device or a pipe is written in place. Text may come in pieces, and is then never held whole. Throws a {@link FileError}.
 */
export function writeFileWhole(path: string, content: string | Uint8Array | Iterable<string>): void {
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  try {
    if (isStream(path)) writeInPlace(path, pieces);
    else withDraft(path, pieces, renameSync);
  } catch (cause) {
    throw new FileError("write", path, cause);
  }
}

/** Makes a folder and those above it, unless they are there. Throws a {@link FileError}. */
export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (cause) {
    throw new FileError("write", path, cause);
  }
}
