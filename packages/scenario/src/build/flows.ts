import type { Workload } from "@packetloom/applications";
import type { TimeLike } from "@packetloom/core";
import {
  GlobalRouting,
  type IpAddress,
  type IpLayer,
  TCP_DEFAULTS,
  type TcpOptions,
} from "@packetloom/internet";
import type { Application } from "@packetloom/network";
import type { FlowEntry, FlowSite, WorkloadEntry } from "../catalogue/entries.js";
import { quote } from "../problem.js";
import type { FlowSpec, Scenario, TcpSpec } from "../scenario.js";
import { DEFAULT_MSS, ipVersionOf, outsideAddressOf, transportOf } from "../traffic.js";
import type { PlacedWarnings } from "../warnings/placed-warnings.js";
import { membersOf } from "../workloads/members.js";
import { asWorkload, type WorkloadSpec, workloadsIn } from "../workloads/spec.js";
import type { Network } from "./network.js";
import { Occurrences } from "./occurrences.js";

/** The applications at the ends of a flow. */
export interface FlowApplications {
  /** Undefined if the destination has no link, and so no address; and for a workload. */
  readonly sender: Application | undefined;
  /** One, except for broadcast, multicast, ping and a destination outside the simulation. */
  readonly receivers: readonly Application[];
}

function hasRoute(ip: IpLayer, address: IpAddress): boolean {
  return Boolean(ip.findRoutingProtocol(GlobalRouting)?.reaches(address) || ip.staticRouting.route(address));
}

/** Installs a scenario's applications. */
export class Traffic {
  readonly flows: FlowApplications[];
  readonly workloads: Workload[];
  readonly #log: PlacedWarnings;
  /** Flows that share a port share its receiver. */
  readonly #receivers = new Map<string, Application>();
  readonly #scenario: Scenario;
  readonly #network: Network;

  constructor(scenario: Scenario, network: Network, log: PlacedWarnings) {
    this.#log = log;
    this.#scenario = scenario;
    this.#network = network;
    const names = new Occurrences();
    // Receivers come first, so that no sender takes one of their ports as its own.
    const listening = scenario.flows.map((flow) => this.#buildReceivers(flow));
    const labels = new Map<string, number>();
    this.workloads = Array.from(workloadsIn(scenario.flows), ([at, spec]) =>
      this.#buildWorkload(spec, at, labels),
    );
    this.flows = scenario.flows.map((flow, at) => {
      const target = asWorkload(flow) ? undefined : this.#targetOf(flow, at);
      const receivers = listening[at] as Application[];
      if (target === undefined) return { sender: undefined, receivers };
      const name = names.nameFor(flow.type, flow.from, String(flow.to));
      return this.#entryOf(flow).create(flow, {
        ...target,
        network,
        name,
        receivers,
        tcpOptions: () => this.tcpOptionsOf(flow),
      });
    });
  }

  #entryOf({ type }: FlowSpec): FlowEntry<FlowSpec> {
    return this.#network.models.get("flows", type) as FlowEntry<FlowSpec>;
  }

  tcpOptionsOf(flow: FlowSpec): TcpOptions {
    const own =
      "tcp" in flow ? Object.entries(flow.tcp ?? {}).filter(([, value]) => value !== undefined) : [];
    const tcp = { ...this.#scenario.tcp, ...Object.fromEntries(own) } as TcpSpec;
    const named = ("congestion" in flow && flow.congestion) || TCP_DEFAULTS.congestion;
    const spec = typeof named === "string" ? { type: named } : named;
    const congestion = this.#network.models.get("congestionControls", spec.type).create(spec as never, tcp);
    return {
      ...(tcp as TcpOptions),
      congestion,
      mss: tcp.mss ?? DEFAULT_MSS[ipVersionOf(flow, this.#scenario)],
    };
  }

  /** @param labels How often each label has been given so far. */
  #buildWorkload(spec: WorkloadSpec, position: number, labels: Map<string, number>): Workload {
    const [scenario, network] = [this.#scenario, this.#network];
    const flow = scenario.flows[position] as FlowSpec;
    const entry = network.models.get("workloads", spec.type) as WorkloadEntry<WorkloadSpec>;
    const label = entry.label(spec);
    const repeat = (labels.get(label) ?? 0) + 1;
    labels.set(label, repeat);
    const { port, ttl, dscp, dontFragment } = spec;
    return entry.create(spec, {
      simulator: network.node(scenario.nodes[0] as string).simulator,
      nodesOf: (names) => membersOf(names, scenario).map((name) => network.node(name)),
      options: {
        ...this.tcpOptionsOf(flow),
        name: repeat === 1 ? label : `${label} (${repeat})`,
        start: spec.start as TimeLike,
        stop: spec.stop as TimeLike | undefined,
        warmUp: scenario.monitor.startTime as TimeLike,
        ip: ipVersionOf(flow, scenario),
        port,
        ttl,
        dscp,
        dontFragment,
      },
    });
  }

  #buildReceivers(flow: FlowSpec): Application[] {
    if (asWorkload(flow)) return [];
    const { listen } = this.#entryOf(flow);
    if (listen === undefined || outsideAddressOf(flow, this.#scenario)) return [];
    const site = {
      version: ipVersionOf(flow, this.#scenario),
      tcpOptions: (): TcpOptions => this.tcpOptionsOf(flow),
    };
    return [flow.to].flat().map((name) => {
      const key = `${transportOf(flow)} ${(flow as { port: number }).port} ${name}`;
      const receiver = this.#receivers.get(key) ?? listen(flow, this.#network.node(name), site);
      this.#receivers.set(key, receiver);
      return receiver;
    });
  }

  #targetOf(flow: FlowSpec, position: number): Pick<FlowSite, "address" | "localAddress"> | undefined {
    const warn = (message: string): void => this.#log.warn("no-route", ["flows", position, "to"], message);
    const network = this.#network;
    const version = ipVersionOf(flow, this.#scenario);

    if (typeof flow.to !== "string") {
      const link = network.layout.sharedLink(flow.from, flow.to) as number;
      return {
        address: this.#entryOf(flow).groupOf?.(flow, version) as IpAddress,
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
}
