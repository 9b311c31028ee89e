import type { ChildProcess, SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { formatTime, type TimeLike, toTime } from "@packetloom/core";
import type { NetworkNamespace } from "@packetloom/fd-net-device";
import type { FlowMonitorResult } from "@packetloom/flow-monitor";
import type { NetDevice } from "@packetloom/network";
import type { Simulation, SimulationOptions } from "../../build/simulation.js";
import { quote } from "../../problem.js";
import type { Scenario } from "../../scenario.js";
import { openSimulation } from "../open-simulation.js";
import { attachNamespaces } from "./attach.js";
import { withoutProxy } from "./hosts-file.js";
import { hasExited, waitForListeners, waitUntil } from "./waiting.js";

/** Options of a {@link Testbed}. */
export interface TestbedOptions extends Omit<SimulationOptions, "attachHost"> {
  /** The nodes at which programs can run. By default all but the bridges. At most 250. */
  readonly nodes?: readonly string[] | undefined;
  /** Aborting it cuts short the waits for servers and for the last packets. */
  readonly signal?: AbortSignal | undefined;
}

/** A line for `sh`, or a program and its arguments, which no shell reads. */
export type TestbedCommand = string | readonly string[];

/** How a program ended, and what it wrote. */
export interface ProgramOutcome {
  /** Null if a signal ended it. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

const NOTHING_SENT =
  "there are no flows, since no program sent anything across a link; have them call each other by their nodes' names, and not as localhost";

/** Nearly the longest time that a simulator can count. */
const NO_STOP = "100d";
/** How long closing waits for the last data, the last packets and the servers, in milliseconds. */
const PATIENCE = { flushing: 10_000, inFlight: 1000, servers: 1000 } as const;
/** Making the read queues sets off a garbage collection, which is over after so many milliseconds. */
const SETTLING_TIME = 40;
/** In nanoseconds. */
const MOST_HARMLESS_LAG = 1e6;
/** With fewer, the mean lag is that of starting the programs. */
const FEWEST_TELLING_FRAMES = 10_000;

/**
 * A scenario's network in real time, with real programs at its nodes. It needs Linux, and no privilege. Simulated time
 * starts with the first program, and the scenario's `stop` does not count: the run lasts until {@link close}.
 */
export class Testbed {
  /** Its parts can be traced or changed, before the first program or while programs run. */
  readonly simulation: Simulation;
  /** Aborted if the simulation fails, as when it passes its hard limit. The reason is the error. */
  readonly failure: AbortSignal;
  readonly #namespaces = new Map<string, NetworkNamespace>();
  readonly #servers: ChildProcess[] = [];
  readonly #options: TestbedOptions;
  readonly #failing = new AbortController();
  readonly #ending = new AbortController();
  #running: Promise<unknown> | undefined;
  #settled: Promise<void> | undefined;
  #closing: Promise<FlowMonitorResult> | undefined;

  private constructor(simulation: Simulation, options: TestbedOptions) {
    this.simulation = simulation;
    this.failure = this.#failing.signal;
    this.#options = options;
  }

  /** @param scenario From `linkScenario`, `openScenario` or `resolveScenario`. */
  static async open(scenario: Scenario, options: TestbedOptions = {}): Promise<Testbed> {
    if (!scenario?.monitor || !scenario.bridges)
      throw new TypeError('a Testbed needs a resolved scenario, such as linkScenario({ delay: "25ms" })');
    const { plugins, onWarning = console.warn } = options;
    const endless = { ...scenario, stop: NO_STOP, realtime: scenario.realtime || true };
    const testbed = new Testbed(await openSimulation(endless, { plugins, onWarning }), {
      ...options,
      onWarning,
    });
    const nodes = options.nodes ?? scenario.nodes.filter((name) => !scenario.bridges.includes(name));
    try {
      await attachNamespaces(testbed.simulation, [...new Set(nodes)], testbed.#namespaces, onWarning);
    } catch (error) {
      await testbed.#release();
      throw error;
    }
    return testbed;
  }

  /** The devices that lead to the programs, for captures. */
  get devices(): NetDevice[] {
    return Array.from(this.#namespaces.values(), ({ device }) => device);
  }

  /** Starts simulated time, if no program has yet. A first packet that is sent before this resolves may be a few milliseconds late. */
  begin(): Promise<void> {
    this.#running ??= this.simulation
      .runAsync({ signal: this.#ending.signal })
      .catch((error: unknown) => this.#failing.abort(error));
    this.#settled ??= sleep(SETTLING_TIME);
    return this.#settled;
  }

  /** Starts a program at a node, like Node's `spawn`. */
  spawn(
    node: string,
    command: TestbedCommand,
    options: Omit<SpawnOptions, "shell" | "argv0"> = {},
  ): ChildProcess {
    const [program, ...args] = typeof command === "string" ? ["/bin/sh", "-c", command] : command;
    if (program === undefined) throw new RangeError("a command needs the name of a program");
    const child = this.#at(node).spawn(program, args, { env: withoutProxy(process.env), ...options });
    void this.begin();
    return child;
  }

  /** Runs a program at a node to its end, with no input. */
  async run(node: string, command: TestbedCommand): Promise<ProgramOutcome> {
    await this.begin();
    const child = this.spawn(node, command, { stdio: ["ignore", "pipe", "pipe"] });
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout as NodeJS.ReadableStream),
      text(child.stderr as NodeJS.ReadableStream),
      once(child, "close"),
    ]);
    return { status, stdout, stderr };
  }

  /**
   * Starts a server at a node, whose output goes to standard error, and resolves once it listens. Rejects if it fails first.
   * @param wait After so long it warns, and resolves all the same. Default 10 s. With 0 it does neither wait nor warn.
   */
  async start(node: string, command: TestbedCommand, wait: TimeLike = "10s"): Promise<ChildProcess> {
    const [namespace, most] = [this.#at(node), toTime(wait)];
    const before = namespace.listeners;
    const server = this.spawn(node, command, { stdio: ["ignore", 2, 2], detached: true });
    await once(server, "spawn");
    this.#servers.push(server);
    const name = `the server ${quote([command].flat().join(" "))} at ${quote(node)}`;
    const end = (): string => `${name} ended with ${server.signalCode ?? `status ${server.exitCode}`}`;
    const hasFailed = (): boolean => hasExited(server) && server.exitCode !== 0;
    const listeners = await waitForListeners(namespace, server, before, most / 1e6, () => this.#isHurried);
    if (hasFailed()) throw new Error(`${end()} before it listened`);
    server.on(
      "exit",
      () => hasFailed() && !this.#closing && this.#warn("server-failed", `${end()} while the run went on`),
    );
    if (listeners.length === 0 && !hasExited(server) && !this.#isHurried && most > 0)
      this.#warn(
        "server-not-listening",
        `${name} does not listen after ${formatTime(most)}, and the run goes on; if it is slow to start give it a longer wait, and if it is no server give it a wait of 0s`,
      );
    if (listeners.length > 0 && listeners.every(({ isOnLoopback }) => isOnLoopback))
      this.#warn(
        "server-on-loopback",
        `${name} listens on its loopback address alone, where no other node can reach it; have it listen on 0.0.0.0`,
      );
    return server;
  }

  /** Makes a TCP service of this machine's loopback appear at a node, on the same port. */
  async forward(port: number, node: string): Promise<void> {
    await this.#at(node).forward(port, () =>
      this.#warn(
        "nothing-to-forward-to",
        `a connection to the forwarded port ${port} was reset, since nothing listens on that port of this machine's loopback; start the service first`,
      ),
    );
  }

  /**
   * Makes the first program that listens on a TCP port appear on that port of this machine's loopback.
   * @param from The nodes at which the machine's connections may enter the network. The first at which the program does not run is taken.
   */
  async publish(port: number, from: readonly string[]): Promise<void> {
    const entries = from.map((node) => this.#at(node));
    if (entries[0] === undefined)
      throw new RangeError("publish needs a node at which connections enter the network");
    const connect = await entries[0].publish(port, () =>
      this.#warn(
        "nothing-to-publish",
        `a connection to the published port ${port} was reset, since its server could not be reached; have that listen on 0.0.0.0, and not on its loopback address alone`,
      ),
    );
    const findServer = (): NetworkNamespace | undefined =>
      [...this.#namespaces.values()].find(({ listeners }) =>
        listeners.some((one) => one.protocol === "tcp" && one.port === port),
      );
    void waitUntil(
      () => this.#closing !== undefined || findServer() !== undefined,
      Number.POSITIVE_INFINITY,
    ).then(() => {
      const server = findServer();
      if (server === undefined) return;
      const entry = entries.find((other) => other !== server);
      if (entry === undefined)
        this.#warn(
          "published-in-place",
          `connections to the published port ${port} enter at ${quote(from[0])}, where its server is too, so they cross no link; name another node for them`,
        );
      connect(entry ?? server, server);
    });
  }

  /** Lets the last data arrive, ends all programs and the simulation, and gives the result. Calling it again gives the same. */
  close(): Promise<FlowMonitorResult> {
    this.#closing ??= this.#finish();
    return this.#closing;
  }

  get #isHurried(): boolean {
    return this.failure.aborted || this.#options.signal?.aborted === true;
  }

  #at(node: string): NetworkNamespace {
    const namespace = this.#namespaces.get(node);
    if (namespace !== undefined) return namespace;
    throw new RangeError(
      `programs cannot run at ${quote(node)}; the testbed was opened for ${[...this.#namespaces.keys()].map(quote).join(", ")}`,
    );
  }

  #warn(code: string, message: string): void {
    if (this.simulation.simulator.log.keep(code, message)) this.#options.onWarning?.(message);
  }

  async #finish(): Promise<FlowMonitorResult> {
    const { simulation } = this;
    const namespaces = [...this.#namespaces.values()];
    const isQuiet = (): boolean =>
      simulation.monitor
        .getFlowStats()
        .every(({ from, inFlightPackets }) => inFlightPackets === 0 || !this.#namespaces.has(from ?? ""));
    await waitUntil(
      () => this.#isHurried || !namespaces.some(({ isFlushing }) => isFlushing),
      PATIENCE.flushing,
    );
    await waitUntil(() => this.#isHurried || isQuiet(), PATIENCE.inFlight);
    // A program that is started from now on must not start the clock again.
    this.#running ??= Promise.resolve();
    this.#ending.abort();
    await this.#running;
    await this.#endServers();
    await this.#release();
    const { lag, now, log } = simulation.simulator;
    const frames = this.devices.reduce((sum, { hostCounts }) => sum + (hostCounts?.framesIn ?? 0), 0);
    if (lag && lag.mean > MOST_HARMLESS_LAG && frames > FEWEST_TELLING_FRAMES)
      log.keep(
        "lag",
        `the simulation was ${formatTime(lag.mean)} behind the wall clock on average, so this machine may have limited the programs more than the links did; lower the rate, or free a core`,
        0,
      );
    const scenario = { ...simulation.scenario, stop: `${Math.max(1, now)}ns` };
    const result = simulation.getResult();
    const warnings = result.warnings?.map((warning) =>
      warning.code === "no-flows" && warning.message.includes("nothing was sent")
        ? { ...warning, message: NOTHING_SENT }
        : warning,
    );
    return { ...result, warnings, scenario, partial: this.failure.aborted };
  }

  async #endServers(): Promise<void> {
    const living = this.#servers.filter((server) => !hasExited(server));
    // Each leads a group of its own, which has what its shell has started.
    for (const { pid } of living) process.kill(-(pid as number), "SIGTERM");
    await waitUntil(() => living.every(hasExited), PATIENCE.servers);
  }

  async #release(): Promise<void> {
    this.simulation.close();
    await Promise.all(Array.from(this.#namespaces.values(), (namespace) => namespace.close()));
  }
}
