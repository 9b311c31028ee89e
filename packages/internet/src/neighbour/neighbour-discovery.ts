import { EtherType, MacAddress, Packet, readUint } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { Ipv6Address } from "../address/ipv6-address.js";
import { IcmpHeader } from "../wire/icmp.js";
import { type IpHeader, IpProtocol } from "../wire/ip-header.js";
import { Ipv6Header } from "../wire/ipv6.js";
import {
  ADVERTISEMENT,
  readNeighbourMessage,
  SOLICITATION,
  writeNeighbourMessage,
} from "../wire/neighbour-discovery.js";
import { NeighbourCache } from "./neighbour-cache.js";

/** RFC 4861 §7.1: a hop limit of 255 proves that no router has passed a message on. */
const ON_LINK = 255;
const ROUTER_FLAG = 2 ** 31;
const SOLICITED_FLAG = 2 ** 30;
const OVERRIDE_FLAG = 2 ** 29;

/** The group in which an address's owner listens for solicitations (RFC 4291 §2.7.1). */
export function solicitedNodeGroup(address: IpAddress): Ipv6Address {
  return Ipv6Address.fromBigInt((0xff02n << 112n) | (0x1ffn << 24n) | (address.toBigInt() & 0xffffffn));
}

/** IPv6's address resolution on one interface (RFC 4861 §7.2). */
export class NeighbourDiscovery extends NeighbourCache {
  /** RFC 2464 §7. */
  override groupMac(group: IpAddress): MacAddress {
    return new MacAddress(0x333300000000 + readUint(group.toBytes(), 12, 4));
  }

  /** Takes a solicitation or an advertisement. Returns false if it is malformed. */
  receiveMessage({ type, code }: IcmpHeader, packet: Packet, { source, ttl }: IpHeader): boolean {
    const message = ttl === ON_LINK && code === 0 ? readNeighbourMessage(type, packet.toBytes()) : undefined;
    if (message === undefined) return false;
    const { target, mac } = message;
    if (type === ADVERTISEMENT) {
      // An answer to a unicast probe may leave the link address out, since the asker has it.
      const confirmed = mac ?? this.macOf(target);
      if (confirmed) this.learn(target, confirmed, false);
    } else if (this.via.hasAddress(target)) {
      if (mac) this.learn(source, mac, true);
      // §7.2.4: a node that is checking for duplicates has no address yet, and hears the answer as one of all nodes.
      const flags =
        (this.via.ip.isForwarding ? ROUTER_FLAG : 0) +
        (source.isUnspecified ? 0 : SOLICITED_FLAG) +
        OVERRIDE_FLAG;
      const destination = source.isUnspecified ? Ipv6Address.ALL_NODES : source;
      this.send(this.#compose(ADVERTISEMENT, flags, target, target, destination), destination);
    }
    return true;
  }

  protected override solicit(target: IpAddress, known: MacAddress | undefined): void {
    const destination = known ? target : solicitedNodeGroup(target);
    const packet = this.#compose(
      SOLICITATION,
      0,
      target,
      this.via.sourceFor(target) as IpAddress,
      destination,
    );
    this.device.send(packet, known ?? this.groupMac(destination), EtherType.ipv6);
  }

  #compose(
    type: number,
    flags: number,
    target: IpAddress,
    source: IpAddress,
    destination: IpAddress,
  ): Packet {
    const packet = new Packet(
      this.device.simulator,
      writeNeighbourMessage(type, target, this.device.address),
    );
    packet.addHeader(new IcmpHeader(type, 0, flags));
    packet.addHeader(
      new Ipv6Header({
        source,
        destination,
        protocol: IpProtocol.icmpv6,
        ttl: ON_LINK,
        tos: 0,
        payloadSize: packet.size,
      }),
    );
    return packet;
  }
}
