import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { closeSync, readFileSync } from "node:fs";
import type { Duplex } from "node:stream";
import { checkInteger } from "@packetloom/core";
import { MacAddress, type Node, type Packet } from "@packetloom/network";
import type { FdNetDeviceOptions } from "./fd-net-device.js";
import { deviceOn, HostNetDevice } from "./host-interface.js";
import { sendingDropsIn } from "./kernel-drops.js";
import { must, native, nativeFile, socketPair } from "./native.js";
import { explainRefusal } from "./sandbox/forbidden.js";
import { HelperError, type HelperProcess, startHelper } from "./sandbox/helper-process.js";
import { hasClosingConnections, type Listener, listenersOf } from "./sandbox/sockets.js";

/** Options of a {@link NetworkNamespace}. It needs at least one address. */
export interface NetworkNamespaceOptions
  extends Pick<FdNetDeviceOptions, "mtu" | "rxQueueSize" | "onWarning"> {
  /** Such as `"100.64.0.1"`. */
  readonly ipv4?: string | undefined;
  /** Such as `"fd64::1"`. */
  readonly ipv6?: string | undefined;
  /** What its programs find in /etc/hosts. */
  readonly hostsFile: string;
}

// As native/sandbox/link.c has them.
const INTERFACE = "eth0";
const MAC_ADDRESS = new MacAddress(0x020000000001);

/** A link without ARP. Linux sends to its own address on such a link, so both ends have the same one. */
class NamespaceDevice extends HostNetDevice {
  override get isPointToPoint(): boolean {
    return true;
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    _destination: MacAddress,
    protocol: number,
  ): boolean {
    return super.transmit(packet, source, MAC_ADDRESS, protocol);
  }
}

function countDropsOf(holder: number): number | undefined {
  try {
    return sendingDropsIn(readFileSync(`/proc/${holder}/net/dev`, "utf8"), INTERFACE);
  } catch {
    return undefined;
  }
}

/**
 * A Linux network of its own, whose only link leads to a simulated node. It needs no privilege. When it is
 * closed, or this process ends in whatever way, all programs in it are killed. `Testbed` is the usual way to get one.
 */
export class NetworkNamespace {
  /** The node's end of the link. */
  readonly device: HostNetDevice;
  readonly #addresses: readonly string[];
  readonly #holder: HelperProcess;
  readonly #relays: HelperProcess[] = [];
  #control: number | undefined;

  private constructor(
    device: HostNetDevice,
    addresses: readonly string[],
    holder: HelperProcess,
    control: number,
  ) {
    this.device = device;
    this.#addresses = addresses;
    this.#holder = holder;
    this.#control = control;
  }

  /** Makes one, and gives `node` a device to it. Where the system forbids that, the error names the cure. */
  static async open(node: Node, options: NetworkNamespaceOptions): Promise<NetworkNamespace> {
    const { ipv4 = "", ipv6 = "", hostsFile, mtu = 1500, rxQueueSize, onWarning } = options;
    const [ours, theirs] = socketPair();
    try {
      const holder = await startHelper(["hold", String(mtu), ipv4, ipv6], theirs, hostsFile);
      const [descriptor] = must(
        native().receiveDescriptor(ours, new Uint8Array(1)),
        "get the namespace's link",
      );
      const link = {
        descriptor,
        name: INTERFACE,
        countTapDrops: () => countDropsOf(holder.child.pid as number),
      };
      const device = deviceOn(
        node,
        { mtu, rxQueueSize, onWarning, address: MAC_ADDRESS },
        link,
        NamespaceDevice,
      );
      return new NetworkNamespace(device, [ipv4, ipv6].filter(Boolean), holder, ours);
    } catch (error) {
      closeSync(ours);
      if (!(error instanceof HelperError && error.isForbidden)) throw error;
      throw new Error(explainRefusal(error.message, nativeFile("sandbox")));
    } finally {
      closeSync(theirs);
    }
  }

  /** The sockets in it that wait for connections or datagrams. */
  get listeners(): Listener[] {
    return listenersOf(this.#pid);
  }

  /** Whether Linux still has data to deliver for a connection that a program has closed. */
  get isFlushing(): boolean {
    return hasClosingConnections(this.#pid);
  }

  /** Starts a program in it, like Node's `spawn`. One that is not found exits with 127, as in a shell. */
  spawn(
    command: string,
    args: readonly string[] = [],
    options: Omit<SpawnOptions, "shell" | "argv0"> = {},
  ): ChildProcess {
    if (this.#control === undefined) throw new Error(`the namespace at "${this.device.node.name}" is closed`);
    return spawn(nativeFile("sandbox"), ["run", String(this.#pid), command, ...args], {
      ...options,
      shell: false,
    });
  }

  /**
   * Listens on a TCP port in it, and passes each connection to that port of this machine's loopback.
   * @param onRefused Called the first time that nothing listens there.
   */
  async forward(port: number, onRefused: () => void): Promise<void> {
    await this.#startRelay(["forward", String(this.#pid)], port, onRefused);
  }

  /**
   * Listens on a TCP port of this machine's loopback, for that port of this namespace or another. Connections wait until the
   * returned function says from which namespace they go to which.
   * @param onRefused Called the first time that one cannot be passed on.
   */
  async publish(
    port: number,
    onRefused: () => void,
  ): Promise<(from: NetworkNamespace, to: NetworkNamespace) => void> {
    const control = await this.#startRelay(["publish"], port, onRefused);
    return (from, to): void => void control.write([from.#pid, ...to.#addresses].join(" "));
  }

  /** Closes the device, and resolves once all its programs have been killed. */
  async close(): Promise<void> {
    this.device.close();
    for (const { child } of this.#relays) child.stdio[3]?.destroy();
    if (this.#control !== undefined) closeSync(this.#control);
    this.#control = undefined;
    await Promise.all([this.#holder, ...this.#relays].map(({ ended }) => ended));
  }

  get #pid(): number {
    return this.#holder.child.pid as number;
  }

  async #startRelay(args: readonly string[], port: number, onRefused: () => void): Promise<Duplex> {
    const relay = await startHelper([...args, String(checkInteger("a port", port, 1, 65535))], "pipe").catch(
      ({ message }: Error) => {
        throw new Error(`cannot ${args[0]} port ${port}: ${message.replace("cannot listen: ", "")}`);
      },
    );
    this.#relays.push(relay);
    return (relay.child.stdio[3] as Duplex).once("data", onRefused);
  }
}
