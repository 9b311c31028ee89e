import {
  nanoseconds,
  OptionSet,
  type RandomStream,
  type Simulator,
  StreamSet,
  type Time,
  type TimeLike,
  toTime,
} from "@packetloom/core";
import { Node } from "./node.js";

/** Options that every application has. */
export interface ApplicationOptions {
  /** When it starts, since the simulation began. Default 0, or at once if that is past. */
  readonly start?: TimeLike | undefined;
  /** When it stops, since the simulation began. By default it never does. */
  readonly stop?: TimeLike | undefined;
  /** Its random streams are named after this. By default the node's name and its position there. */
  readonly name?: string | undefined;
}

/** Schedules starts and stops as a run begins: by node id, then in order of creation, as ns-3 does. */
class Launcher {
  readonly #simulator: Simulator;
  #waiting: { readonly nodeId: number; readonly launch: () => void }[] = [];

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
  }

  add(nodeId: number, launch: () => void): void {
    if (this.#waiting.push({ nodeId, launch }) > 1) return;
    this.#simulator.beforeRun(() => {
      for (const waiting of this.#waiting.splice(0).sort((a, b) => a.nodeId - b.nodeId)) waiting.launch();
    });
  }
}

const OPTIONS = new OptionSet<ApplicationOptions>("Application", {
  start: "time",
  stop: "end",
  name: "other",
});

/** A program on a node. Creating one installs it. */
export abstract class Application {
  /** Where it runs. */
  readonly node: Node;
  /** The simulation that it belongs to. */
  readonly simulator: Simulator;
  /** What its random streams are named after. */
  readonly name: string;
  #isRunning = false;
  #streams: StreamSet | undefined;

  constructor(node: Node, options: ApplicationOptions = {}) {
    OPTIONS.check(options, Node.check(node, "an application").simulator.log, true);
    const start = toTime(options.start ?? 0);
    const stop = options.stop === undefined ? undefined : toTime(options.stop);
    this.node = node;
    this.simulator = node.simulator;
    this.name = options.name ?? `${node.name}/application${node.applications.length}`;
    if (stop !== undefined && stop < start) throw new RangeError(`${this.name}: stop is before start`);
    (node.applications as Application[]).push(this);
    this.simulator.shared(Launcher).add(node.id, () => {
      this.#switchAt(start, true);
      if (stop !== undefined) this.#switchAt(stop, false);
    });
  }

  /** True from its start until its stop. */
  get isRunning(): boolean {
    return this.#isRunning;
  }

  /** Called at the start time. */
  protected abstract onStart(): void;

  /** Called at the stop time. Cancel timers and close sockets here. */
  protected onStop(): void {}

  /** This application's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => this.simulator.randomStream(`${this.name}/${name}`));
    return this.#streams.get(purpose);
  }

  #switchAt(time: Time, running: boolean): void {
    const delay = nanoseconds(Math.max(0, time - this.simulator.now));
    this.simulator.scheduleWithContext(this.node.id, delay, () => {
      this.#isRunning = running;
      if (running) this.onStart();
      else this.onStop();
    });
  }
}
