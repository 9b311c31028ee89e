import type { Simulator, TimeLike } from "@packetloom/core";
import {
  InternetStackHelper,
  type IpAddress,
  type IpInterface,
  IpLayer,
  IpPrefix,
  Ipv4AddressHelper,
  Ipv6AddressHelper,
  toIpAddress,
} from "@packetloom/internet";
import { BridgeNetDevice, createNodes, type NetDevice, type Node } from "@packetloom/network";
import type { Catalogue } from "../catalogue/catalogue.js";
import { Layout } from "../layout.js";
import { quote } from "../problem.js";
import type { HostSpec, LinkSpec, RouteSpec, RoutingSpec, Scenario } from "../scenario.js";
import { addLoss, buildLink } from "./links.js";
import { Occurrences } from "./occurrences.js";

/** A device that leads outside. */
export type HostDevice = NetDevice & { close(): void };

/** Opens the device for one of a scenario's hosts. */
export type AttachHost = (host: HostSpec, node: Node) => HostDevice;

function interfacesOn(device: NetDevice): IpInterface[] {
  return device.node.findAll(IpLayer).flatMap((ip) => ip.interfaceFor(device) ?? []);
}

/** A scenario's nodes and links, with their addresses, routes and failures. */
export class Network {
  readonly layout: Layout;
  readonly models: Catalogue;
  readonly nodes: ReadonlyMap<string, Node>;
  /** The devices of each link, in the order of `between`. */
  readonly links: NetDevice[][];
  readonly hosts: HostDevice[] = [];
  readonly versions: readonly (4 | 6)[];
  readonly #scenario: Scenario;

  constructor(
    scenario: Scenario,
    simulator: Simulator,
    models: Catalogue,
    attachHost: AttachHost | undefined,
  ) {
    const { ip, ecmp, links } = scenario;
    const bridges = new Set(scenario.bridges);
    this.#scenario = scenario;
    this.models = models;
    this.versions = ip === "dual" ? [4, 6] : [ip];
    this.layout = new Layout(scenario);
    const nodes = new Map<string, Node>();
    for (const node of createNodes(simulator, scenario.nodes)) nodes.set(node.name, node);
    this.nodes = nodes;
    new InternetStackHelper({ ip, ecmp }).install(
      [...this.nodes.values()].filter(({ name }) => !bridges.has(name)),
    );

    for (const section of models.sections) section.build(scenario, this);

    const isOverlay = ({ type }: LinkSpec): boolean => models.get("links", type).isOverlay === true;
    this.links = links.map((link, at) => (isOverlay(link) ? [] : buildLink(link, at, this)));
    for (const name of bridges) new BridgeNetDevice(this.node(name), { ports: [...this.node(name).devices] });
    const helpers = this.versions.map((version) =>
      version === 4 ? new Ipv4AddressHelper() : new Ipv6AddressHelper(),
    );
    for (const [at, link] of links.entries()) {
      if (isOverlay(link)) this.links[at] = buildLink(link, at, this);
      const hosts = this.layout.hostsFrom(at).map(([index, end]) => this.links[index]?.[end] as NetDevice);
      for (const helper of helpers) helper.assign(hosts);
    }

    const names = new Occurrences();
    for (const [at, link] of links.entries()) this.#configure(link, this.links[at] as NetDevice[], names);
    for (const route of scenario.routes) this.#addRoute(route);
    for (const [at, routing] of scenario.routing.entries())
      this.#addRouting(routing, scenario.routing.length - at);
    try {
      for (const host of scenario.hosts) this.#addHost(host, attachHost);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const device of this.hosts) device.close();
  }

  node(name: string): Node {
    const node = this.nodes.get(name);
    if (node === undefined) throw new RangeError(`the scenario has no node named ${quote(name)}`);
    return node;
  }

  layer(name: string, version: 4 | 6): IpLayer {
    return IpLayer.of(this.node(name), version) as IpLayer;
  }

  /** A node's address on its first link. */
  addressOf(name: string, version: 4 | 6): IpAddress | undefined {
    const ip = this.layer(name, version);
    const [device] = ip.node.devices;
    return device && ip.interfaceFor(device)?.addresses[0]?.address;
  }

  /** A node's interface on the network of a link. */
  interfaceOn(link: number, name: string, version: 4 | 6): IpInterface {
    const own = this.layout.linkOn(link, name) as number;
    const device = this.links[own]?.[this.#scenario.links[own]?.between.indexOf(name) as number];
    return this.layer(name, version).interfaceFor(device as NetDevice) as IpInterface;
  }

  #addHost(host: HostSpec, attachHost: AttachHost | undefined): void {
    if (attachHost === undefined)
      throw new Error("a scenario with hosts is built by openSimulation, from the /node export");
    const node = this.node(host.node);
    const device = attachHost(host, node);
    this.hosts.push(device);
    node.devices.find((own) => own instanceof BridgeNetDevice)?.addPort(device);
    for (const prefix of [host.address ?? []].flat().map(IpPrefix.parse))
      this.layer(host.node, prefix.address.version).addInterface(device, prefix);
    if (host.gateway === undefined) return;
    const gateway = toIpAddress(host.gateway);
    this.layer(host.node, gateway.version).staticRouting.addRoute({
      to: new IpPrefix(gateway.masked(0), 0),
      gateway,
    });
  }

  #configure(link: LinkSpec, devices: readonly NetDevice[], names: Occurrences): void {
    addLoss(link, devices, names, this.models);
    if ("metric" in link && link.metric !== 1)
      for (const own of devices.flatMap(interfacesOn)) own.metric = link.metric;
    if (link.down.length > 0) this.#scheduleFailures(link, devices);
  }

  #scheduleFailures({ down }: LinkSpec, devices: readonly NetDevice[]): void {
    // Spans may overlap, so each part counts how many hold it down.
    const holds = new Map<string | undefined, number>();
    const change = (at: string | undefined, step: number): void => {
      holds.set(at, (holds.get(at) ?? 0) + step);
      for (const device of devices) {
        const isOwnUp = !holds.get(device.node.name);
        device.isLinkUp = !holds.get(undefined) && (isOwnUp || device.bridge === undefined);
        for (const own of interfacesOn(device)) if (own.isUp !== isOwnUp) own.isUp = isOwnUp;
      }
    };
    const { simulator } = devices[0] as NetDevice;
    for (const { at, start } of down) simulator.scheduleAt(start as TimeLike, () => change(at, 1));
    for (const { at, stop } of down)
      if (stop !== undefined) simulator.scheduleAt(stop as TimeLike, () => change(at, -1));
  }

  #addRouting(routing: RoutingSpec, priority: number): void {
    const { create, ipVersion } = this.models.get("routingProtocols", routing.type);
    for (const ip of (routing.at ?? this.#scenario.nodes).flatMap((name) => this.node(name).findAll(IpLayer)))
      if (ip.version === (ipVersion ?? ip.version))
        ip.addRoutingProtocol(create(routing as never, ip), priority);
  }

  #addRoute({ at, to, via }: RouteSpec): void {
    const link = this.layout.sharedLink(at, [via]) as number;
    for (const version of this.versions) {
      const address = this.addressOf(to, version);
      const gateway = this.interfaceOn(link, via, version).addresses[0]?.address;
      if (address)
        this.layer(at, version).staticRouting.addRoute({
          to: new IpPrefix(address, version === 4 ? 32 : 128),
          gateway,
        });
    }
  }
}
