import type { DropReason, Node, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpHeader } from "../wire/ip-header.js";
import type { IcmpError } from "./icmp-error.js";

/** What ICMP needs of the interface that a packet came in by. */
export interface IcmpLink {
  readonly linkLocalAddress: IpAddress | undefined;
  readonly neighbours: object | undefined;
  isGroupAddress(address: IpAddress): boolean;
  sourceFor(neighbour: IpAddress): IpAddress | undefined;
}

/** What ICMP needs of its IP layer. */
export interface IcmpHost {
  readonly node: Node;
  readonly version: 4 | 6;
  readonly rules: {
    readonly Header: { read(bytes: Uint8Array): IpHeader | DropReason };
    isLinkLocal(address: IpAddress): boolean;
  };
  readonly drop: {
    emit(header: IpHeader, packet: Packet, reason: DropReason, via: IcmpLink | undefined): void;
  };
  readonly datapath: { receiveError(error: IcmpError): void };
  owns(address: IpAddress): boolean;
  isGroupAddress(address: IpAddress): boolean;
  sourceFor(destination: IpAddress): IpAddress | undefined;
  send(
    packet: Packet,
    options: { source: IpAddress; destination: IpAddress; protocol: number; tos?: number | undefined },
  ): boolean;
}
