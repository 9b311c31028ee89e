import { Ping } from "@packetloom/applications";
import { type AsyncRunOptions, parseTime, type RunOutcome, Simulator, type Time } from "@packetloom/core";
import {
  type FlowMonitor,
  FlowMonitorHelper,
  type FlowMonitorOptions,
  type FlowMonitorResult,
} from "@packetloom/flow-monitor";
import type { NetDevice, Node } from "@packetloom/network";
import type { Problem } from "../problem.js";
import type { Scenario } from "../scenario.js";
import { type FlowApplications, Traffic } from "./flows.js";
import { Network } from "./network.js";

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
  /** What will run, but probably not as its author meant, such as a flow with no route. */
  readonly warnings: readonly Problem[];
  readonly #network: Network;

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
    this.#network = new Network(scenario, this.simulator);
    this.links = this.#network.links;
    const { flows, warnings } = new Traffic(scenario, this.#network);
    this.flows = flows;
    this.warnings = warnings;
    const helper = new FlowMonitorHelper(this.simulator, scenario.monitor as FlowMonitorOptions);
    this.monitor = helper.install(this.#network.nodes.values());
  }

  /** The node of that name. */
  node(name: string): Node {
    return this.#network.node(name);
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
    const pings = this.scenario.flows.flatMap(({ from, to }, at) => {
      const sender = this.flows[at]?.sender;
      return sender instanceof Ping ? [{ from, to: String(to), ...sender.stats }] : [];
    });
    return { ...run, partial, scenario: this.scenario, flows, probes, ...(pings.length > 0 && { pings }) };
  }
}
