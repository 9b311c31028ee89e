import { appendFileSync, renameSync, rmSync } from "node:fs";
import { FileError } from "./file-error.js";
import { draftFor, followLinks, isStream } from "./output-file.js";

interface Stream {
  readonly path: string;
  /** Where it is written until it is whole; undefined for a pipe or a device. */
  readonly draft: string | undefined;
  pieces: Uint8Array[];
}

/** Over all files. No descriptor stays open, so there can be one file for each of 100,000 devices. */
const MOST_BUFFERED_BYTES = 4 * 2 ** 20;
/** What a piece costs in memory besides its bytes. */
const PIECE_OVERHEAD = 100;

/** Files that grow piece by piece in flat memory, and appear whole or not at all: at {@link close}, or else as the process exits. */
export class StreamedFiles {
  readonly #streams: Stream[] = [];
  readonly #unflushed = new Set<Stream>();
  readonly #onExit = (): void => this.close();
  readonly #onFailure: ((error: FileError) => void) | undefined;
  #bufferedBytes = 0;

  /** @param onFailure Takes the error if appending fails, which is then not thrown. No file appears, and further pieces are ignored. */
  constructor(onFailure?: (error: FileError) => void) {
    this.#onFailure = onFailure;
  }

  /** Starts a file, and returns the function that appends to it. Both throw a {@link FileError}, and then no file appears. */
  open(path: string): (piece: Uint8Array) => void {
    const draft = this.#attempt(path, () => (isStream(path) ? undefined : draftFor(followLinks(path))));
    const stream: Stream = { path, draft, pieces: [] };
    if (this.#streams.push(stream) === 1) process.on("exit", this.#onExit);
    if (draft !== undefined) this.#flush(stream);
    return (piece: Uint8Array): void => {
      if (this.#streams.length === 0) return;
      stream.pieces.push(piece);
      this.#unflushed.add(stream);
      this.#bufferedBytes += piece.length + PIECE_OVERHEAD;
      if (this.#bufferedBytes <= MOST_BUFFERED_BYTES) return;
      try {
        this.#flushAll();
      } catch (error) {
        if (this.#onFailure === undefined) throw error;
        this.#onFailure(error as FileError);
      }
    };
  }

  /** Puts every file in its place. Throws a {@link FileError}. */
  close(): void {
    this.#flushAll();
    for (const { path, draft } of this.#streams) {
      if (draft !== undefined) this.#attempt(path, () => renameSync(draft, followLinks(path)));
    }
    this.discard();
  }

  /** Gives up the files that are not yet in place, and frees their room on the disk. */
  discard(): void {
    process.off("exit", this.#onExit);
    this.#unflushed.clear();
    for (const { draft } of this.#streams.splice(0)) if (draft !== undefined) rmSync(draft, { force: true });
  }

  #flushAll(): void {
    for (const stream of this.#unflushed) if (this.#streams.length > 0) this.#flush(stream);
    this.#unflushed.clear();
    this.#bufferedBytes = 0;
  }

  #flush(stream: Stream): void {
    this.#attempt(stream.path, () =>
      appendFileSync(stream.draft ?? stream.path, Buffer.concat(stream.pieces)),
    );
    stream.pieces = [];
  }

  #attempt<T>(path: string, action: () => T): T {
    try {
      return action();
    } catch (cause) {
      this.discard();
      throw new FileError("write", path, cause);
    }
  }
}
