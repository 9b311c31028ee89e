import {
  checkInteger,
  MAX_TIME,
  nanoseconds,
  OptionSet,
  type RandomStream,
  type Simulator,
  StreamSet,
  type Time,
  type TimeLike,
  Timer,
  toTime,
} from "@packetloom/core";
import { checkPort, TcpSocket, type TcpSocketOptions } from "@packetloom/internet";
import { Node } from "@packetloom/network";
import type { TransferLog } from "./transfer-log.js";
import { Transfers } from "./transfers.js";
import { warnOfTransfers } from "./warnings.js";

/** Options that every workload has. Those of TCP hold for both ends of each transfer. */
export interface WorkloadOptions extends Omit<TcpSocketOptions, "localPort" | "localAddress"> {
  /** The port that its receivers listen on. */
  readonly port: number;
  /** What results call it, and what its random streams are named after. By default `workload on port` and its port. */
  readonly name?: string | undefined;
  /** When it begins, since the simulation began. Default 0, or at once if that is past. */
  readonly start?: TimeLike | undefined;
  /** No transfer starts at or after this time. Those that are open go on. */
  readonly stop?: TimeLike | undefined;
  /** Transfers that start before this time load the network, but are not recorded. Default 0. */
  readonly warmUp?: TimeLike | undefined;
  /** The IP version. By default that of each receiver's first address, and 4 if it has both. */
  readonly ip?: 4 | 6 | undefined;
}

/** A transfer that is still to be made. */
export interface PlannedTransfer<End = Node> {
  /** In nanoseconds from the workload's start. */
  readonly start: Time;
  readonly from: End;
  readonly to: End;
  /** Of payload. */
  readonly bytes: number;
}

/** What a workload has done so far, as plain data. A result's `workloads` take it. */
export interface WorkloadStats {
  readonly name: string;
  /** The one that its receivers listen on. */
  readonly port: number;
  readonly transfers: TransferLog;
  /** For Poisson arrivals: the payload of the recorded transfers, as a share of what the nodes' first links carry in that time. */
  readonly offeredLoad?: number | undefined;
  /** True if the transfers that start together belong together, as in an incast. */
  readonly hasBursts?: boolean | undefined;
}

const { localPort: _port, localAddress: _address, ...TCP_KINDS } = TcpSocket.optionSet.kinds;

export const WORKLOAD_OPTION_KINDS = {
  ...TCP_KINDS,
  port: "other",
  name: "other",
  start: "time",
  stop: "end",
  warmUp: "time",
  ip: "other",
} as const;

const OPTIONS = new OptionSet<WorkloadOptions>("Workload", WORKLOAD_OPTION_KINDS);

/** Checks that `nodes` is a list of at least `least` different nodes. */
export function checkNodes(nodes: readonly Node[], what: string, least: number): readonly Node[] {
  if (!Array.isArray(nodes)) throw new TypeError(`${what} must be a list of nodes`);
  const distinct = [...new Set(nodes.map((node) => Node.check(node, what)))];
  if (distinct.length < least)
    throw new RangeError(`${what} needs at least ${least} different nodes, and has ${distinct.length}`);
  return distinct;
}

/**
 * Many TCP transfers between many nodes. It opens each when that falls due, and keeps one row of numbers for it.
 * Creating one installs it. A subclass says which transfer comes next.
 */
export abstract class Workload {
  /** The simulation that it belongs to. */
  readonly simulator: Simulator;
  /** What results call it, and what its random streams are named after. */
  readonly name: string;
  readonly #transfers: Transfers;
  readonly #streams: StreamSet;
  readonly #timer: Timer;
  readonly #start: Time;
  readonly #stop: Time;
  readonly #warmUp: Time;
  #due: PlannedTransfer | undefined;
  #isExhausted = false;
  #lastStart = 0;
  #opened = 0;

  /** @param receivers Every node that a transfer may go to. Each listens from now on. */
  constructor(receivers: readonly Node[], options: WorkloadOptions) {
    const nodes = checkNodes(receivers, "a workload's receivers", 1);
    const { simulator } = nodes[0] as Node;
    OPTIONS.check(options, simulator.log, true);
    const port = checkPort(options.port);
    const start = toTime(options.start ?? 0);
    this.simulator = simulator;
    this.name = options.name ?? `workload on port ${port}`;
    this.#start = Math.max(start, simulator.now) as Time;
    this.#stop = toTime(options.stop ?? MAX_TIME);
    this.#warmUp = toTime(options.warmUp ?? 0);
    if (this.#stop < start) throw new RangeError(`${this.name}: stop is before start`);
    this.#streams = new StreamSet((purpose) => simulator.randomStream(`${this.name}/${purpose}`));
    this.#transfers = new Transfers(nodes, options);
    this.#timer = new Timer(simulator, () => this.#wake());
    this.#timer.start(nanoseconds(this.#start - simulator.now));
    simulator.log.addCheck((sink) => warnOfTransfers(this.name, this.#transfers, this.#opened, sink));
  }

  /** Its transfers so far, without those of the warm-up. */
  getStats(): WorkloadStats {
    return { name: this.name, port: this.#transfers.port, transfers: this.#transfers.snapshot() };
  }

  /** The next transfer, which must not start before the last one; undefined if there are no more. It is first called at the start time. */
  protected abstract next(): PlannedTransfer | undefined;

  /** This workload's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    return this.#streams.get(purpose);
  }

  /** @internal The recorded transfers so far, and the nanoseconds in which they could start. */
  protected get recorded(): { readonly log: TransferLog; readonly duration: number } {
    const end = this.#isExhausted ? this.#lastStart : Math.min(this.#stop, this.simulator.now);
    return { log: this.#transfers.log, duration: end - Math.max(this.#start, this.#warmUp) };
  }

  /** @internal How many transfers it has started, with those of the warm-up. */
  protected get openedCount(): number {
    return this.#opened;
  }

  /** @internal */
  protected get transfers(): Transfers {
    return this.#transfers;
  }

  #wake(): void {
    const { now } = this.simulator;
    for (let due = this.#due ?? this.next(); due !== undefined; due = this.next()) {
      const time = this.#start + Math.round(due.start);
      if (time >= this.#stop) return;
      if (!(time >= now)) throw new RangeError(`${this.name}: transfers must come in order of start`);
      if (time > now) {
        this.#due = due;
        this.#timer.start(nanoseconds(time - now));
        return;
      }
      this.#opened++;
      this.#lastStart = now;
      this.#transfers.open(due.from, due.to, checkInteger("bytes", due.bytes, 1), now >= this.#warmUp);
    }
    this.#isExhausted = true;
  }
}
