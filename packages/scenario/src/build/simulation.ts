import { Ping, type Workload } from "@packetloom/applications";
import {
  type AsyncRunOptions,
  parseTime,
  Simulator,
  type Time,
  type TimeLike,
  type Warning,
} from "@packetloom/core";
import {
  type FlowMonitor,
  FlowMonitorHelper,
  type FlowMonitorOptions,
  type FlowMonitorResult,
} from "@packetloom/flow-monitor";
import type { NetDevice, Node } from "@packetloom/network";
import { catalogueWith, checkLoaded } from "../catalogue/assemble.js";
import type { Plugin } from "../plugin/plugin.js";
import type { Problem } from "../problem.js";
import type { Scenario } from "../scenario.js";
import { foreseeInto } from "../warnings/foresee.js";
import { PlacedWarnings } from "../warnings/placed-warnings.js";
import { unmonitoredPorts } from "../workloads/forecast.js";
import { workloadsIn } from "../workloads/spec.js";
import { warningsOfSilentFlows, withIdleTimes, withoutFalseCompletions } from "./flow-results.js";
import { type FlowApplications, Traffic } from "./flows.js";
import { type AttachHost, Network } from "./network.js";

/** Options of a {@link Simulation}. */
export interface SimulationOptions {
  /** Takes what the user should know during a run, such as that it has fallen behind the wall clock. By default that goes to `console.warn`. The result has these and all other warnings. */
  readonly onWarning?: ((message: string) => void) | undefined;
  /** Opens the devices for `hosts`. `openSimulation` supplies it. */
  readonly attachHost?: AttachHost | undefined;
  /** Those that the scenario was read with. */
  readonly plugins?: readonly Plugin[] | undefined;
}

/** The codes of the warnings about a scenario that say better than the monitor can why it has no flows. */
const EXPLAIN_NO_FLOWS = ["never-starts", "never-monitored", "groups-not-monitored", "no-route"];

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
  /** Those of the scenario's flows that are of the type `workload`, `incast` or `replay`, in order. */
  readonly workloads: readonly Workload[];
  /** It watches every node. */
  readonly monitor: FlowMonitor;
  /** What will run, but probably not as its author meant, such as a flow with no route. The result has one of each kind. */
  readonly warnings: readonly Problem[];
  /** The device of each host. */
  readonly hosts: readonly NetDevice[];
  readonly #network: Network;
  readonly #traffic: Traffic;
  readonly #foreseen: readonly Warning[];
  readonly #onWarning: (message: string) => void;

  /** @param scenario From `parseScenario`, `loadScenario` or `resolveScenario`. */
  constructor(
    scenario: Scenario,
    { onWarning = console.warn, attachHost, plugins = [] }: SimulationOptions = {},
  ) {
    if (!scenario.monitor || !scenario.links || !scenario.flows) {
      throw new TypeError(
        "a Simulation needs a resolved scenario; pass your data through resolveScenario first",
      );
    }
    checkLoaded(scenario);
    this.scenario = scenario;
    this.simulator = new Simulator({ seed: scenario.seed, run: scenario.run, rng: scenario.rng });
    // They are given with the result, when their cases have been counted.
    this.simulator.onWarning = undefined;
    const log = new PlacedWarnings();
    foreseeInto(scenario, log);
    this.stopTime = parseTime(scenario.stop);
    this.#network = new Network(scenario, this.simulator, catalogueWith(plugins), attachHost);
    this.hosts = this.#network.hosts;
    this.#onWarning = onWarning;
    this.links = this.#network.links;
    const traffic = new Traffic(scenario, this.#network, log);
    this.#traffic = traffic;
    this.flows = traffic.flows;
    this.workloads = traffic.workloads;
    this.warnings = log.problems;
    this.#foreseen = log.warnings;
    const helper = new FlowMonitorHelper(this.simulator, {
      ...(scenario.monitor as FlowMonitorOptions),
      ignoredPorts: unmonitoredPorts(scenario),
    });
    this.monitor = helper.install(this.#network.nodes.values());
    for (const plugin of plugins) plugin.setUp?.(this);
  }

  /** The node of that name. */
  node(name: string): Node {
    return this.#network.node(name);
  }

  /** Runs to the scenario's stop time, as fast as possible. */
  run(): FlowMonitorResult {
    if (this.scenario.realtime) throw new Error("a real-time scenario needs runAsync");
    this.simulator.run({ until: this.scenario.stop as TimeLike });
    return this.getResult();
  }

  /** Like {@link run}, but yields to the event loop, and keeps real time if the scenario says so. If the signal is aborted, the result is partial. */
  async runAsync(options: Omit<AsyncRunOptions, "until" | "realtime"> = {}): Promise<FlowMonitorResult> {
    const wanted = this.scenario.realtime;
    const hardLimit = typeof wanted === "object" ? parseTime(wanted.hardLimit) : undefined;
    const realtime = wanted && {
      hardLimit,
      onLag: (_lag: Time, message: string): void => this.#onWarning(message),
    };
    await this.simulator.runAsync({ ...options, realtime, until: this.scenario.stop as TimeLike });
    return this.getResult();
  }

  /** Closes the devices of its hosts. */
  close(): void {
    this.#network.close();
  }

  /** The result so far, which is partial before the stop time. */
  getResult(): FlowMonitorResult {
    const { flows: counted, probes, warnings: found = [], ...run } = this.monitor.getResult();
    const partial = run.time < this.stopTime;
    const pings = this.scenario.flows.flatMap(({ from, to }, at) => {
      const sender = this.flows[at]?.sender;
      return sender instanceof Ping ? [{ from, to: String(to), ...sender.stats }] : [];
    });
    const { scenario } = this;
    const completed = withoutFalseCompletions(counted, scenario, this.flows, run.time);
    // Idle times ask the routing protocols, which could disturb a run that goes on. Only a page needs them, as it does series.
    const flows =
      partial || run.interval === undefined
        ? completed
        : withIdleTimes(completed, scenario, this.#traffic, this.simulator);
    const workloads = Array.from(workloadsIn(scenario.flows).values(), ({ sizeClasses }, at) => ({
      ...(this.workloads[at] as Workload).getStats(),
      ...(sizeClasses && { sizeClasses }),
    }));
    const silent =
      partial || flows.length + workloads.length === 0
        ? []
        : warningsOfSilentFlows(flows, scenario, this.flows);
    const warnings = [...this.#foreseen, ...found.filter((each) => this.#adds(each)), ...silent];
    return {
      ...run,
      partial,
      warnings,
      scenario,
      flows,
      probes,
      ...(pings.length > 0 && { pings }),
      ...(workloads.length > 0 && { workloads }),
    };
  }

  /** Whether a warning of the run says anything that the scenario does not. */
  #adds({ code }: Warning): boolean {
    const has = (...codes: string[]): boolean => this.#foreseen.some((own) => codes.includes(own.code));
    if (code === "icmp-not-monitored") return !this.scenario.flows.some(({ type }) => type === "ping");
    if (code === "routes-not-formed") return parseTime(this.scenario.monitor.startTime) === 0;
    if (code === "ports-ignored" || (code === "no-flows" && this.workloads.length > 0)) return false;
    if (code === "no-transfers") return !has("never-starts", "never-monitored");
    if (code === "no-flows" || code === "no-address") return !has(...EXPLAIN_NO_FLOWS);
    return !has(code);
  }
}
