import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";

/** A negative errno. */
type Failure = number;

/** What comes with each frame on a descriptor, as native/interface.h numbers it. */
export const Framing = { bare: 0, tapWithOffloads: 1, socketWithOffloads: 2 } as const;
export type Framing = (typeof Framing)[keyof typeof Framing];

/** The addon's functions. None waits, except `waitReadable`. */
export interface Native {
  /** CLOCK_MONOTONIC, in nanoseconds. */
  now(): number;
  socketPair(): [number, number] | Failure;
  setNonBlocking(descriptor: number): 0 | Failure;
  /** The frame's length. EAGAIN if there is none, and EPIPE if the peer has closed. */
  read(descriptor: number, buffer: Uint8Array): number | Failure;
  write(descriptor: number, buffer: Uint8Array, length: number): number | Failure;
  /** Writes frames that lie end to end, and may change them. `lengths` holds 32-bit numbers. Returns nothing if all went well. */
  writeJoined(
    descriptor: number,
    frames: Uint8Array,
    lengths: Uint8Array,
    count: number,
  ): [failure: Failure, frames: number] | undefined;
  takeOverOffloads(descriptor: number): Framing | Failure;
  /** Since the last call. */
  countSocketDrops(descriptor: number): number | Failure;
  /** A descriptor of the /proc/net/dev that lists a TAP. Its present name is put in `name`, which has 16 bytes. */
  openTapCounters(descriptor: number, name: Uint8Array): number | Failure;
  /** 1 if there is data or an end, and 0 if the time ran out. */
  waitReadable(descriptor: number, milliseconds: number): 0 | 1 | Failure;
  connectUnix(path: Uint8Array): number | Failure;
  /** The descriptor is −1 if the message had none. */
  receiveDescriptor(socket: number, buffer: Uint8Array): [descriptor: number, length: number] | Failure;
  startReader(
    descriptor: number,
    ring: Uint8Array,
    capacity: number,
    slotSize: number,
    wake: () => void,
    framing: Framing,
  ): object | Failure;
  stopReader(handle: object): void;
}

/** This package's folder. */
export const PACKAGE_FOLDER: string = fileURLToPath(new URL("..", import.meta.url));

/** The path of a built file. Throws if this platform has none. */
export function nativeFile(name: "addon.node" | "creator" | "sandbox"): string {
  const { platform, arch, env } = process;
  if (platform !== "linux")
    throw new Error(
      `fd-net-device works on Linux only, and this is ${platform}; the rest of Packetloom works here`,
    );
  const path = join(env.PACKETLOOM_NATIVE_DIR || join(PACKAGE_FOLDER, "prebuilds", `linux-${arch}`), name);
  if (existsSync(path)) return path;
  throw new Error(
    `${path} is not built; with a C compiler installed, run: node ${join(PACKAGE_FOLDER, "native", "build.mjs")}`,
  );
}

let loaded: Native | undefined;

/** The addon, loaded when first needed, so that importing this package works anywhere. */
export function native(): Native {
  loaded ??= createRequire(import.meta.url)(nativeFile("addon.node")) as Native;
  return loaded;
}

/** The system's words for a negative errno. */
export function describeFailure(failure: Failure): string {
  return getSystemErrorMap().get(failure)?.[1] ?? `error ${-failure}`;
}

/** Returns a result, or throws "cannot `action`: …" for a failure. */
export function must<T>(result: T | Failure, action: string): T {
  if (typeof result === "number" && result < 0)
    throw new Error(`cannot ${action}: ${describeFailure(result)}`);
  return result as T;
}

/** Two connected descriptors that keep frame boundaries. The caller closes them, or gives them to devices. */
export function socketPair(): [number, number] {
  return must(native().socketPair(), "make a socket pair");
}
