import type { Simulator } from "@packetloom/core";
import { Topology } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import { NetworkMap } from "./network-map.js";
import { type Route, RoutingProtocol } from "./routing-protocol.js";

/** A simulation's maps, drawn when first needed and again after each change. */
class Atlas {
  readonly #simulator: Simulator;
  readonly #topology: Topology;
  #maps: Record<"present" | "intact", { 4?: NetworkMap; 6?: NetworkMap }> = { present: {}, intact: {} };
  #version = -1;

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
    this.#topology = simulator.shared(Topology);
  }

  /** @param state The `intact` map has the links that are down too. */
  mapOf(ipVersion: 4 | 6, state: "present" | "intact"): NetworkMap {
    if (this.#version !== this.#topology.version) this.#maps = { present: {}, intact: {} };
    this.#version = this.#topology.version;
    const maps = this.#maps[state];
    maps[ipVersion] ??= new NetworkMap(this.#simulator, ipVersion, state === "intact");
    return maps[ipVersion];
  }
}

/**
 * Shortest paths from knowledge of the whole network. Routes are found when first needed and follow
 * every change, so there are no tables to populate. A path costs the metrics of the interfaces that it leaves by.
 */
export class GlobalRouting extends RoutingProtocol {
  readonly #ecmp: boolean;

  /** @param options With `ecmp`, flows are spread over equal paths. Without, the path by the first interface wins. */
  constructor({ ecmp = false }: { readonly ecmp?: boolean | undefined } = {}) {
    super();
    this.#ecmp = ecmp;
  }
  override get isCacheable(): boolean {
    return true;
  }

  /** Whether a path leads to the node or network of `destination`. A default route does not count. */
  reaches(destination: IpAddress): boolean {
    return this.ip.owns(destination) || this.#map.routes(this.ip, destination).length > 0;
  }

  override route(destination: IpAddress): Route | readonly Route[] | undefined {
    const routes = this.#map.routes(this.ip, destination);
    return this.#ecmp && routes.length > 1 ? routes : (routes[0] ?? this.#map.stubRoute(this.ip));
  }

  /** @internal */
  override usualRoute(destination: IpAddress): Route | undefined {
    const map = this.ip.node.simulator.shared(Atlas).mapOf(this.ip.version, "intact");
    return map.routes(this.ip, destination)[0] ?? map.stubRoute(this.ip);
  }

  get #map(): NetworkMap {
    return this.ip.node.simulator.shared(Atlas).mapOf(this.ip.version, "present");
  }
}
