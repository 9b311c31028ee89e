import { type DataRate, type DataRateLike, OptionSet, toDataRate, transmissionTime } from "@packetloom/core";
import type { MacAddress } from "../device/mac-address.js";
import { QueuedNetDevice, type QueuedNetDeviceOptions } from "../device/queued-net-device.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import { decodePpp, PppHeader, pppHeaderFor } from "../wire/ppp.js";
import type { PointToPointChannel } from "./point-to-point-channel.js";

/** Options of a {@link PointToPointNetDevice}. */
export interface PointToPointNetDeviceOptions extends QueuedNetDeviceOptions {
  /** How fast it sends. */
  readonly rate: DataRateLike;
}

export const POINT_TO_POINT_DEVICE_OPTIONS = new OptionSet<PointToPointNetDeviceOptions>(
  "PointToPointNetDevice",
  { rate: "rate", queue: "other", mtu: "other", address: "other" },
);

function peerAddressOf(device: PointToPointNetDevice): MacAddress | undefined {
  return device.channel?.devices.find((other) => other !== device)?.address;
}

/** One end of a serial link. A frame is the packet and two bytes of PPP header. */
export class PointToPointNetDevice extends QueuedNetDevice {
  declare readonly channel: PointToPointChannel | undefined;
  /** With no number to begin with, a rate too large to need no box shares that with other devices. */
  #rate: DataRate;
  #peerAddress: MacAddress | undefined;

  constructor(node: Node, options: PointToPointNetDeviceOptions) {
    POINT_TO_POINT_DEVICE_OPTIONS.check(
      options,
      Node.check(node, "PointToPointNetDevice").simulator.log,
      new.target !== PointToPointNetDevice,
    );
    const rate = toDataRate(options.rate);
    super(node, options);
    this.#rate = rate;
  }

  /** How fast it sends, in bits per second. A change holds from the next frame. */
  override get rate(): DataRate {
    return this.#rate;
  }

  override set rate(rate: DataRateLike) {
    this.#rate = toDataRate(rate);
  }

  override get isPointToPoint(): boolean {
    return true;
  }

  override get pcapLinkType(): number {
    return 9;
  }

  /** Called by the channel when the last bit of a frame arrives. */
  receive(frame: Packet): void {
    if (!this.survivesArrival(frame)) return;

    const header = frame.peekHeader(PppHeader) ?? decodePpp(frame);
    if (header === undefined) {
      this.dropIncoming(frame, "malformed");
      return;
    }
    this.traceArrival(frame);
    frame.removeHeader(PppHeader);
    this.#peerAddress ??= peerAddressOf(this);
    this.deliver(frame, this.#peerAddress ?? this.address, this.address, header.protocol);
  }

  protected override transmit(
    packet: Packet,
    _source: MacAddress,
    _destination: MacAddress,
    protocol: number,
  ): boolean {
    packet.addHeader(pppHeaderFor(protocol));
    return this.enqueueFrame(packet);
  }

  protected override startFrame(frame: Packet): void {
    const duration = transmissionTime(frame.size, this.rate);
    this.occupy(frame, duration);
    if (!this.channel?.carry(frame, this, duration)) this.abandon(frame, "link-down");
  }
}
