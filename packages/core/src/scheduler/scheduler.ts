import { MAX_TIME, timeOverflow } from "../units/time.js";
import { doubled, EventHeap } from "./event-heap.js";

/** Anything that the simulator can wake. It lets a model take part in events with no closure for each. */
export interface Wakeable {
  /** Called at the time that was asked for. */
  wake(): void;
}

/** A target whose entry can be suspended, and which must then hear when that entry is thrown away. */
export interface Suspendable extends Wakeable {
  entryDiscarded(): void;
}

/** The context of an event that belongs to no node. */
export const NO_CONTEXT = -1;

const NOBODY: Suspendable = { wake(): void {}, entryDiscarded(): void {} };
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
  #suspended = new Uint8Array(64);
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

  /** Leaves an entry in the heap, where it neither runs nor moves the clock. Its target is {@link Suspendable}. */
  suspend(ticket: number): void {
    this.#suspended[ticket] = 1;
    if (++this.#suspendedCount > FEWEST_WORTH_PURGING && 2 * this.#suspendedCount > this.#heap.size) {
      this.#purge();
    }
  }

  resume(ticket: number): void {
    this.#suspended[ticket] = 0;
    this.#suspendedCount--;
  }

  /** Gives up a live entry for good. */
  abandon(ticket: number): void {
    this.#targets[ticket] = NOBODY;
    this.suspend(ticket);
  }

  /** When the next event is due; infinity if there is none. */
  nextTime(): number {
    const heap = this.#heap;
    while (heap.settle()) {
      const ticket = heap.firstTicket;
      if (this.#suspended[ticket] === 0) return heap.firstTime;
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
      if (this.#suspended[ticket] === 1) {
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
      this.#suspended = doubled(this.#suspended);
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
    this.resume(ticket);
    (this.#release(ticket) as Suspendable).entryDiscarded();
  }

  #purge(): void {
    this.#heap.retain((ticket: number): boolean => {
      if (this.#suspended[ticket] === 0) return true;
      this.#discard(ticket);
      return false;
    });
  }
}
