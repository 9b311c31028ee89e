import { join } from "node:path";
import { type FileError, makeFolder, StreamedFiles } from "@packetloom/core/node";
import { NetDevice } from "../device/net-device.js";
import { traceAscii } from "./ascii.js";
import { capturePcap, type PcapOptions } from "./pcap.js";

/** Streams what devices do to files, which appear whole at {@link close}, or else as the process exits. */
export abstract class TraceHelper {
  /** If set, takes the error when writing fails during a run, which then goes on with no tracing and no files. */
  onFailure: ((error: FileError) => void) | undefined;
  /** @internal */
  protected readonly files: StreamedFiles = new StreamedFiles((error) => {
    if (this.onFailure === undefined) throw error;
    this.discard();
    this.onFailure(error);
  });
  readonly #stops = new Map<NetDevice, () => void>();

  /** Traces a device, or each of several, from now on. */
  enable(devices: NetDevice | Iterable<NetDevice>): void {
    for (const device of devices instanceof NetDevice ? [devices] : devices) {
      if (!this.#stops.has(device)) this.#stops.set(device, this.trace(device));
    }
  }

  /** Ends the tracing, and puts the files in place. Throws a `FileError` if one could not be written. */
  close(): void {
    this.#stopAll();
    this.files.close();
  }

  /** Ends the tracing, and leaves no files. */
  discard(): void {
    this.#stopAll();
    this.files.discard();
  }

  /** @internal */
  protected abstract trace(device: NetDevice): () => void;

  #stopAll(): void {
    for (const stop of this.#stops.values()) stop();
    this.#stops.clear();
  }
}

/** Writes a capture for each device, named after its node and index, as in `router-1.pcap`. */
export class PcapHelper extends TraceHelper {
  readonly #folder: string;
  readonly #options: PcapOptions;
  readonly #names = new Set<string>();

  /** @param folder It is made if need be. */
  constructor(folder: string, options: PcapOptions = {}) {
    super();
    makeFolder(folder);
    this.#folder = folder;
    this.#options = { ...options };
  }

  /** @internal */
  protected override trace(device: NetDevice): () => void {
    const safe = [...device.node.name.replace(/^[.-]|[^\p{L}\p{N}_.-]/gu, "_")].slice(0, 50).join("");
    // Two names may become one here, or on a file system that ignores case.
    const isTaken = this.#names.has(`${safe}-${device.index}`.toLowerCase());
    const name = `${safe}${isTaken ? `~${device.node.id}` : ""}-${device.index}`;
    this.#names.add(name.toLowerCase());
    return capturePcap(device, this.files.open(join(this.#folder, `${name}.pcap`)), this.#options);
  }
}

/** Writes the events of all its devices to one text file, as `traceAscii` describes them. */
export class AsciiTraceHelper extends TraceHelper {
  readonly #write: (bytes: Uint8Array) => void;

  constructor(path: string) {
    super();
    this.#write = this.files.open(path);
  }

  /** @internal */
  protected override trace(device: NetDevice): () => void {
    return traceAscii(device, (line) => this.#write(Buffer.from(line)));
  }
}
