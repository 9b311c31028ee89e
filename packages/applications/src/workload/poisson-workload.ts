import {
  checkInteger,
  checkPositive,
  MAX_TIME,
  OptionSet,
  type RandomVariable,
  type Time,
  type WarningSink,
} from "@packetloom/core";
import type { Node } from "@packetloom/network";
import { busiestLink } from "./overload.js";
import { checkSizes, drawSize, meanTransferSize } from "./sizes.js";
import { counted } from "./warnings.js";
import {
  checkNodes,
  type PlannedTransfer,
  WORKLOAD_OPTION_KINDS,
  Workload,
  type WorkloadOptions,
  type WorkloadStats,
} from "./workload.js";

/** Options of a {@link PoissonWorkload}. */
export interface PoissonWorkloadOptions extends WorkloadOptions {
  /** The payload that each node offers, as a share of the rate of its first link. */
  readonly load: number;
  /** The payload of a transfer, in bytes. A draw is rounded to whole bytes, and is 1 at least. */
  readonly sizes: number | RandomVariable;
  /** The mean of `sizes`, in bytes. Only a random variable of your own needs it. */
  readonly meanSize?: number | undefined;
  /** How many transfers it starts, those of the warm-up included. By default there is no limit. */
  readonly count?: number | undefined;
}

const OPTIONS = new OptionSet<PoissonWorkloadOptions>("PoissonWorkload", {
  ...WORKLOAD_OPTION_KINDS,
  load: "other",
  sizes: "other",
  meanSize: "other",
  count: "other",
});

/** With fewer, the 99th percentile is just the largest value. */
const FEWEST_TRANSFERS = 100;
/** A load that is off by more than this share is another experiment. */
const NOTABLE_DIFFERENCE = 0.2;

function rateOf({ name, devices }: Node): number {
  const rate = devices[0]?.rate;
  if (rate === undefined)
    throw new RangeError(`node "${name}" needs a first link with a rate, of which its load is a share`);
  return rate;
}

function rounded(value: number): number {
  return Number(value.toPrecision(2));
}

/** Starts TCP transfers at Poisson times between random pairs of different nodes, so that each node offers a stated load. */
export class PoissonWorkload extends Workload {
  /** The mean rate of its arrivals, over all nodes. */
  readonly transfersPerSecond: number;
  readonly #nodes: readonly Node[];
  /** For each node, the sum of its rate and those before it, in bits per second. */
  readonly #ratesUpTo: readonly number[];
  readonly #totalRate: number;
  readonly #load: number;
  readonly #sizes: number | RandomVariable;
  readonly #meanSize: number;
  #left: number;
  /** In nanoseconds from the start, and not rounded, so that short gaps keep their mean. */
  #time = 0;

  /** @param among The nodes that send and receive. They need their links and addresses first. */
  constructor(among: readonly Node[], options: PoissonWorkloadOptions) {
    const nodes = checkNodes(among, "PoissonWorkload", 2);
    OPTIONS.check(options, (nodes[0] as Node).simulator.log, new.target !== PoissonWorkload);
    const load = checkPositive("load", options.load);
    const sizes = checkSizes(options.sizes);
    const meanSize = checkPositive("meanSize", options.meanSize ?? meanTransferSize(sizes));
    const count = checkInteger("count", options.count ?? Number.MAX_SAFE_INTEGER, 1);
    const ratesUpTo: number[] = [];
    for (const node of nodes) ratesUpTo.push((ratesUpTo.at(-1) ?? 0) + rateOf(node));
    super(nodes, options);
    this.#nodes = nodes;
    this.#ratesUpTo = ratesUpTo;
    this.#totalRate = ratesUpTo.at(-1) as number;
    this.#load = load;
    this.#sizes = sizes;
    this.#meanSize = meanSize;
    this.#left = count;
    this.transfersPerSecond = (load * this.#totalRate) / (8 * meanSize);
    this.simulator.log.addCheck((sink) => this.#warnOfChance(sink));
  }

  override getStats(): WorkloadStats {
    const offeredLoad = this.#offeredLoad();
    return { ...super.getStats(), ...(offeredLoad !== undefined && { offeredLoad }) };
  }

  // Times, pairs and sizes have a stream each, so that another load makes the same transfers at other times.
  protected override next(): PlannedTransfer | undefined {
    if (this.#time === 0) this.#warnOfOverload();
    if (this.#left-- <= 0) return undefined;
    this.#time -= (1e9 * Math.log(this.openStream("times").next())) / this.transfersPerSecond;
    const pairs = this.openStream("pairs");
    const sender = this.#nodeAt(pairs.next() * this.#totalRate);
    const other = Math.floor(pairs.next() * (this.#nodes.length - 1));
    return {
      start: Math.min(Math.round(this.#time), MAX_TIME) as Time,
      from: this.#nodes[sender] as Node,
      to: this.#nodes[other < sender ? other : other + 1] as Node,
      bytes: drawSize(this.#sizes, this.openStream("sizes")),
    };
  }

  /** The position of the node in whose share of the total rate `point` lies. */
  #nodeAt(point: number): number {
    let [low, high] = [0, this.#nodes.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#ratesUpTo[middle] as number) <= point) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #offeredLoad(): number | undefined {
    const { log, duration } = this.recorded;
    const bytes = log.bytes.reduce((sum, size) => sum + size, 0);
    return duration > 0 ? (8e9 * bytes) / duration / this.#totalRate : undefined;
  }

  #warnOfOverload(): void {
    const members = this.#nodes.flatMap((node, at) => {
      const rate = (this.#ratesUpTo[at] as number) - (this.#ratesUpTo[at - 1] ?? 0);
      const target = this.transfers.targetAt(node);
      return target
        ? { ...target, node, transfersPerSecond: (this.transfersPerSecond * rate) / this.#totalRate }
        : [];
    });
    const [first, second] = members;
    const busiest = first && second && busiestLink(members, this.#meanSize, first.shape);
    if (!busiest || busiest.share < 1) return;
    const { device, share } = busiest;
    const peer = device.isPointToPoint && device.channel?.devices.find((other) => other !== device);
    const link = `from ${JSON.stringify(device.node.name)}${peer ? ` to ${JSON.stringify(peer.node.name)}` : ""}`;
    this.simulator.log.warn(
      "overloaded",
      `${this.name}: a load of ${this.#load} asks the link ${link} for ${counted(Math.round(100 * share))}% of its rate, headers included, so transfers pile up, and take longer the longer the run is; keep the load under ${rounded(this.#load / share)}, or give it more capacity, as ecmp does where there are equal paths`,
    );
  }

  #warnOfChance(sink: WarningSink): void {
    const { length } = this.recorded.log.start;
    const offered = this.#offeredLoad();
    if (length === 0) return;
    if (length < FEWEST_TRANSFERS)
      sink.warn(
        "few-transfers",
        `${this.name}: ${length} transfers are too few for a 99th percentile, which needs ${FEWEST_TRANSFERS}, and leave the other figures to chance; let it run longer`,
      );
    else if (offered !== undefined && Math.abs(offered / this.#load - 1) > NOTABLE_DIFFERENCE)
      sink.warn(
        "load-differs",
        `${this.name}: its ${counted(length)} transfers came to a load of ${rounded(offered)} and not ${this.#load}, since rare large sizes make up much of the mean; let it run longer, or bound the sizes`,
      );
  }
}
