import { closeSync } from "node:fs";
import { constants } from "node:os";
import { checkInteger, OptionSet, Ring, type TimeLike, toTime } from "@packetloom/core";
import {
  type DropReason,
  type EthernetFormat,
  EthernetHeader,
  ethernetMtu,
  type MacAddress,
  NetDevice,
  type NetDeviceOptions,
  Node,
  Packet,
  writeUint,
} from "@packetloom/network";
import { Input, Inputs } from "./input.js";
import { describeFailure, must, native } from "./native.js";

/** How frames look on the descriptor: Ethernet II, LLC/SNAP, or Ethernet II behind a TAP's four bytes of packet information. */
export type EncapsulationMode = "dix" | "llc" | "dixpi";

/** Options of an {@link FdNetDevice}. */
export interface FdNetDeviceOptions extends NetDeviceOptions {
  /** Default `"dix"`. With `"llc"`, the MTU is at most 1,492 bytes, which is then the default. */
  readonly encapsulation?: EncapsulationMode | undefined;
  /** How many frames may wait to be received; more are dropped. Default 1,000. */
  readonly rxQueueSize?: number | undefined;
  /** When it becomes active, since the simulation began. Default 0. */
  readonly start?: TimeLike | undefined;
  /** When it closes. By default it stays open. */
  readonly stop?: TimeLike | undefined;
  /** Takes what the user should know, such as that the link has gone. By default that goes to `console.warn`. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

const PI_SIZE = 4;
const LARGEST_RING = 2 ** 30;
const { EPIPE, ECONNRESET, ECONNREFUSED, ENOTCONN, ENODEV, ENXIO } = constants.errno;
/** What Linux gives for a TAP that has been deleted. Node has no name for it. */
const EBADFD = 77;
const ENDINGS = new Map([
  ...[EPIPE, ECONNRESET, ECONNREFUSED, ENOTCONN].map((errno) => [-errno, "its peer has closed"] as const),
  ...[ENODEV, ENXIO, EBADFD].map((errno) => [-errno, "its interface was deleted"] as const),
]);
const OFFLOAD_HINT =
  "if the sender is on this machine, switch its offloads off: ethtool -K INTERFACE tx off tso off gso off gro off";

export const FD_DEVICE_OPTIONS = new OptionSet<FdNetDeviceOptions>("FdNetDevice", {
  mtu: "other",
  address: "other",
  encapsulation: "other",
  rxQueueSize: "other",
  start: "time",
  stop: "end",
  onWarning: "other",
});

/**
 * An Ethernet device whose frames are read from and written to a file descriptor that keeps frame
 * boundaries. It has no queue and no rate: a frame is written at once, and there is no flow control.
 */
export class FdNetDevice extends NetDevice {
  /** How frames look on the descriptor. */
  readonly encapsulation: EncapsulationMode;
  /** How many frames may wait to be received. */
  readonly rxQueueSize: number;
  readonly #format: EthernetFormat;
  readonly #prefixSize: number;
  readonly #frameSize: number;
  readonly #outgoing: Uint8Array;
  readonly #onWarning: (message: string) => void;
  readonly #inputs: Inputs;
  readonly #drops = new Map<DropReason, number>();
  /** What the other end of a socket pair has written and this one has not read, for its uids and tags. */
  readonly #expected = new Ring<Packet>();
  #peer: FdNetDevice | undefined;
  #descriptor: number | undefined;
  #input: Input | undefined;
  #hasBeenActive = false;
  #badChecksums = 0;
  #hasHinted = false;

  constructor(node: Node, options: FdNetDeviceOptions = {}) {
    FD_DEVICE_OPTIONS.check(
      options,
      Node.check(node, "FdNetDevice").simulator.log,
      new.target !== FdNetDevice,
    );
    const { encapsulation = "dix", start = 0, stop } = options;
    const format = {
      encapsulation: encapsulation === "dixpi" ? "dix" : encapsulation,
      hasTrailer: false,
    } as const;
    if (stop !== undefined && toTime(stop) < toTime(start))
      throw new RangeError("a device's stop is before its start");
    super(node, { ...options, mtu: ethernetMtu(format.encapsulation, options.mtu) });
    this.encapsulation = encapsulation;
    this.#format = format;
    this.#prefixSize = encapsulation === "dixpi" ? PI_SIZE : 0;
    this.#frameSize = this.#prefixSize + (encapsulation === "llc" ? 22 : 14) + this.mtu;
    this.rxQueueSize = checkInteger(
      "rxQueueSize",
      options.rxQueueSize ?? 1000,
      1,
      Math.floor(LARGEST_RING / this.#frameSize),
    );
    this.#outgoing = new Uint8Array(this.#frameSize);
    this.#onWarning = options.onWarning ?? console.warn;
    this.#inputs = node.simulator.shared(Inputs);
    const { simulator } = node;
    const delayUntil = (time: TimeLike): TimeLike => Math.max(0, toTime(time) - simulator.now) as TimeLike;
    simulator.scheduleWithContext(node.id, delayUntil(start), () => this.#startOnTime());
    if (stop !== undefined) simulator.scheduleWithContext(node.id, delayUntil(stop), () => this.close());
  }

  /** Whether it sends and receives. */
  get isActive(): boolean {
    return this.#input !== undefined;
  }

  /** How many frames it has dropped, by reason. */
  get drops(): ReadonlyMap<DropReason, number> {
    return this.#drops;
  }

  /** How many arriving packets had a bad IP, TCP or UDP checksum. */
  get badChecksums(): number {
    return this.#badChecksums;
  }

  override get leadsOutside(): boolean {
    return this.#peer === undefined;
  }

  /** Gives it its descriptor, which it makes non-blocking and will close. Helpers do this for you. */
  setFileDescriptor(descriptor: number): void {
    if (this.#descriptor !== undefined)
      throw new Error(`${this.name} already has a descriptor; close it first`);
    must(
      native().setNonBlocking(checkInteger("a descriptor", descriptor, 0, 2 ** 31 - 1)),
      `use descriptor ${descriptor} for ${this.name}`,
    );
    this.#descriptor = descriptor;
    this.isLinkUp = true;
  }

  /** Becomes active now. After time 0, what came to the descriptor meanwhile is thrown away. */
  start(): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined)
      throw new Error(`${this.name} has no descriptor; call setFileDescriptor before it starts`);
    const sink = {
      node: this.node,
      frameArrived: (bytes: Uint8Array): void => this.#receive(bytes),
      frameDropped: (): void => this.dropIncoming(this.#packetOf(0), "read-queue-full"),
      readingEnded: (failure: number): void => this.#loseLink(failure),
    };
    const settings = { descriptor, frameSize: this.#frameSize, capacity: this.rxQueueSize };
    this.#input ??= new Input(sink, settings, this.#hasBeenActive || this.simulator.now > 0);
    this.#hasBeenActive = true;
  }

  /** Stops sending and receiving, and keeps the descriptor for a later {@link start}. */
  stop(): void {
    this.#input?.close();
    this.#input = undefined;
    while (this.#expected.length > 0) this.dropIncoming(this.#packetOf(0), "link-down");
  }

  /** Stops, closes the descriptor and takes the link down. A TAP that a helper made disappears. */
  close(): void {
    const descriptor = this.#descriptor;
    this.stop();
    this.#descriptor = undefined;
    this.#hasBeenActive = true;
    this.isLinkUp = false;
    if (descriptor !== undefined) closeSync(descriptor);
    this.#inputs.pollInline();
  }

  override noteBadChecksum(): void {
    this.#badChecksums++;
    this.#hint("a packet with a bad checksum arrived");
  }

  /** @internal */
  pairWith(peer: FdNetDevice): void {
    this.#peer = peer;
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    const peer = this.#peer;
    packet.addHeader(new EthernetHeader({ source, destination, protocol }, this.#format, packet.size));
    if (!this.isActive || peer?.isActive === false) return this.dropOutgoing(packet, "link-down");
    this.macTx.dispatch?.(packet);
    const length = this.#prefixSize + packet.size;
    const bytes = this.#outgoing;

    if (this.#prefixSize > 0) writeUint(bytes, 2, 2, protocol);
    packet.writeTo(bytes.subarray(this.#prefixSize, length));
    this.#input?.waitForNow();
    const written = native().write(this.#descriptor as number, bytes, length);
    if (written !== length) {
      if (ENDINGS.has(written)) this.#loseLink(written);
      return this.dropOutgoing(packet, "write-failed");
    }
    this.traceDeparture(packet);
    if (peer) peer.#expected.push(packet);
    else this.node.outsideExit.dispatch?.(packet, this);
    this.#inputs.pollInline();
    return true;
  }

  protected override dropOutgoing(frame: Packet, reason: DropReason): false {
    this.#countDrop(reason);
    return super.dropOutgoing(frame, reason);
  }

  protected override dropIncoming(frame: Packet, reason: DropReason, isForThisDevice = true): void {
    this.#countDrop(reason);
    super.dropIncoming(frame, reason, isForThisDevice);
  }

  #startOnTime(): void {
    if (!this.#hasBeenActive) this.start();
  }

  #countDrop(reason: DropReason): void {
    this.#drops.set(reason, (this.#drops.get(reason) ?? 0) + 1);
  }

  /** The packet of the next frame that was read. */
  #packetOf(contents: Uint8Array | number): Packet {
    const packet = this.#expected.shift()?.copy() ?? new Packet(this.simulator);
    packet.setContents(contents);
    return packet;
  }

  #receive(bytes: Uint8Array): void {
    const frame = this.#packetOf(this.#prefixSize > 0 ? bytes.subarray(this.#prefixSize) : bytes);
    let header = bytes.length > this.#frameSize ? "too-big" : EthernetHeader.decode(frame, false);
    if (header === "too-big") this.#hint(`a frame larger than the MTU of ${this.mtu} arrived`);
    if (typeof header !== "string") {
      const isMeantForThis = this.accepts(header.destination);
      if (isMeantForThis && this.leadsOutside)
        this.node.outsideEntry.dispatch?.(frame, header.protocol, this);
      if (!this.survivesArrival(frame, isMeantForThis)) return;
      // An error model may have turned the frame into bytes again.
      header = frame.peekHeader(EthernetHeader) ?? EthernetHeader.decode(frame, false);
    }
    if (typeof header === "string") this.dropIncoming(frame, header);
    else this.deliverFrame(frame, header);
  }

  #warn(code: string, cause: string): void {
    const message = `${this.name}: ${cause}`;
    this.simulator.log.keep(code, message);
    this.#onWarning(message);
  }

  #hint(event: string): void {
    if (!this.#hasHinted) this.#warn("offloads", `${event}; ${OFFLOAD_HINT}`);
    this.#hasHinted = true;
  }

  #loseLink(failure: number): void {
    this.#warn(
      "host-link-down",
      `the link is down, since ${ENDINGS.get(failure) ?? `reading failed: ${describeFailure(failure)}`}`,
    );
    this.close();
  }
}
