import { OptionSet } from "@packetloom/core";
import type { MacAddress } from "../device/mac-address.js";
import { NetDevice, type NetDeviceOptions } from "../device/net-device.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import type { FrameAddresses } from "../wire/ethernet.js";

/** Options of a {@link VirtualNetDevice}. */
export interface VirtualNetDeviceOptions extends NetDeviceOptions {
  /** Takes each packet that is sent on the device. Returning false reports the packet as dropped. */
  readonly onSend: (packet: Packet, addresses: FrameAddresses) => boolean;
  /** Whether the link has one other end, so that IP resolves no addresses. Default true. */
  readonly pointToPoint?: boolean | undefined;
}

const OPTIONS = new OptionSet<VirtualNetDeviceOptions>("VirtualNetDevice", {
  onSend: "other",
  pointToPoint: "other",
  mtu: "other",
  address: "other",
});

/** A device whose medium is your code, as for a tunnel: it hands over what is sent, and you call {@link receive}. */
export class VirtualNetDevice extends NetDevice {
  readonly #options: VirtualNetDeviceOptions;

  constructor(node: Node, options: VirtualNetDeviceOptions) {
    OPTIONS.check(
      options,
      Node.check(node, "VirtualNetDevice").simulator.log,
      new.target !== VirtualNetDevice,
    );
    super(node, options);
    this.#options = { ...options };
  }

  override get isPointToPoint(): boolean {
    return this.#options.pointToPoint ?? true;
  }

  /** Makes `packet`, whose EtherType is `protocol`, arrive on the device now. Both addresses default to its own. */
  receive(
    packet: Packet,
    protocol: number,
    source: MacAddress = this.address,
    destination: MacAddress = this.address,
  ): void {
    this.receiveUnframed(packet, { source, destination, protocol });
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    const addresses = { source, destination, protocol };
    this.traceUnframedDeparture(packet, addresses);
    return this.#options.onSend(packet, addresses) || this.dropOutgoing(packet, "link-down");
  }
}
