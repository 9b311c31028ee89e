import type { Simulator } from "@packetloom/core";
import type { Node } from "@packetloom/network";
import type { IpAddress } from "./ip-address.js";

/** Which node has each address of a simulation. */
export class AddressBook {
  readonly #owners = new Map<IpAddress["key"], Node>();

  /** For each host that is attached to a node, the address of that node. Absent while there is none. */
  #standIns: Map<IpAddress["key"], IpAddress> | undefined;

  /** Throws if another node has the address: packets for it would go to either. */
  claim(address: IpAddress, node: Node): void {
    const owner = this.ownerOf(address) ?? node;
    if (owner !== node)
      throw new RangeError(`cannot give ${address} to node "${node.name}": node "${owner.name}" has it`);
    this.#owners.set(address.key, node);
  }

  addHost(address: IpAddress, standIn: IpAddress): void {
    if (this.ownerOf(address) ?? this.standInFor(address))
      throw new RangeError(`cannot give ${address} to a host: it is in use`);
    this.#standIns ??= new Map();
    this.#standIns.set(address.key, standIn);
  }

  standInFor(address: IpAddress): IpAddress | undefined {
    return this.#standIns?.get(address.key);
  }

  ownerOf(address: IpAddress): Node | undefined {
    return this.#owners.get(address.key);
  }
}

/** The node that has `address`, or that the host with it is attached to, if any. Loopback addresses belong to none. */
export function findNodeByAddress(simulator: Simulator, address: IpAddress): Node | undefined {
  const book = simulator.shared(AddressBook);
  return book.ownerOf(book.standInFor(address) ?? address);
}
