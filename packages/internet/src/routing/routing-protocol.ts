import { type RandomStream, StreamSet } from "@packetloom/core";
import type { DropReason, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import type { IpLayer } from "../ip/ip-layer.js";
import type { IpHeader } from "../wire/ip-header.js";

/** Where a packet goes next. */
export interface Route {
  /** The interface that it leaves through. */
  readonly interface: IpInterface;
  /** The neighbour that takes it; undefined if the destination itself is on the link. */
  readonly gateway?: IpAddress | undefined;
}

/** A packet that has no route yet. Whoever holds it calls one of its two methods, once. */
export interface UnroutedPacket {
  readonly header: IpHeader;
  /** Without its IP header. */
  readonly packet: Packet;
  /** Undefined for the node's own packets. */
  readonly incoming: IpInterface | undefined;
  /** Routes it again, and sends it. If there is still no route, it is dropped. */
  send(): void;
  /** @param reason By default `no-route`. */
  drop(reason?: DropReason): void;
}

/** Chooses routes for one IP layer. Add it with that layer's `addRoutingProtocol`. */
export abstract class RoutingProtocol {
  #ip: IpLayer | undefined;
  #priority = 0;
  #streams: StreamSet | undefined;

  /**
   * Override this with true if the answer depends on the destination alone, until an interface changes or
   * you call {@link routesChanged}. IP then asks once for each destination, not for each packet.
   */
  get isCacheable(): boolean {
    return false;
  }

  /**
   * The way to `destination`, or undefined to let the next protocol answer. Given several equal ways,
   * IP keeps each flow on one of them. `header` and `packet` are
   * absent when IP only wants to choose a source address, and `incoming` for the node's own packets.
   */
  abstract route(
    destination: IpAddress,
    header?: IpHeader,
    packet?: Packet,
    incoming?: IpInterface,
  ): Route | readonly Route[] | undefined;

  /** Called when one of the layer's interfaces gets an address or a metric, or it or its link goes up or down. */
  interfaceChanged(_changed: IpInterface): void {}

  /**
   * Override this with true where, if {@link route} has no way, no protocol of lower priority is to be asked.
   * On a radio, for instance, being on the attached network does not make a node a neighbour.
   */
  hasLastWordOn(_destination: IpAddress): boolean {
    return false;
  }

  /**
   * Define this to be offered each packet for which no protocol has a route, TCP's SYNs included. Return true to take
   * it over, and send or drop it later. A held packet counts as sent and in flight.
   */
  holdUnrouted?(unrouted: UnroutedPacket): boolean;

  /** Called when a neighbour fails to acknowledge a frame, or to answer ARP or neighbour discovery. */
  neighbourUnreachable(_neighbour: IpAddress, _via: IpInterface): void {}

  /** Called once it has been added to a layer, and {@link ip} can be used. */
  protected addedToLayer(): void {}

  /** @internal The way if every link were up: undefined if there is none, and `"unknown"` if the protocol may yet learn one. */
  usualRoute(_destination: IpAddress): Route | "unknown" | undefined {
    return "unknown";
  }

  /** @internal */
  get boundPriority(): number {
    return this.#priority;
  }

  /** @internal */
  bindTo(ip: IpLayer, priority: number): void {
    if (this.#ip !== undefined)
      throw new Error(`this routing protocol already serves node "${this.#ip.node.name}"`);
    this.#ip = ip;
    this.#priority = priority;
    this.addedToLayer();
  }

  /** The layer that it was added to. */
  protected get ip(): IpLayer {
    if (this.#ip === undefined)
      throw new Error("add the routing protocol to an IP layer first, with addRoutingProtocol");
    return this.#ip;
  }

  /** This protocol's random stream for `purpose`, named after its node. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => {
      const { node, version } = this.ip;
      return node.simulator.randomStream(`${node.name}/routing${version}/${name}`);
    });
    return this.#streams.get(purpose);
  }

  /** Tells IP that this node's earlier answers may no longer hold. Other nodes keep theirs. */
  protected routesChanged(): void {
    this.ip.router.forgetOwnRoutes();
  }
}
