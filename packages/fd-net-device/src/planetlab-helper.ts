import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { isIPv4 } from "node:net";
import { join } from "node:path";
import { formatTime, OptionSet, type Time, type TimeLike, toTime } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import type { FdNetDeviceOptions } from "./fd-net-device.js";
import { deviceOn, type HostInterface, type HostNetDevice } from "./host-interface.js";
import { must, native } from "./native.js";

/** Options of a PlanetLab TAP device. */
export interface PlanetLabOptions extends Omit<FdNetDeviceOptions, "encapsulation"> {
  /** The address of the kernel's end, within the slice's `vsys_vnet`, and the length of its mask: `"10.200.1.2/24"`. */
  readonly tapIpv4: string;
  /** Default `/vsys`. */
  readonly vsysFolder?: string | undefined;
  /** How long vsys has for the whole exchange, on the wall clock. Default 10 s. */
  readonly timeout?: TimeLike | undefined;
}

const IFF_TAP = 2;
const IFNAMSIZ = 16;
const RETRY_MILLISECONDS = 10;
const LONGEST_COMPLAINT = 4096;

/** One conversation with vsys, which must be over by a deadline. */
class VsysExchange {
  readonly #folder: string;
  readonly #timeout: Time;
  readonly #deadline: number;
  readonly #descriptors: number[] = [];

  constructor(folder: string, timeout: Time) {
    this.#folder = folder;
    this.#timeout = timeout;
    this.#deadline = performance.now() + timeout / 1e6;
  }

  obtainTap(address: string, length: string): HostInterface {
    try {
      const tap = this.#requestTap();
      this.#bringUp([tap.name, address, length, "snat=1"]);
      this.#forget(tap.descriptor);
      return tap;
    } finally {
      for (const descriptor of this.#descriptors) closeSync(descriptor);
    }
  }

  #requestTap(): HostInterface {
    const path = join(this.#folder, "fd_tuntap.control");
    const socket = this.#keep(must(native().connectUnix(Buffer.from(path)), `connect to vsys at ${path}`));
    writeSync(socket, Int32Array.of(IFF_TAP));
    this.#waitFor(socket, path);
    const reply = Buffer.alloc(IFNAMSIZ);
    const [descriptor] = must(native().receiveDescriptor(socket, reply), `read from ${path}`);
    if (descriptor < 0) throw new Error(`vsys sent no TAP device through ${path}`);
    return { descriptor: this.#keep(descriptor), name: reply.toString("latin1").replace(/[\0\n].*/s, "") };
  }

  #bringUp(lines: readonly string[]): void {
    const path = join(this.#folder, "vif_up.out");
    const requests = this.#keep(this.#openForWriting(join(this.#folder, "vif_up.in")));
    const replies = this.#keep(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    writeSync(requests, `${lines.join("\n")}\n`);
    closeSync(this.#forget(requests));
    const text = Buffer.alloc(LONGEST_COMPLAINT);
    let length = 0;
    for (let count = 1; count > 0 && length < text.length; length += count) {
      this.#waitFor(replies, path);
      count = readSync(replies, text, length, text.length - length, null);
    }
    const complaint = text.toString("utf8", 0, length).trim();
    if (complaint !== "") throw new Error(`vsys did not bring ${lines[0]} up: ${complaint}`);
  }

  /** fifo(7): opening for writing without blocking fails with ENXIO until the other end is open. */
  #openForWriting(path: string): number {
    for (;;) {
      try {
        return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ENXIO") throw error;
        Atomics.wait(
          new Int32Array(new SharedArrayBuffer(4)),
          0,
          0,
          Math.min(RETRY_MILLISECONDS, this.#timeLeft(path)),
        );
      }
    }
  }

  #waitFor(descriptor: number, path: string): void {
    while (native().waitReadable(descriptor, Math.min(1000, this.#timeLeft(path))) <= 0);
  }

  #timeLeft(path: string): number {
    const left = Math.ceil(this.#deadline - performance.now());
    if (left <= 0) throw new Error(`vsys did not answer at ${path} within ${formatTime(this.#timeout)}`);
    return left;
  }

  #keep(descriptor: number): number {
    this.#descriptors.push(descriptor);
    return descriptor;
  }

  #forget(descriptor: number): number {
    this.#descriptors.splice(this.#descriptors.indexOf(descriptor), 1);
    return descriptor;
  }
}

const OPTIONS = new OptionSet<PlanetLabOptions>("PlanetLabFdNetDeviceHelper", {
  mtu: "other",
  address: "other",
  rxQueueSize: "other",
  start: "time",
  stop: "end",
  onWarning: "other",
  tapIpv4: "other",
  vsysFolder: "other",
  timeout: "time",
});

/** Joins a node to a PlanetLab host, through a TAP device that the host's vsys service creates. */
export class PlanetLabFdNetDeviceHelper {
  readonly #options: PlanetLabOptions;

  constructor(options: PlanetLabOptions) {
    OPTIONS.check(options, undefined, new.target !== PlanetLabFdNetDeviceHelper);
    this.#options = { ...options };
  }

  /** Has vsys create the TAP, and gives `node` a device on it. */
  install(node: Node): HostNetDevice {
    const { tapIpv4, vsysFolder = "/vsys", timeout = "10s" } = this.#options;
    const [, address = "", length = ""] = /^([\d.]+)\/([12]?\d|3[0-2])$/.exec(tapIpv4) ?? [];
    if (!isIPv4(address))
      throw new RangeError(
        `tapIpv4 must be an address with a prefix length, such as 10.200.1.2/24, not ${JSON.stringify(tapIpv4)}`,
      );
    return deviceOn(
      node,
      { ...this.#options, encapsulation: "dixpi" },
      new VsysExchange(vsysFolder, toTime(timeout)).obtainTap(address, length),
    );
  }
}
