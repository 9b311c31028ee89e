import {
  checkInteger,
  checkPositive,
  type DataRate,
  OptionSet,
  type RandomStream,
  type Time,
  type TimeLike,
  TraceSource,
  toTime,
  transmissionTime,
} from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import type { FrameTrace } from "../device/device-traces.js";
import type { MacAddress } from "../device/mac-address.js";
import { QueuedNetDevice, type QueuedNetDeviceOptions } from "../device/queued-net-device.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import { type Encapsulation, EthernetHeader, ethernetMtu } from "../wire/ethernet.js";
import type { CsmaChannel } from "./csma-channel.js";

/** How a device waits for a busy bus. After n tries it waits 1 to 2^n − 1 slots. The defaults are ns-3's. */
export interface BackoffOptions {
  /** Default 1 µs. */
  readonly slotTime?: TimeLike | undefined;
  /** The longest wait, in slots. Default 1,000. */
  readonly maxSlots?: number | undefined;
  /** A frame is dropped after this many waits. Default 1,000. */
  readonly maxRetries?: number | undefined;
}

/** Options of a {@link CsmaNetDevice}. */
export interface CsmaNetDeviceOptions extends QueuedNetDeviceOptions {
  /** Default `"dix"`. With `"llc"`, the MTU is at most 1,492 bytes, which is then the default. */
  readonly encapsulation?: Encapsulation | undefined;
  readonly backoff?: BackoffOptions | undefined;
}

/** IEEE 802.3's gap between frames is 96 bit times. */
const GAP_BYTES = 12;

export const CSMA_DEVICE_OPTIONS = new OptionSet<CsmaNetDeviceOptions>("CsmaNetDevice", {
  queue: "other",
  mtu: "other",
  address: "other",
  encapsulation: "other",
  backoff: "other",
});

/** An Ethernet card on a shared bus. A frame has 18 bytes of header and checksum, and is at least 64 bytes long. */
export class CsmaNetDevice extends QueuedNetDevice {
  declare readonly channel: CsmaChannel | undefined;
  /** How it frames what it sends. It receives both kinds. */
  readonly encapsulation: Encapsulation;
  /** A frame found the bus busy, and will try again. */
  readonly macTxBackoff: FrameTrace = new TraceSource();
  readonly #slotTime: number;
  readonly #maxSlots: number;
  readonly #maxRetries: number;
  #stream: RandomStream | undefined;
  #waiting: Packet | undefined;
  #retries = 0;
  #gapEnd = 0;

  constructor(node: Node, options: CsmaNetDeviceOptions = {}) {
    CSMA_DEVICE_OPTIONS.check(
      options,
      Node.check(node, "CsmaNetDevice").simulator.log,
      new.target !== CsmaNetDevice,
    );
    const {
      encapsulation = NETWORK_DEFAULTS.encapsulation,
      backoff: { slotTime = "1us", maxSlots = 1000, maxRetries = 1000 } = {},
    } = options;
    super(node, { ...options, mtu: ethernetMtu(encapsulation, options.mtu) });
    this.encapsulation = encapsulation;
    this.#slotTime = checkPositive("slotTime", toTime(slotTime));
    this.#maxSlots = checkInteger("maxSlots", maxSlots, 1);
    this.#maxRetries = checkInteger("maxRetries", maxRetries);
  }

  override get rate(): DataRate | undefined {
    return this.channel?.rate;
  }

  /** Called by the channel when the last bit of a frame arrives. */
  receive(frame: Packet): void {
    const sent = frame.peekHeader(EthernetHeader);
    const isMeantForThis = sent === undefined || this.accepts(sent.destination);
    if (!this.survivesArrival(frame, isMeantForThis)) return;
    // An error model may have turned the frame into bytes.
    const header = frame.peekHeader(EthernetHeader) ?? EthernetHeader.decode(frame, true);
    if (typeof header === "string") this.dropIncoming(frame, header, isMeantForThis);
    else this.deliverFrame(frame, header);
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    const format = { encapsulation: this.encapsulation, hasTrailer: true };
    packet.addHeader(new EthernetHeader({ source, destination, protocol }, format, packet.size));
    return this.enqueueFrame(packet);
  }

  protected override startFrame(frame: Packet): void {
    const { channel } = this;
    const { now } = this.simulator;
    if (channel === undefined) {
      this.abandon(frame, "link-down");
    } else if (now < this.#gapEnd) {
      this.postpone(frame, (this.#gapEnd - now) as Time);
    } else if (channel.isBusyAt(now)) {
      this.#backOff(frame);
    } else {
      const duration = transmissionTime(frame.size, channel.rate);
      this.#gapEnd = now + duration + transmissionTime(GAP_BYTES, channel.rate);
      this.occupy(frame, duration);
      channel.carry(frame, this, duration);
    }
  }

  #backOff(frame: Packet): void {
    this.#retries = frame === this.#waiting ? this.#retries + 1 : 1;
    this.#waiting = frame;
    if (this.#retries > this.#maxRetries) {
      this.abandon(frame, "medium-busy");
      return;
    }
    this.macTxBackoff.dispatch?.(frame);
    this.#stream ??= this.openStream("backoff");
    const most = Math.min(2 ** this.#retries - 1, this.#maxSlots);
    this.postpone(frame, ((1 + Math.floor(this.#stream.next() * most)) * this.#slotTime) as Time);
  }
}
