import type { Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";

/** What address resolution needs of its interface, and of that one's IP layer. */
export interface NeighbourLink {
  readonly isUp: boolean;
  readonly ip: {
    readonly version: 4 | 6;
    readonly isForwarding: boolean;
    readonly rules: { readonly etherType: number };
    readonly router: { neighbourUnreachable(neighbour: IpAddress, via: NeighbourLink): void };
    readonly datapath: { reportUnreachable(packet: Packet): void };
    owns(address: IpAddress): boolean;
  };
  isGroupAddress(address: IpAddress): boolean;
  hasAddress(address: IpAddress): boolean;
  sourceFor(neighbour: IpAddress): IpAddress | undefined;
}
