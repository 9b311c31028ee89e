import { checkInteger } from "@packetloom/core";
import type { NetDevice } from "@packetloom/network";
import type { IpAddress, IpAddressLike } from "../address/ip-address.js";
import { type IpPrefix, type IpPrefixLike, toIpPrefix } from "../address/ip-prefix.js";
import { toIpAddress } from "../address/parse-address.js";
import type { IpInterface } from "../ip/ip-interface.js";
import { PrefixTable } from "./prefix-table.js";
import { type Route, RoutingProtocol } from "./routing-protocol.js";

/** A route set by hand. It needs a gateway, a device or both. */
export interface StaticRouteOptions {
  /** The network that it leads to: `"10.0.2.0/24"`, `"10.0.2.2/32"` for a host, or `"0.0.0.0/0"` for all. */
  readonly to: IpPrefixLike;
  /** The neighbour that takes the packets. */
  readonly gateway?: IpAddressLike | undefined;
  /** The device that they leave through. By default the one on the gateway's network. */
  readonly device?: NetDevice | undefined;
  /** Of routes to one network the lowest metric wins, and then the oldest. Default 0. */
  readonly metric?: number | undefined;
}

interface StaticRoute {
  readonly to: IpPrefix;
  readonly route: Route;
  readonly metric: number;
}

/** Routes set by hand, and routes to attached networks. The longest prefix wins; interfaces that are down are passed over. */
export class StaticRouting extends RoutingProtocol {
  #routes: StaticRoute[] | undefined;
  #table: PrefixTable<Route> | undefined;

  override get isCacheable(): boolean {
    return true;
  }

  /** @internal The networks beyond devices that lead outside, which global routing tells the other nodes of. */
  get outsideNetworks(): IpPrefix[] {
    return (this.#routes ?? []).flatMap(({ to, route }) =>
      route.interface.isWorking && route.interface.device?.leadsOutside ? to : [],
    );
  }

  /** Adds a route. If it leads out of the simulation, global routing brings other nodes' packets here too. */
  addRoute({ to, gateway, device, metric = 0 }: StaticRouteOptions): void {
    const prefix = toIpPrefix(to);
    const neighbour = gateway === undefined ? undefined : toIpAddress(gateway);
    this.ip.checkVersion(prefix.address);
    if (neighbour) this.ip.checkVersion(neighbour);
    const route = { interface: this.#interfaceTo(prefix, neighbour, device), gateway: neighbour };
    this.#routes ??= [];
    this.#routes.push({ to: prefix, route, metric: checkInteger("metric", metric) });
    this.#rebuildLater();
  }

  /** Removes the routes that were added for exactly the network `to`. */
  removeRoutes(to: IpPrefixLike): void {
    const { network, length } = toIpPrefix(to);
    this.#routes = this.#routes?.filter(
      (entry) => entry.to.length !== length || !entry.to.network.equals(network),
    );
    this.#rebuildLater();
  }

  override route(destination: IpAddress): Route | undefined {
    const { interfaces } = this.ip;
    // Most nodes are hosts with one link, for which a table would be a tenth of their memory.
    if (this.#routes === undefined && interfaces.length === 2) {
      const [, only] = interfaces;
      return only?.isWorking && only.addresses.some((own) => own.contains(destination))
        ? { interface: only, gateway: undefined }
        : undefined;
    }
    this.#table ??= this.#buildTable(({ isWorking }) => isWorking);
    return this.#table.find(destination);
  }

  /** @internal */
  override usualRoute(destination: IpAddress): Route | undefined {
    return this.#buildTable(({ device }) => device !== undefined).find(destination);
  }

  override interfaceChanged(): void {
    this.#table = undefined;
  }

  #rebuildLater(): void {
    this.#table = undefined;
    // Global routing tells all nodes of the routes that lead outside.
    if (this.ip.interfaces.some(({ device }) => device?.leadsOutside)) this.ip.router.forgetRoutes();
    else this.routesChanged();
  }

  #interfaceTo(to: IpPrefix, gateway: IpAddress | undefined, device: NetDevice | undefined): IpInterface {
    const { ip } = this;
    const found = device
      ? ip.interfaceFor(device)
      : gateway && ip.interfaces.find(({ addresses }) => addresses.some((own) => own.contains(gateway)));
    if (found !== undefined) return found;
    let cause = "it needs a gateway or a device";
    if (device) cause = `the node has no IP interface on ${device.name}`;
    else if (gateway) cause = `the gateway ${gateway} is on none of the node's networks`;
    throw new RangeError(`cannot add a route to ${to} on node "${ip.node.name}": ${cause}`);
  }

  #buildTable(isUsable: (candidate: IpInterface) => boolean): PrefixTable<Route> {
    const table = new PrefixTable<Route>();
    for (const attached of this.ip.interfaces) {
      if (!isUsable(attached)) continue;
      for (const prefix of attached.addresses) table.add(prefix, { interface: attached, gateway: undefined });
    }
    for (const { to, route } of this.#routes?.toSorted((a, b) => a.metric - b.metric) ?? []) {
      if (isUsable(route.interface)) table.add(to, route);
    }
    return table;
  }
}
