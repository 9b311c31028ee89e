import { checkInteger, formatTime, OptionSet, type Simulator, type Time, toTime } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { readTransfers, type TransferFileOptions } from "./files/transfer-file.js";
import { counted } from "./warnings.js";
import { type PlannedTransfer, WORKLOAD_OPTION_KINDS, Workload, type WorkloadOptions } from "./workload.js";

/** Options of a {@link ReplayWorkload}. */
export interface ReplayWorkloadOptions extends WorkloadOptions {
  /** In any order, with the names of their nodes. Those with one start keep their order. */
  readonly transfers: readonly PlannedTransfer<string>[];
}

const OPTIONS = new OptionSet<ReplayWorkloadOptions>("ReplayWorkload", {
  ...WORKLOAD_OPTION_KINDS,
  transfers: "other",
});

/** Makes the TCP transfers of a list, each at its time. */
export class ReplayWorkload extends Workload {
  /** The largest file that {@link parse} reads, in bytes. */
  static readonly MOST_FILE_BYTES: number = 128 * 2 ** 20;

  readonly #nodes: ReadonlyMap<string, Node>;
  readonly #planned: readonly PlannedTransfer<string>[];
  #at = 0;

  constructor(simulator: Simulator, options: ReplayWorkloadOptions) {
    OPTIONS.check(options, simulator.log, new.target !== ReplayWorkload);
    const nodes = new Map(Node.all(simulator).map((node) => [node.name, node]));
    const receivers = new Set<Node>();
    if (!(options.transfers?.length > 0)) throw new RangeError("ReplayWorkload needs a list of transfers");
    for (const [at, { start, from, to, bytes }] of options.transfers.entries()) {
      try {
        if (toTime(start) !== start) throw new RangeError("start must be a number of nanoseconds");
        checkInteger("bytes", bytes, 1);
        for (const name of [from, to])
          if (!nodes.has(name)) throw new RangeError(`no node is named ${JSON.stringify(name)}`);
        if (from === to) throw new RangeError("it goes from a node to itself");
      } catch (error) {
        throw new RangeError(`transfers[${at}]: ${(error as Error).message}`);
      }
      receivers.add(nodes.get(to) as Node);
    }
    super([...receivers], options);
    this.#nodes = nodes;
    this.#planned = options.transfers.toSorted((a, b) => a.start - b.start);
    simulator.log.addCheck((sink) => {
      const { length } = this.#planned;
      const left = length - this.openedCount;
      if (left > 0)
        sink.warn(
          "transfers-not-started",
          `${this.name}: ${counted(left)} of ${counted(length)} transfers never started, and are in no figure, since the last is due ${formatTime(this.#planned.at(-1)?.start as Time, 6)} after the workload's start; give it and the run a later stop`,
        );
    });
  }

  /** Reads CSV with the columns start, from, to and bytes. Throws a RangeError that gives the line and the cause. */
  static parse(content: string | Uint8Array, options: TransferFileOptions = {}): PlannedTransfer<string>[] {
    return readTransfers(content, options, ReplayWorkload.MOST_FILE_BYTES);
  }

  protected override next(): PlannedTransfer | undefined {
    const planned = this.#planned[this.#at++];
    return (
      planned && {
        ...planned,
        from: this.#nodes.get(planned.from) as Node,
        to: this.#nodes.get(planned.to) as Node,
      }
    );
  }
}
