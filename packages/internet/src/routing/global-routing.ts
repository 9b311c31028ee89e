import type { Simulator } from "@packetloom/core";
import type { IpAddress } from "../address/ip-address.js";
import { Topology } from "../ip/topology.js";
import { NetworkMap } from "./network-map.js";
import { type Route, RoutingProtocol } from "./routing-protocol.js";

/** A simulation's maps, drawn when first needed and again after each change. */
class Atlas {
  readonly #simulator: Simulator;
  readonly #topology: Topology;
  #maps: { 4?: NetworkMap; 6?: NetworkMap } = {};
  #version = -1;

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
    this.#topology = simulator.shared(Topology);
  }

  mapOf(ipVersion: 4 | 6): NetworkMap {
    if (this.#version !== this.#topology.version) this.#maps = {};
    this.#version = this.#topology.version;
    this.#maps[ipVersion] ??= new NetworkMap(this.#simulator, ipVersion);
    return this.#maps[ipVersion];
  }
}

/**
 * Shortest paths from knowledge of the whole network. Routes are found when first needed and follow
 * every change, so there are no tables to populate. Of equal paths, the one by the first interface wins.
 */
export class GlobalRouting extends RoutingProtocol {
  override get isCacheable(): boolean {
    return true;
  }

  /** Whether a path leads to the node or network of `destination`. A default route does not count. */
  reaches(destination: IpAddress): boolean {
    return this.ip.owns(destination) || this.#map.routes(this.ip, destination).length > 0;
  }

  override route(destination: IpAddress): Route | undefined {
    return this.#map.routes(this.ip, destination)[0] ?? this.#map.stubRoute(this.ip);
  }

  get #map(): NetworkMap {
    return this.ip.node.simulator.shared(Atlas).mapOf(this.ip.version);
  }
}
