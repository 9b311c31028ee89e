import { checkInteger, OptionSet, Ring } from "@packetloom/core";
import { NETWORK_DEFAULTS } from "../defaults.js";
import { heldFor } from "../held-warnings.js";
import { type CoDelOptions, CoDelQueue, type CoDelRules, coDelRules } from "./codel-queue.js";
import { QueueDisc, type QueueItem } from "./queue-disc.js";

/** Options of an {@link FqCoDelQueueDisc}. */
export interface FqCoDelOptions extends CoDelOptions {
  /** How many queues the flows are hashed into. Default 1,024. */
  readonly flows?: number | undefined;
  /** The bytes that a queue may send in its turn. By default the device's MTU. */
  readonly quantum?: number | undefined;
}

class FlowQueue extends CoDelQueue {
  credit = 0;
  isListed = false;
}

/** RFC 8290 §4.1: the search for the longest queue is paid for by dropping several packets from it. */
const MOST_DROPS_AT_ONCE = 64;

const OPTIONS = new OptionSet<FqCoDelOptions>("FqCoDelQueueDisc", {
  limit: "other",
  ecn: "other",
  target: "time",
  interval: "time",
  flows: "other",
  quantum: "other",
});

/** Flow queueing with CoDel (RFC 8290): flows take turns, and one that has just become active goes first. */
export class FqCoDelQueueDisc extends QueueDisc {
  readonly #rules: CoDelRules;
  readonly #flows: number;
  readonly #quantum: number | undefined;
  readonly #queues = new Map<number, FlowQueue>();
  readonly #newFlows = new Ring<FlowQueue>();
  readonly #oldFlows = new Ring<FlowQueue>();

  constructor(options: FqCoDelOptions = {}) {
    super(options);
    OPTIONS.check(options, heldFor(this), new.target !== FqCoDelQueueDisc);
    this.#rules = coDelRules(options, (item) => this.markOrDrop(item));
    this.#flows = checkInteger("flows", options.flows ?? NETWORK_DEFAULTS.coDel.flows, 1, 65536);
    this.#quantum = options.quantum === undefined ? undefined : checkInteger("quantum", options.quantum, 1);
  }

  /** @internal */
  override worksBehind(_packets: number, time: number): boolean {
    return time <= this.#rules.target;
  }

  protected override doEnqueue(item: QueueItem): void {
    const index = (item.packet.flowHash() >>> 0) % this.#flows;
    let queue = this.#queues.get(index);
    if (queue === undefined) {
      queue = new FlowQueue(this.#rules);
      this.#queues.set(index, queue);
    }
    queue.push(item);
    if (!queue.isListed) {
      queue.isListed = true;
      queue.credit = this.#quantum ?? this.device.mtu;
      this.#newFlows.push(queue);
    }
    while (this.isOverLimit) this.#shedLongest(queue);
  }

  protected override doDequeue(): QueueItem | undefined {
    const { mtu } = this.device;
    for (;;) {
      const list = this.#newFlows.length > 0 ? this.#newFlows : this.#oldFlows;
      const queue = list.peek();
      if (queue === undefined) return undefined;
      const hasCredit = queue.credit > 0;
      const item = hasCredit ? queue.dequeue(this.now, mtu) : undefined;
      if (item !== undefined) {
        queue.credit -= item.packet.size;
        return item;
      }
      list.shift();
      if (!hasCredit) queue.credit += this.#quantum ?? mtu;
      // §4.2: an emptied new queue passes through the old list, or a flow could stay new for ever and starve the rest.
      if (!hasCredit || list === this.#newFlows) this.#oldFlows.push(queue);
      else queue.isListed = false;
    }
  }

  #shedLongest(candidate: FlowQueue): void {
    let longest = candidate;
    for (const queue of this.#queues.values()) if (queue.bytes > longest.bytes) longest = queue;
    const half = longest.bytes / 2;
    let drops = 0;
    do this.drop(longest.shift() as QueueItem);
    while (++drops < MOST_DROPS_AT_ONCE && longest.bytes > half);
  }
}
