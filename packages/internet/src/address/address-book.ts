import type { Simulator } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import type { IpAddress } from "./ip-address.js";

/** Which node has each address of a simulation. */
export class AddressBook {
  readonly #owners = new Map<IpAddress["key"], Node>();

  /** Throws if another node has the address: packets for it would go to either. */
  claim(address: IpAddress, node: Node): void {
    const owner = this.ownerOf(address) ?? node;
    if (owner !== node)
      throw new RangeError(`cannot give ${address} to node "${node.name}": node "${owner.name}" has it`);
    this.#owners.set(address.key, node);
  }

  ownerOf(address: IpAddress): Node | undefined {
    return this.#owners.get(address.key);
  }
}

/** The node that has `address`, if any. Loopback addresses belong to none. */
export function findNodeByAddress(simulator: Simulator, address: IpAddress): Node | undefined {
  return simulator.shared(AddressBook).ownerOf(address);
}
