import { closeSync } from "node:fs";
import { constants } from "node:os";
import { checkInteger, OptionSet, Ring, type TimeLike, toTime, type WarningSink } from "@packetloom/core";
import {
  type DropReason,
  EthernetHeader,
  ethernetMtu,
  type HostCounts,
  type MacAddress,
  NetDevice,
  type NetDeviceOptions,
  Node,
  Packet,
  writeUint,
} from "@packetloom/network";
import { Framer, MOST_TAG_BYTES } from "./framer.js";
import { Input, Inputs } from "./input.js";
import { describeFailure, Framing, must, native } from "./native.js";
import { Outbox } from "./outbox.js";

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
  "if the sender is on this machine, switch the offloads off at its own end of the link: ethtool -K INTERFACE tx off tso off gso off";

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
 * boundaries. It has no queue and no rate: a frame is written when it is sent, and there is no flow control.
 */
export class FdNetDevice extends NetDevice {
  /** How frames look on the descriptor. */
  readonly encapsulation: EncapsulationMode;
  /** How many frames may wait to be received. */
  readonly rxQueueSize: number;
  /** @internal */
  protected framing: Framing = Framing.bare;
  /** @internal Those that found the read queue full too. */
  protected framesRead = 0;
  readonly #framer: Framer;
  readonly #prefixSize: number;
  readonly #frameSize: number;

  readonly #onWarning: (message: string) => void;
  readonly #inputs: Inputs;
  readonly #drops = new Map<DropReason, number>();
  /** What the other end of a socket pair has written and this one has not read, for its uids and tags. */
  readonly #expected = new Ring<Packet>();
  #peer: FdNetDevice | undefined;
  #descriptor: number | undefined;
  #input: Input | undefined;
  #outbox: Outbox | undefined;
  #framesWritten = 0;
  #framesRefused = 0;
  #isArrivalSummed = false;
  #hasBeenActive = false;
  #badChecksums = 0;
  #badFrames = 0;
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
    this.#framer = new Framer(format, this.mtu);
    this.#prefixSize = encapsulation === "dixpi" ? PI_SIZE : 0;
    this.#frameSize = this.#prefixSize + this.#framer.frameSize;
    this.rxQueueSize = checkInteger(
      "rxQueueSize",
      options.rxQueueSize ?? 1000,
      1,
      Math.floor(LARGEST_RING / this.#frameSize),
    );

    this.#onWarning = options.onWarning ?? console.warn;
    this.#inputs = node.simulator.shared(Inputs);
    const { simulator } = node;
    simulator.log.addCheck((sink) => {
      const counts = this.hostCounts;
      if (counts) this.warnOfDrops(counts, sink);
    });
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

  override get hostCounts(): HostCounts | undefined {
    if (!this.leadsOutside) return undefined;
    const dropped = (reason: DropReason): number => this.#drops.get(reason) ?? 0;
    return {
      framesIn: this.framesRead - dropped("read-queue-full"),
      framesOut: this.#framesWritten,
      readQueueDrops: dropped("read-queue-full"),
      kernelDrops: this.#framesRefused,
      badFrames: this.#badFrames,
      failedWrites: dropped("write-failed"),
    };
  }

  override get isArrivalSummed(): boolean {
    return this.#isArrivalSummed;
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
      frameArrived: (bytes: Uint8Array, isSummed: boolean): void => this.#receive(bytes, isSummed),
      frameDropped: (): void => {
        this.framesRead++;
        this.dropIncoming(this.#packetOf(0), "read-queue-full");
      },
      framesRefused: (count: number): void => {
        this.#framesRefused += count;
      },
      readingEnded: (failure: number): void => this.#loseLink(failure),
      betweenEvents: (): void => this.betweenEvents(),
    };
    const settings = { descriptor, framing: this.framing, frameSize: this.#frameSize + MOST_TAG_BYTES };
    this.#outbox ??= new Outbox(this.simulator, {
      ...settings,
      onLateFailure: (_failure, frames): void => {
        this.#framesWritten -= frames;
        this.#countDrop("write-failed", frames);
      },
    });
    this.#input ??= new Input(
      sink,
      { ...settings, capacity: this.rxQueueSize },
      this.#hasBeenActive || this.simulator.now > 0,
    );
    this.#hasBeenActive = true;
  }

  /** Stops sending and receiving, and keeps the descriptor for a later {@link start}. */
  stop(): void {
    this.#outbox?.flush();
    this.#outbox = undefined;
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
    if (this.framing === Framing.bare) this.#hint("a packet with a bad checksum arrived", OFFLOAD_HINT);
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
    packet.addHeader(this.#framer.headerFor({ source, destination, protocol }));
    if (!this.isActive || peer?.isActive === false) return this.dropOutgoing(packet, "link-down");
    this.macTx.dispatch?.(packet);
    const length = this.#prefixSize + packet.size;
    const [outbox, due] = [this.#outbox as Outbox, (this.#input as Input).dueTime];
    const bytes = outbox.reserve(length, due);
    if (this.#prefixSize > 0) writeUint(bytes, 2, 2, protocol);
    packet.writeTo(this.#prefixSize > 0 ? bytes.subarray(this.#prefixSize) : bytes);
    const failure = outbox.send(length, due);
    if (failure !== 0) {
      if (ENDINGS.has(failure)) this.#loseLink(failure);
      return this.dropOutgoing(packet, "write-failed");
    }
    this.#framesWritten++;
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

  /** @internal */
  protected betweenEvents(): void {
    this.#outbox?.flush();
  }

  /** @internal */
  protected warnOfDrops({ readQueueDrops, failedWrites }: HostCounts, sink: WarningSink): void {
    const host = `the host at ${JSON.stringify(this.node.name)}`;
    if (readQueueDrops > 0)
      sink.warn(
        "read-queue-full",
        `${readQueueDrops.toLocaleString("en")} frames from ${host} came faster than the simulation could take them, and no flow counts them as sent or lost; for bursts raise rxQueueSize from ${this.rxQueueSize.toLocaleString("en")}, and else send more slowly or lower the links' rates`,
      );
    if (failedWrites > 0)
      sink.warn(
        "write-failed",
        `${failedWrites.toLocaleString("en")} frames for ${host} could not be written, and flows may count some of them as received; check that its interface is up, and that its reader keeps pace`,
      );
  }

  #startOnTime(): void {
    if (!this.#hasBeenActive) this.start();
  }

  #countDrop(reason: DropReason, frames = 1): void {
    this.#drops.set(reason, (this.#drops.get(reason) ?? 0) + frames);
  }

  /** The packet of the next frame that was read. */
  #packetOf(contents: Uint8Array | number): Packet {
    const packet = this.#expected.shift()?.copy();
    if (packet === undefined) return new Packet(this.simulator, contents);
    packet.setContents(contents);
    return packet;
  }

  #receive(bytes: Uint8Array, isSummed: boolean): void {
    this.framesRead++;
    this.#isArrivalSummed = isSummed;
    const frame = this.#packetOf(this.#prefixSize > 0 ? bytes.subarray(this.#prefixSize) : bytes);
    let header = this.#framer.decode(frame);
    if (header === "too-big" || header === "malformed") this.#badFrames++;
    if (header === "too-big")
      this.#hint(
        `a frame larger than the MTU of ${this.mtu} arrived`,
        `give both ends the same MTU, and ${OFFLOAD_HINT}`,
      );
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

  #hint(event: string, cure: string): void {
    if (!this.#hasHinted) this.#warn("offloads", `${event}; ${cure}`);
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
