import {
  checkInteger,
  checkPositive,
  MAX_TIME,
  OptionSet,
  type RandomVariable,
  type Time,
  type TimeLike,
  toTime,
} from "@packetloom/core";
import type { Node } from "@packetloom/network";
import { checkSizes, drawSize } from "./sizes.js";
import {
  checkNodes,
  type PlannedTransfer,
  WORKLOAD_OPTION_KINDS,
  Workload,
  type WorkloadOptions,
  type WorkloadStats,
} from "./workload.js";

/** Options of an {@link IncastWorkload}. */
export interface IncastWorkloadOptions extends WorkloadOptions {
  /** What each sender sends in a burst, in bytes. A draw is rounded to whole bytes, and is 1 at least. */
  readonly sizes: number | RandomVariable;
  /** How many of the senders take part in a burst, chosen at random each time. By default all do, but the receiver. */
  readonly fanIn?: number | undefined;
  /** The time from one burst to the next. Without it there is one burst. */
  readonly interval?: TimeLike | undefined;
  /** How many bursts there are, with an `interval`. By default there is no limit. */
  readonly count?: number | undefined;
}

const OPTIONS = new OptionSet<IncastWorkloadOptions>("IncastWorkload", {
  ...WORKLOAD_OPTION_KINDS,
  sizes: "other",
  fanIn: "other",
  interval: "time",
  count: "other",
});

/** Has many nodes start a TCP transfer to one receiver at the same moment, as servers do that answer one query. */
export class IncastWorkload extends Workload {
  readonly #planned: Iterator<PlannedTransfer, undefined>;

  /**
   * @param from The senders.
   * @param to The receiver. With several, each burst goes to a random one.
   */
  constructor(from: readonly Node[], to: Node | readonly Node[], options: IncastWorkloadOptions) {
    const senders = checkNodes(from, "IncastWorkload", 1);
    const receivers = checkNodes([to].flat(), "IncastWorkload", 1);
    OPTIONS.check(options, (senders[0] as Node).simulator.log, new.target !== IncastWorkload);
    const all = new Set(senders);
    const most = senders.length - Number(receivers.some((node) => all.has(node)));
    if (most === 0) throw new RangeError("an incast needs a sender besides its receiver");
    const fanIn = options.fanIn === undefined ? undefined : checkInteger("fanIn", options.fanIn, 1, most);
    const sizes = checkSizes(options.sizes);
    const isRepeated = options.interval !== undefined;
    const interval = isRepeated ? checkPositive("interval", toTime(options.interval)) : 0;
    const count = checkInteger("count", options.count ?? (isRepeated ? Number.MAX_SAFE_INTEGER : 1), 1);
    if (count > 1 && !isRepeated) throw new RangeError("count needs an interval between the bursts");
    super(receivers, options);
    this.#planned = this.#bursts(senders, receivers, { sizes, fanIn, interval, count });
  }

  override getStats(): WorkloadStats {
    return { ...super.getStats(), hasBursts: true };
  }

  protected override next(): PlannedTransfer | undefined {
    return this.#planned.next().value;
  }

  *#bursts(
    senders: readonly Node[],
    receivers: readonly Node[],
    plan: Pick<IncastWorkloadOptions, "sizes" | "fanIn"> & Record<"interval" | "count", number>,
  ): Generator<PlannedTransfer, undefined> {
    const below = (count: number): number => Math.floor(this.openStream("pairs").next() * count);
    for (let burst = 0; burst < plan.count; burst++) {
      const start = Math.min(burst * plan.interval, MAX_TIME) as Time;
      const to = receivers[below(receivers.length)] as Node;
      const others = senders.filter((node) => node !== to);
      for (let at = 0; at < (plan.fanIn ?? others.length); at++) {
        // The first steps of Fisher and Yates's shuffle.
        const chosen = plan.fanIn === undefined ? at : at + below(others.length - at);
        const from = others[chosen] as Node;
        others[chosen] = others[at] as Node;
        yield { start, from, to, bytes: drawSize(plan.sizes, this.openStream("sizes")) };
      }
    }
  }
}
