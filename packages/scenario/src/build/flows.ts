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
import { type DataRateLike, parseTime, type TimeLike } from "@packetloom/core";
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
import { quote } from "../problem.js";
import type { FlowSpec, Scenario, TcpSpec } from "../scenario.js";
import {
  DEFAULT_MSS,
  ipVersionOf,
  isPluginFlow,
  type OwnFlow,
  outsideAddressOf,
  transportOf,
} from "../traffic.js";
import type { PlacedWarnings } from "../warnings/placed-warnings.js";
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
  readonly #log: PlacedWarnings;
  /** Flows that share a port share its receiver. */
  readonly #receivers = new Map<string, Application>();
  readonly #scenario: Scenario;
  readonly #network: Network;
  readonly #names = new Occurrences();

  constructor(scenario: Scenario, network: Network, log: PlacedWarnings) {
    this.#log = log;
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
    const own =
      "tcp" in flow ? Object.entries(flow.tcp ?? {}).filter(([, value]) => value !== undefined) : [];
    const { renoFriendly, ...tcp } = { ...this.#scenario.tcp, ...Object.fromEntries(own) } as TcpSpec;
    const name = ("congestion" in flow && flow.congestion) || "cubic";
    const congestion =
      typeof name === "object"
        ? (): CongestionControl => this.#network.models.create("congestionControls", name.type, name)
        : name === "cubic"
          ? (): Cubic => new Cubic({ renoFriendly })
          : (name as CongestionName);
    const times = { minRto: tcp.minRto as TimeLike, delayedAck: tcp.delayedAck as TimeLike };
    return { ...tcp, ...times, congestion, mss: tcp.mss ?? DEFAULT_MSS[ipVersionOf(flow, this.#scenario)] };
  }

  #buildReceivers(flow: FlowSpec): Application[] {
    if (flow.type === "ping" || isPluginFlow(flow) || outsideAddressOf(flow, this.#scenario)) return [];
    return [flow.to].flat().map((name) => {
      const key = `${transportOf(flow)} ${flow.port} ${name}`;
      const receiver = this.#receivers.get(key) ?? this.#buildReceiver(flow, name);
      this.#receivers.set(key, receiver);
      return receiver;
    });
  }

  #buildReceiver(flow: Exclude<OwnFlow, { type: "ping" }>, name: string): Application {
    const { port } = flow;
    const node = this.#network.node(name);
    if (transportOf(flow) === "tcp") return new TcpSink(node, { ...this.#tcpOptions(flow), port });
    const group = flow.type === "multicast" ? groupOf(flow, ipVersionOf(flow, this.#scenario)) : undefined;
    return flow.type === "echo" ? new UdpEchoServer(node, { port }) : new PacketSink(node, { port, group });
  }

  #targetOf(flow: FlowSpec, position: number): Target | undefined {
    const warn = (message: string): void => this.#log.warn("no-route", ["flows", position, "to"], message);
    const network = this.#network;
    const version = ipVersionOf(flow, this.#scenario);

    if (typeof flow.to !== "string") {
      const link = network.layout.sharedLink(flow.from, flow.to) as number;
      return {
        address: groupOf(flow as GroupFlow, version),
        localAddress: network.interfaceOn(link, flow.from, version).addresses[0]?.address,
      };
    }
    const address = outsideAddressOf(flow, this.#scenario) ?? network.addressOf(flow.to, version);
    const noRoute = (): string => `no route from ${quote(flow.from)} to ${quote(flow.to)}`;
    if (address === undefined) warn(`${noRoute()}, which has no link; nothing is sent until you give it one`);
    else if (!hasRoute(network.layer(flow.from, version), address))
      warn(`${noRoute()}; nothing will arrive until links or routes join the two`);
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
    const common = {
      start: flow.start as TimeLike,
      stop: flow.stop as TimeLike | undefined,
      name,
      address,
      localAddress,
      ttl,
      dscp,
      dontFragment,
    };
    if (flow.type === "tcp") {
      const { port, bytes, interval, count, discardAtStop } = flow;
      const options = { ...common, ...this.#tcpOptions(flow), port, bytes, discardAtStop };
      return interval === undefined
        ? new BulkSource(node, options)
        : new TransferSeries(node, { ...options, interval: interval as TimeLike, count });
    }
    if (flow.type === "on-off") {
      const { port, protocol, size, bytes, discardAtStop } = flow;
      const periods = { onTime: makePeriod(flow.onTime), offTime: makePeriod(flow.offTime) };
      return new OnOffSource(node, {
        ...common,
        ...this.#tcpOptions(flow),
        ...periods,
        port,
        protocol,
        discardAtStop,
        rate: flow.rate as DataRateLike,
        size,
        bytes,
      });
    }
    const pattern = { ...common, size: flow.size, count: flow.count };
    if (flow.type === "ping") return new Ping(node, { ...pattern, interval: flow.interval as TimeLike });
    const spacing = flow.rate
      ? { rate: flow.rate as DataRateLike }
      : { interval: makePeriod(flow.intervalDistribution ?? flow.interval) };
    const options = { ...pattern, ...spacing, port: flow.port };
    return flow.type === "echo" ? new UdpEchoClient(node, options) : new ConstantRateSource(node, options);
  }
}
