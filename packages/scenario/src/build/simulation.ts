import { type AsyncRunOptions, parseTime, type RunOutcome, Simulator, type Time } from "@packetloom/core";
import {
  type FlowMonitor,
  FlowMonitorHelper,
  type FlowMonitorOptions,
  type FlowMonitorResult,
} from "@packetloom/flow-monitor";
import {
  GlobalRouting,
  InternetStackHelper,
  type IpAddress,
  IpLayer,
  Ipv4AddressHelper,
} from "@packetloom/internet";
import { type Application, createNodes, type NetDevice, type Node } from "@packetloom/network";
import { type Problem, quote } from "../problem.js";
import type { FlowSpec, Scenario } from "../scenario.js";
import { buildReceiver, buildSender } from "./flows.js";
import { buildLink } from "./links.js";
import { Occurrences } from "./occurrences.js";

/** The applications at the two ends of a flow. */
export interface FlowApplications {
  /** Undefined if the destination has no link, and so no address. */
  readonly sender: Application | undefined;
  readonly receiver: Application;
}

/** The network and traffic of a scenario, ready to run. Its parts can be changed or traced first. */
export class Simulation {
  /** What it was built from. */
  readonly scenario: Scenario;
  /** Its clock and events. */
  readonly simulator: Simulator;
  /** When it ends, in nanoseconds. */
  readonly stopTime: Time;
  /** The devices of each link, in the order of `between`. */
  readonly links: readonly (readonly NetDevice[])[];
  /** In the scenario's order. */
  readonly flows: readonly FlowApplications[];
  /** It watches every node. */
  readonly monitor: FlowMonitor;
  readonly #nodes: ReadonlyMap<string, Node>;
  readonly #warnings: Problem[] = [];

  /** @param scenario From `parseScenario`, `loadScenario` or `resolveScenario`. */
  constructor(scenario: Scenario) {
    if (!scenario.monitor || !scenario.links || !scenario.flows) {
      throw new TypeError(
        "a Simulation needs a resolved scenario; pass your data through resolveScenario first",
      );
    }
    this.scenario = scenario;
    this.simulator = new Simulator(scenario);
    this.stopTime = parseTime(scenario.stop);
    this.#nodes = new Map(createNodes(this.simulator, scenario.nodes).map((node) => [node.name, node]));
    new InternetStackHelper().install(this.#nodes.values());

    const names = new Occurrences();
    const addresses = new Ipv4AddressHelper("10.0.1.0/24");
    this.links = scenario.links.map((link) => {
      const devices = buildLink(
        link,
        link.between.map((name) => this.node(name)),
        names,
      );
      addresses.assign(devices);
      return devices;
    });

    // Receivers come first, so that no sender takes one of their ports as its own.
    const receivers = scenario.flows.map((flow) => buildReceiver(flow, this.node(flow.to)));
    this.flows = scenario.flows.map((flow, at) => ({
      sender: this.#buildSender(flow, at, names.nameFor(flow.type, flow.from, flow.to)),
      receiver: receivers[at] as Application,
    }));

    const helper = new FlowMonitorHelper(this.simulator, scenario.monitor as FlowMonitorOptions);
    this.monitor = helper.install(this.#nodes.values());
  }

  /** What will run, but probably not as its author meant, such as a flow with no route. */
  get warnings(): readonly Problem[] {
    return this.#warnings;
  }

  /** The node of that name. */
  node(name: string): Node {
    const node = this.#nodes.get(name);
    if (node === undefined) throw new RangeError(`the scenario has no node named ${quote(name)}`);
    return node;
  }

  /** Runs to the scenario's stop time, as fast as possible. */
  run(): FlowMonitorResult {
    return this.#result(this.simulator.run({ until: this.stopTime }));
  }

  /** Like {@link run}, but yields to the event loop. If the signal is aborted, the result is partial. */
  async runAsync(options: Omit<AsyncRunOptions, "until"> = {}): Promise<FlowMonitorResult> {
    return this.#result(await this.simulator.runAsync({ ...options, until: this.stopTime }));
  }

  #result(outcome: RunOutcome): FlowMonitorResult {
    const { flows, probes, ...run } = this.monitor.getResult();
    const partial = outcome === "aborted" || run.time < this.stopTime;
    return { ...run, partial, scenario: this.scenario, flows, probes };
  }

  #buildSender(flow: FlowSpec, position: number, name: string): Application | undefined {
    const warn = (key: string, message: string): void =>
      void this.#warnings.push({ path: ["flows", position, key], message });
    const from = this.node(flow.from);
    const address: IpAddress | undefined = this.node(flow.to).get(IpLayer).interfaces[1]?.addresses[0]
      ?.address;
    const noRoute = `no route from ${quote(flow.from)} to ${quote(flow.to)}`;
    if (address === undefined) {
      warn("to", `${noRoute}, which has no link; nothing is sent`);
      return undefined;
    }
    if (!from.get(IpLayer).findRoutingProtocol(GlobalRouting)?.reaches(address))
      warn("to", `${noRoute}; nothing will arrive`);
    if (parseTime(flow.start) >= this.stopTime)
      warn("start", `the simulation stops at ${this.scenario.stop}, so this flow never starts`);
    return buildSender(flow, from, address, name);
  }
}
