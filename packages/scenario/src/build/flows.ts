import {
  BulkSource,
  ConstantRateSource,
  OnOffSource,
  PacketSink,
  Ping,
  TcpSink,
  TransferSeries,
  UdpEchoClient,
  UdpEchoServer,
} from "@packetloom/applications";
import { parseDataRate, parseTime } from "@packetloom/core";
import {
  type CongestionControl,
  type CongestionName,
  Cubic,
  GlobalRouting,
  type IpAddress,
  type IpLayer,
  Ipv4Address,
  Ipv6Address,
  type TcpOptions,
  toIpAddress,
} from "@packetloom/internet";
import type { Application } from "@packetloom/network";
import { type Problem, quote } from "../problem.js";
import type { FlowSpec, Scenario } from "../scenario.js";
import {
  DEFAULT_MSS,
  ipVersionOf,
  isPluginFlow,
  type OwnFlow,
  outsideAddressOf,
  transportOf,
} from "../traffic.js";
import type { Network } from "./network.js";
import { Occurrences } from "./occurrences.js";
import { makePeriod } from "./period.js";

/** The applications at the ends of a flow. */
export interface FlowApplications {
  /** Undefined if the destination has no link, and so no address. */
  readonly sender: Application | undefined;
  /** One, except for broadcast, multicast, ping and a destination outside the simulation. */
  readonly receivers: readonly Application[];
}

type GroupFlow = Extract<FlowSpec, { to: string[] }>;
type Target = { readonly address: IpAddress; readonly localAddress?: IpAddress | undefined };

function groupOf({ type, group }: GroupFlow, version: 4 | 6): IpAddress {
  if (type === "broadcast") return version === 4 ? Ipv4Address.BROADCAST : Ipv6Address.ALL_NODES;
  return toIpAddress(group ?? (version === 4 ? "239.0.0.1" : "ff02::100"));
}

function hasRoute(ip: IpLayer, address: IpAddress): boolean {
  return Boolean(ip.findRoutingProtocol(GlobalRouting)?.reaches(address) || ip.staticRouting.route(address));
}

/** Installs a scenario's applications. */
export class Traffic {
  readonly flows: FlowApplications[];
  readonly warnings: Problem[] = [];
  readonly #scenario: Scenario;
  readonly #network: Network;
  readonly #names = new Occurrences();

  constructor(scenario: Scenario, network: Network) {
    this.#scenario = scenario;
    this.#network = network;
    // Receivers come first, so that no sender takes one of their ports as its own.
    const receivers = scenario.flows.map((flow) => this.#buildReceivers(flow));
    this.flows = scenario.flows.map((flow, at) => {
      const target = this.#targetOf(flow, at);
      if (isPluginFlow(flow))
        return target ? this.#buildPluginFlow(flow, target) : { sender: undefined, receivers: [] };
      return { sender: target && this.#buildSender(flow, target), receivers: receivers[at] as Application[] };
    });
  }

  #tcpOptions(flow: FlowSpec): TcpOptions {
    const { tcp } = this.#scenario;
    const name = ("congestion" in flow && flow.congestion) || "cubic";
    const congestion =
      typeof name === "object"
        ? (): CongestionControl => this.#network.models.create("congestionControls", name.type, name)
        : name === "cubic"
          ? (): Cubic => new Cubic(tcp)
          : (name as CongestionName);
    const times = { minRto: parseTime(tcp.minRto), delayedAck: parseTime(tcp.delayedAck) };
    return { ...tcp, ...times, congestion, mss: tcp.mss ?? DEFAULT_MSS[ipVersionOf(flow, this.#scenario)] };
  }

  #buildReceivers(flow: FlowSpec): Application[] {
    if (flow.type === "ping" || isPluginFlow(flow) || outsideAddressOf(flow, this.#scenario)) return [];
    const { port } = flow;
    const group = flow.type === "multicast" ? groupOf(flow, ipVersionOf(flow, this.#scenario)) : undefined;
    return [flow.to].flat().map((name) => {
      const node = this.#network.node(name);
      if (transportOf(flow) === "tcp") return new TcpSink(node, { ...this.#tcpOptions(flow), port });
      return flow.type === "echo" ? new UdpEchoServer(node, { port }) : new PacketSink(node, { port, group });
    });
  }

  #targetOf(flow: FlowSpec, position: number): Target | undefined {
    const warn = (key: string, message: string): void =>
      void this.warnings.push({ path: ["flows", position, key], message });
    const network = this.#network;
    const version = ipVersionOf(flow, this.#scenario);
    const { stop } = this.#scenario;
    if (parseTime(flow.start) >= parseTime(stop))
      warn("start", `the simulation stops at ${stop}, so this flow never starts`);
    if (typeof flow.to !== "string") {
      const link = network.layout.sharedLink(flow.from, flow.to) as number;
      return {
        address: groupOf(flow as GroupFlow, version),
        localAddress: network.interfaceOn(link, flow.from, version).addresses[0]?.address,
      };
    }
    const address = outsideAddressOf(flow, this.#scenario) ?? network.addressOf(flow.to, version);
    const noRoute = (): string => `no route from ${quote(flow.from)} to ${quote(flow.to)}`;
    if (address === undefined) warn("to", `${noRoute()}, which has no link; nothing is sent`);
    else if (!hasRoute(network.layer(flow.from, version), address))
      warn("to", `${noRoute()}; nothing will arrive`);
    return address && { address };
  }

  #buildPluginFlow(flow: Exclude<FlowSpec, OwnFlow>, { address }: Target): FlowApplications {
    const network = this.#network;
    return network.models.create("flows", flow.type, flow, {
      from: network.node(flow.from),
      to: network.node(flow.to),
      address,
      port: flow.port,
      start: parseTime(flow.start),
      stop: flow.stop === undefined ? undefined : parseTime(flow.stop),
      name: this.#names.nameFor(flow.type, flow.from, flow.to),
    });
  }

  #buildSender(flow: OwnFlow, { address, localAddress }: Target): Application {
    const node = this.#network.node(flow.from);
    const { ttl, dscp, dontFragment } = flow;
    const name = this.#names.nameFor(flow.type, flow.from, String(flow.to));
    const stop = flow.stop === undefined ? undefined : parseTime(flow.stop);
    const common = {
      start: parseTime(flow.start),
      stop,
      name,
      address,
      localAddress,
      ttl,
      dscp,
      dontFragment,
    };
    if (flow.type === "tcp") {
      const { port, bytes, interval, count } = flow;
      const options = { ...common, ...this.#tcpOptions(flow), port, bytes };
      return interval === undefined
        ? new BulkSource(node, options)
        : new TransferSeries(node, { ...options, interval: parseTime(interval), count });
    }
    if (flow.type === "on-off") {
      const { port, protocol, size, bytes } = flow;
      const periods = { onTime: makePeriod(flow.onTime), offTime: makePeriod(flow.offTime) };
      return new OnOffSource(node, {
        ...common,
        ...this.#tcpOptions(flow),
        ...periods,
        port,
        protocol,
        rate: parseDataRate(flow.rate),
        size,
        bytes,
      });
    }
    const pattern = { ...common, size: flow.size, interval: parseTime(flow.interval), count: flow.count };
    if (flow.type === "ping") return new Ping(node, pattern);
    return new (flow.type === "echo" ? UdpEchoClient : ConstantRateSource)(node, {
      ...pattern,
      port: flow.port,
    });
  }
}
