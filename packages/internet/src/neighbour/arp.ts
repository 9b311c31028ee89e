import { EtherType, MacAddress, type NetDevice, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { Ipv4Address } from "../address/ipv4-address.js";
import { type ArpFields, ArpHeader } from "../wire/arp.js";
import { NeighbourCache, type NeighbourSettings } from "./neighbour-cache.js";
import type { NeighbourLink } from "./neighbour-link.js";

/** ARP on one interface (RFC 826). */
export class Arp extends NeighbourCache {
  constructor(via: NeighbourLink, device: NetDevice, settings: NeighbourSettings) {
    super(via, device, settings);
    device.setProtocolHandler(EtherType.arp, this);
  }

  /** RFC 1112 §6.4. */
  override groupMac(group: IpAddress): MacAddress {
    return group.isMulticast
      ? new MacAddress(0x01005e000000 + (group.hash & 0x7fffff))
      : MacAddress.BROADCAST;
  }

  receive(packet: Packet): void {
    if (!this.via.isUp) return;
    const message = packet.peekHeader(ArpHeader) ?? ArpHeader.read(packet.toBytes());
    if (message === undefined) {
      this.device.node.deviceDrop.emit(packet, "malformed", this.device);
      return;
    }
    const { senderMac, senderAddress, targetAddress } = message;
    const isForUs = this.via.ip.owns(targetAddress) && !targetAddress.isLoopback;
    this.learn(senderAddress, senderMac, isForUs);
    if (!isForUs || !message.isRequest) return;
    const reply = {
      isRequest: false,
      senderAddress: targetAddress,
      targetMac: senderMac,
      targetAddress: senderAddress,
    };
    this.#send(reply, senderMac);
  }

  protected override solicit(target: IpAddress, known: MacAddress | undefined): void {
    const senderAddress = (this.via.sourceFor(target) ?? Ipv4Address.ANY) as Ipv4Address;
    const request = {
      isRequest: true,
      senderAddress,
      targetMac: new MacAddress(0),
      targetAddress: target as Ipv4Address,
    };
    this.#send(request, known ?? MacAddress.BROADCAST);
  }

  #send(fields: Omit<ArpFields, "senderMac">, to: MacAddress): void {
    const packet = new Packet(this.device.simulator);
    packet.addHeader(new ArpHeader({ ...fields, senderMac: this.device.address }));
    this.device.send(packet, to, EtherType.arp);
  }
}
