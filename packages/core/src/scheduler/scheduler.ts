import { MAX_TIME, timeOverflow } from "../units/time.js";
import { doubled, EventHeap } from "./event-heap.js";

/** Anything that the simulator can wake. It lets a model take part in events with no closure for each. */
export interface Wakeable {
  /** Called at the time that was asked for. */
  wake(): void;
}

/** The context of an event that belongs to no node. */
export const NO_CONTEXT = -1;

/** The target of a suspended entry, and of a free ticket. */
const NOBODY: Wakeable = { wake(): void {} };
const FEWEST_WORTH_PURGING = 1024;

/** The clock and the pending events. A ticket names an entry for as long as it is in the heap. */
export class Scheduler {
  now = 0;
  /** The sequence number of the running event, or of the last one that ran at this time. */
  runningSequence = -1;
  nextSequence = 0;
  context = NO_CONTEXT;
  eventCount = 0;
  /** Events at or after this time do not run. */
  limit = Number.POSITIVE_INFINITY;

  /** By ticket, two times for a timer's own use. In its fields, each would be an object of its own. */
  timerTimes = new Float64Array(2 * 64);

  readonly #heap = new EventHeap();
  readonly #targets: Wakeable[] = [];
  #contexts = new Int32Array(64);
  /** For a suspended entry, the number with which it can be resumed. */
  #claims = new Float64Array(64);
  #lastClaim = 0;
  #suspendedCount = 0;
  #freeTickets = new Int32Array(64);
  #freeCount = 0;

  add(target: Wakeable, time: number, sequence: number, context: number): number {
    if (!(time >= this.now && time <= MAX_TIME)) throw this.unreachable(time);
    const ticket = this.#freeCount > 0 ? (this.#freeTickets[--this.#freeCount] as number) : this.#newTicket();
    this.#targets[ticket] = target;
    this.#contexts[ticket] = context;
    this.#heap.push(time, sequence, ticket);
    return ticket;
  }

  /** The error for an event at a time that the clock cannot come to. */
  unreachable(time: number): RangeError {
    if (time > MAX_TIME) return timeOverflow(`an event at ${time} ns`);
    return new RangeError(`cannot schedule an event at ${time} ns: it is ${this.now} ns already`);
  }

  /**
   * Leaves an entry in the heap, where it neither runs nor moves the clock, and lets go of its target.
   * Returns the claim with which it can be resumed.
   */
  suspend(ticket: number): number {
    const claim = ++this.#lastClaim;
    this.#targets[ticket] = NOBODY;
    this.#claims[ticket] = claim;
    if (++this.#suspendedCount > FEWEST_WORTH_PURGING && 2 * this.#suspendedCount > this.#heap.size) {
      this.#purge();
    }
    return claim;
  }

  /** Returns false if the entry has been thrown away meanwhile. */
  resume(ticket: number, claim: number, target: Wakeable): boolean {
    if (this.#claims[ticket] !== claim) return false;
    this.#claims[ticket] = 0;
    this.#suspendedCount--;
    this.#targets[ticket] = target;
    return true;
  }

  /** When the next event is due; infinity if there is none. */
  nextTime(): number {
    const heap = this.#heap;
    while (heap.settle()) {
      const ticket = heap.firstTicket;
      if (this.#targets[ticket] !== NOBODY) return heap.firstTime;
      heap.removeFirst();
      this.#discard(ticket);
    }
    return Number.POSITIVE_INFINITY;
  }

  /** Moves the clock on to a time that no pending event is before. */
  advanceTo(time: number): void {
    if (time <= this.now) return;
    this.now = time;
    this.runningSequence = -1;
  }

  leaveEvent(): void {
    this.context = NO_CONTEXT;
  }

  /** Runs up to `budget` events. Returns false once none is left before the limit and the `horizon`. */
  runEvents(budget: number, horizon: number = Number.POSITIVE_INFINITY): boolean {
    const heap = this.#heap;
    for (let left = budget; left > 0; left--) {
      if (!heap.settle()) return false;
      const time = heap.firstTime;
      if (time >= this.limit || time >= horizon) return false;
      const ticket = heap.firstTicket;
      heap.removeFirst();
      if (this.#targets[ticket] === NOBODY) {
        this.#discard(ticket);
        continue;
      }
      this.now = time;
      this.runningSequence = heap.firstSequence;
      this.context = this.#contexts[ticket] as number;
      this.eventCount++;
      this.#release(ticket).wake();
    }
    return true;
  }

  #newTicket(): number {
    const ticket = this.#targets.length;
    if (ticket === this.#contexts.length) {
      this.#contexts = doubled(this.#contexts);
      this.timerTimes = doubled(this.timerTimes);
      this.#claims = doubled(this.#claims);
      this.#freeTickets = doubled(this.#freeTickets);
    }
    return ticket;
  }

  #release(ticket: number): Wakeable {
    const target = this.#targets[ticket] as Wakeable;
    this.#targets[ticket] = NOBODY;
    this.#freeTickets[this.#freeCount++] = ticket;
    return target;
  }

  #discard(ticket: number): void {
    this.#claims[ticket] = 0;
    this.#suspendedCount--;
    this.#release(ticket);
  }

  #purge(): void {
    this.#heap.retain((ticket: number): boolean => {
      if (this.#targets[ticket] !== NOBODY) return true;
      this.#discard(ticket);
      return false;
    });
  }
}
