import type { Node } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";

/** Who has each port of one protocol on a node, for one local address or for all. */
export class PortTable<Owner extends { readonly localAddress: IpAddress | undefined }> {
  readonly #protocol: string;
  readonly #node: Node;
  readonly #owners = new Map<number, Owner[]>();

  constructor(protocol: string, node: Node) {
    this.#protocol = protocol;
    this.#node = node;
  }

  has(port: number): boolean {
    return this.#owners.has(port);
  }

  /** Throws if another owner would hear the same packets. */
  claim(port: number, owner: Owner): void {
    const others = this.#owners.get(port) ?? [];
    const wanted = owner.localAddress;
    if (others.some(({ localAddress }) => !localAddress || !wanted || localAddress.equals(wanted))) {
      throw new Error(`${this.#protocol} port ${port} is already in use on node "${this.#node.name}"`);
    }
    this.#owners.set(port, others.concat(owner));
  }

  release(port: number, owner: Owner): void {
    const others = this.#owners.get(port)?.filter((other) => other !== owner) ?? [];
    if (others.length > 0) this.#owners.set(port, others);
    else this.#owners.delete(port);
  }

  /** The owner for all addresses, or else the one whose address passes `hears`. */
  find(port: number, hears: (own: IpAddress) => boolean): Owner | undefined {
    return this.#owners
      .get(port)
      ?.find(({ localAddress }) => localAddress === undefined || hears(localAddress));
  }
}
