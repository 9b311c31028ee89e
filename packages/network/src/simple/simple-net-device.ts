import {
  type DataRate,
  type DataRateLike,
  OptionSet,
  type Time,
  toDataRate,
  transmissionTime,
} from "@packetloom/core";
import { Envelope } from "../device/envelope.js";
import type { MacAddress } from "../device/mac-address.js";
import { QueuedNetDevice, type QueuedNetDeviceOptions } from "../device/queued-net-device.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import type { SimpleChannel } from "./simple-channel.js";

/** Options of a {@link SimpleNetDevice}. */
export interface SimpleNetDeviceOptions extends QueuedNetDeviceOptions {
  /** How fast it sends. By default sending takes no time. */
  readonly rate?: DataRateLike | undefined;
  /** Treats the link as having one other end, so that every frame is for it. Default false. */
  readonly pointToPoint?: boolean | undefined;
}

export const SIMPLE_DEVICE_OPTIONS = new OptionSet<SimpleNetDeviceOptions>("SimpleNetDevice", {
  rate: "rate",
  queue: "other",
  mtu: "other",
  address: "other",
  pointToPoint: "other",
});

/** A device with no overhead, for tests and abstract models. A frame is as long as its packet. */
export class SimpleNetDevice extends QueuedNetDevice {
  declare readonly channel: SimpleChannel | undefined;
  readonly #isPointToPoint: boolean;
  #rate: DataRate | undefined;

  constructor(node: Node, options: SimpleNetDeviceOptions = {}) {
    SIMPLE_DEVICE_OPTIONS.check(
      options,
      Node.check(node, "SimpleNetDevice").simulator.log,
      new.target !== SimpleNetDevice,
    );
    super(node, options);
    this.rate = options.rate;
    this.#isPointToPoint = options.pointToPoint ?? false;
  }

  /** How fast it sends, in bits per second; undefined if sending takes no time. */
  override get rate(): DataRate | undefined {
    return this.#rate;
  }

  override set rate(rate: DataRateLike | undefined) {
    this.#rate = rate === undefined ? undefined : toDataRate(rate);
  }

  override get isPointToPoint(): boolean {
    return this.#isPointToPoint;
  }

  /** Called by the channel when a frame arrives. */
  receive(frame: Packet): void {
    this.receiveUnframed(frame, frame.removeHeader(Envelope) as Envelope);
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    if (this.channel === undefined) return this.dropOutgoing(packet, "link-down");
    packet.addHeader(new Envelope(source, destination, protocol));
    return this.enqueueFrame(packet);
  }

  protected override startFrame(frame: Packet): void {
    const duration = this.#rate === undefined ? (0 as Time) : transmissionTime(frame.size, this.#rate);
    this.occupy(frame, duration);
    this.channel?.carry(frame, this, duration);
  }
}
