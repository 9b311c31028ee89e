import type { Simulator } from "../simulator.js";
import { MAX_TIME, type Time, type TimeLike, toTime } from "../units/time.js";
import type { Scheduler } from "./scheduler.js";

/** A callback that waits for its time. */
export interface ScheduledEvent {
  /** True until it starts to run or is cancelled. */
  readonly isPending: boolean;
  /** When it will run, in nanoseconds; undefined unless it is pending. */
  readonly expiresAt: Time | undefined;
  /** Keeps it from running. Does nothing unless it is pending. */
  cancel(): void;
}

const NO_TICKET = -1;
/** The two times that the scheduler keeps for a timer: when it is to expire, and when its entry is due. */
const [DEADLINE, ENTRY] = [0, 1];

/**
 * A callback that can be started, moved and cancelled many times. Moving it later or cancelling it
 * only changes fields, so it suits timeouts that are renewed for each packet.
 */
export class Timer implements ScheduledEvent {
  readonly #scheduler: Scheduler;
  readonly #callback: () => void;
  readonly #fixedContext: number | undefined;
  #context = 0;
  #isPending = false;
  #sequence = 0;
  /** While it is cancelled, what gives it its entry back. */
  #claim = 0;
  #ticket = NO_TICKET;

  /** The callback runs with `context` as its node id, or else with that of the event that started the timer. */
  constructor(simulator: Simulator, callback: () => void, context?: number) {
    if (typeof callback !== "function") throw new TypeError("an event's callback must be a function");
    this.#scheduler = simulator.scheduler;
    this.#callback = callback;
    this.#fixedContext = context;
  }

  get isPending(): boolean {
    return this.#isPending;
  }

  get expiresAt(): Time | undefined {
    return this.#isPending ? (this.#deadline as Time) : undefined;
  }

  /** Makes it expire `delay` from now, in place of any earlier setting, and after events already due then. */
  start(delay: TimeLike): void {
    const scheduler = this.#scheduler;
    const deadline = scheduler.now + toTime(delay);
    if (deadline > MAX_TIME) throw scheduler.unreachable(deadline);
    this.#sequence = scheduler.nextSequence++;
    this.#context = this.#fixedContext ?? scheduler.context;
    const ticket = this.#ticket;
    if (!this.#isPending && (ticket === NO_TICKET || !scheduler.resume(ticket, this.#claim, this))) {
      this.#enter(deadline);
    } else if (deadline >= (scheduler.timerTimes[2 * ticket + ENTRY] as number)) {
      scheduler.timerTimes[2 * ticket + DEADLINE] = deadline;
    } else {
      scheduler.suspend(ticket);
      this.#enter(deadline);
    }
    this.#isPending = true;
  }

  cancel(): void {
    if (!this.#isPending) return;
    this.#isPending = false;
    this.#claim = this.#scheduler.suspend(this.#ticket);
  }

  /** @internal */
  wake(): void {
    if (this.#scheduler.runningSequence !== this.#sequence) {
      this.#enter(this.#deadline);
      return;
    }
    this.#ticket = NO_TICKET;
    this.#isPending = false;
    this.#callback.call(undefined);
  }

  get #deadline(): number {
    return this.#scheduler.timerTimes[2 * this.#ticket + DEADLINE] as number;
  }

  #enter(deadline: number): void {
    const scheduler = this.#scheduler;
    const ticket = scheduler.add(this, deadline, this.#sequence, this.#context);
    scheduler.timerTimes[2 * ticket + DEADLINE] = scheduler.timerTimes[2 * ticket + ENTRY] = deadline;
    this.#ticket = ticket;
  }
}
