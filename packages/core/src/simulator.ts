import { doubtNumber, OptionSet } from "./option-set.js";
import { checkInteger } from "./options.js";
import {
  openStream,
  type RandomSettings,
  resolveRandomSettings,
  type StreamId,
} from "./random/open-stream.js";
import type { RandomStream } from "./random/random-stream.js";
import type { EventSource } from "./realtime/event-source.js";
import { LagMeter, type LagStats, type RealtimeOptions } from "./realtime/lag.js";
import { Pacer } from "./realtime/pacer.js";
import { NO_CONTEXT, Scheduler, type Wakeable } from "./scheduler/scheduler.js";
import { type ScheduledEvent, Timer } from "./scheduler/timer.js";
import { yieldToEventLoop } from "./scheduler/yield.js";
import { MAX_TIME, nanoseconds, type Time, type TimeLike, toTime } from "./units/time.js";
import { WarningLog } from "./warnings.js";

/** Options of a {@link Simulator}. Defaults: seed 1, run 1, `"seedrandom"`. */
export type SimulatorOptions = { readonly [Key in keyof RandomSettings]?: RandomSettings[Key] | undefined };

/** Options of {@link Simulator.run}. */
export interface RunOptions {
  /** Ends this run at the given time since the simulation began. An event due exactly then does not run. */
  readonly until?: TimeLike;
}

/** How far a run has come. */
export interface RunProgress {
  /** Simulated time, in nanoseconds. */
  readonly now: Time;
  /** The scheduler's events so far, over all runs. */
  readonly eventCount: number;
}

/** Options of {@link Simulator.runAsync}. */
export interface AsyncRunOptions extends RunOptions {
  /** Ends the run between two events. The simulation stays whole, and can run on. */
  readonly signal?: AbortSignal;
  /** Called each time the run yields, about 50 times a second of wall-clock time. */
  readonly onProgress?: (progress: RunProgress) => void;
  /**
   * Keeps pace with the wall clock, from the moment of the call. Time still stands still inside an event.
   * While there is an event source, the run goes on until it is stopped, even with no events.
   */
  readonly realtime?: boolean | RealtimeOptions | undefined;
}

/** Why a run ended: it was stopped, no event was left, or its signal was aborted. */
export type RunOutcome = "stopped" | "idle" | "aborted";

const EVENTS_PER_BATCH = 512;
const MILLISECONDS_PER_SLICE = 20;
const NEVER = Number.POSITIVE_INFINITY;
/** No model has reason to start one named stream so often. */
const SUSPECT_OPENINGS = 100;
/** In nanoseconds. */
const LONG_WITHOUT_STOP = 1000e9;

const OPTIONS = new OptionSet<SimulatorOptions>("Simulator", { seed: "other", run: "other", rng: "other" });
const RUN_OPTIONS = new OptionSet<RunOptions>("run", { until: "end" });
const ASYNC_RUN_OPTIONS = new OptionSet<AsyncRunOptions>("runAsync", {
  until: "end",
  signal: "other",
  onProgress: "other",
  realtime: "other",
});

/**
 * One simulation: its clock, events and random numbers. Two simulators share nothing.
 * Events run by time, and then in the order in which they were scheduled.
 */
export class Simulator {
  /** What the random numbers are made from. */
  readonly random: RandomSettings;
  /** Takes what may make the figures mislead. A flow monitor's result has all that it holds. */
  readonly log: WarningLog = new WarningLog((message) => this.onWarning?.(message));
  /** Called with the first warning of each kind. By default it writes to `console.warn`. */
  onWarning: ((message: string) => void) | undefined = (message) => console.warn(`warning: ${message}`);
  /** @internal */
  readonly scheduler: Scheduler = new Scheduler();

  readonly #shared = new Map<unknown, unknown>();
  readonly #beforeRun: (() => void)[] = [];
  readonly #sources = new Set<EventSource>();
  readonly #lagMeter = new LagMeter(this.log);
  readonly #streamOpenings = new Map<string, number>();
  #pacer: Pacer | undefined;
  #stopTimes: number[] = [];
  #isHalted = false;
  #isRunning = false;
  #hasRun = false;
  #hasPromises = false;
  #expectsStop = false;
  #nextPacketUid = 0;

  constructor(options: SimulatorOptions = {}) {
    OPTIONS.check(options, this.log, new.target !== Simulator);
    this.random = resolveRandomSettings(options);
  }

  /** The simulated time, in nanoseconds. */
  get now(): Time {
    return this.scheduler.now as Time;
  }

  /** The id of the node on which the running event happens, if any. Events inherit it from their scheduler. */
  get context(): number | undefined {
    const { context } = this.scheduler;
    return context === NO_CONTEXT ? undefined : context;
  }

  /** Whether a run is under way. */
  get isRunning(): boolean {
    return this.#isRunning;
  }

  /** Whether a run is under way that keeps pace with the wall clock. */
  get isRealtime(): boolean {
    return this.#pacer !== undefined;
  }

  /** How far its events have been behind the wall clock; undefined unless some have run in real time. */
  get lag(): LagStats | undefined {
    return this.#lagMeter.stats;
  }

  /** Runs `callback` after `delay`. */
  schedule(delay: TimeLike, callback: () => void): ScheduledEvent {
    // Later, small numbers are the results of arithmetic on times.
    if (!this.#hasRun) doubtNumber("schedule", "its time", delay, "time", this.log);
    const timer = new Timer(this, callback);
    timer.start(delay);
    return timer;
  }

  /** Runs `callback` at `time` since the simulation began, which must not be in the past. */
  scheduleAt(time: TimeLike, callback: () => void): ScheduledEvent {
    const delay = nanoseconds(this.#notPast(time) - this.now);
    return this.schedule(typeof time === "string" && !this.#hasRun ? time : delay, callback);
  }

  /** Runs `callback` after `delay`, on the node whose id is `context`. */
  scheduleWithContext(context: number, delay: TimeLike, callback: () => void): ScheduledEvent {
    const timer = new Timer(this, callback, checkInteger("context", context, 0, 2 ** 31 - 1));
    timer.start(delay);
    return timer;
  }

  /**
   * Ends a run after `delay`, before the events due then. With no delay, ends the current run
   * once the running event returns. Pending events are kept, and a later run goes on with them.
   */
  stop(delay?: TimeLike): void {
    if (delay === undefined) {
      this.#isHalted = this.#isRunning;
      this.scheduler.limit = -NEVER;
      return;
    }
    const time = nanoseconds(this.now + toTime(delay));
    if (!this.#hasRun) doubtNumber("stop", "its delay", delay, "end", this.log);
    this.#stopTimes.push(time);
    this.scheduler.limit = Math.min(this.scheduler.limit, time);
  }

  /** Runs events as fast as possible, until a stop or until none is left. */
  run(options: RunOptions = {}): RunOutcome {
    RUN_OPTIONS.check(options, this.log);
    const until = this.#claimRun(options);
    try {
      this.#prepare(until);
      while (this.scheduler.runEvents(EVENTS_PER_BATCH));
      if (this.#hasPromises)
        throw new Error("this simulation has async code, so it needs runAsync in place of run");
      return this.#conclude();
    } finally {
      this.#leaveRun();
    }
  }

  /** Like {@link run}, with the same results, but lets the host's timers, signals and I/O work meanwhile. */
  async runAsync(options: AsyncRunOptions = {}): Promise<RunOutcome> {
    ASYNC_RUN_OPTIONS.check(options, this.log);
    const { scheduler } = this;
    const until = this.#claimRun(options);
    try {
      this.#prepare(until);
      if (options.realtime) return (await this.#keepPace(options, until)) ? this.#conclude() : "aborted";
      while (!options.signal?.aborted) {
        const sliceEnd = performance.now() + MILLISECONDS_PER_SLICE;
        do {
          if (scheduler.runEvents(EVENTS_PER_BATCH)) continue;
          if (!this.#hasPromises) return this.#conclude();
          await this.#settlePromises(until);
        } while (performance.now() < sliceEnd);
        scheduler.leaveEvent();
        options.onProgress?.({ now: this.now, eventCount: scheduler.eventCount });
        await yieldToEventLoop();
      }
      return "aborted";
    } finally {
      this.#leaveRun();
    }
  }

  /**
   * For code outside the simulation, such as a Node timer or socket: runs `callback` as an event as soon as it can.
   * In a real-time run that is at the present time on the wall clock, and it ends any sleep.
   */
  inject(callback: () => void): void {
    this.scheduleAt(Math.max(this.#pacer?.now ?? 0, this.now) as Time, callback);
    this.#pacer?.wake();
  }

  /**
   * For a model that resolves a promise: lets all that waits on promises go on at this simulated time, before
   * the next event. Only {@link runAsync} can do so.
   */
  yieldToPromises(): void {
    this.#hasPromises = true;
    // This leaves the event loop as a stop does, so that other simulations pay for no check.
    this.scheduler.limit = -NEVER;
  }

  /**
   * For a model that never runs out of events. If a run has no end by 1,000 simulated seconds from now, the user is warned.
   * @param cause What goes on for ever, such as `"beacons"`.
   */
  expectStop(cause: string): void {
    if (this.#expectsStop) return;
    this.#expectsStop = true;
    this.scheduleAt(nanoseconds(Math.min(MAX_TIME, this.now + LONG_WITHOUT_STOP)), () => {
      if (this.scheduler.limit === NEVER && !this.isRealtime)
        this.onWarning?.(
          `this run has no end, since ${cause} never stop; write simulator.run({ until: "60s" })`,
        );
    });
  }

  /** Has real-time runs poll `source`. Returns a function that removes it. */
  addEventSource(source: EventSource): () => void {
    this.#sources.add(source);
    if (this.#pacer) source.connect(this.#pacer);
    this.#pacer?.wake();
    return (): void => {
      if (this.#sources.delete(source) && this.#pacer) source.disconnect();
    };
  }

  /** Calls `callback` once, as the next run begins; at once if a run is under way. */
  beforeRun(callback: () => void): void {
    if (this.#isRunning) callback();
    else this.#beforeRun.push(callback);
  }

  /**
   * Opens a random stream at its beginning. Its numbers depend on the seed, the run and `id` alone,
   * so opening others does not change them. With `"mrg32k3a"`, a number gives ns-3's stream of that number.
   */
  randomStream(id: StreamId): RandomStream {
    if (typeof id === "string") this.#countOpening(id);
    return openStream(this.random, id);
  }

  /** This simulation's one instance of `type`, made on first use. It does the job of a global. */
  shared<T>(type: new (simulator: Simulator) => T): T {
    if (!this.#shared.has(type)) this.#shared.set(type, new type(this));
    return this.#shared.get(type) as T;
  }

  /** Takes the next packet uid, counting from 0. */
  allocatePacketUid(): number {
    return this.#nextPacketUid++;
  }

  /**
   * Takes a place in the order of simultaneous events, for {@link wakeAt}. A model may reserve a
   * place now and use it later or never, so that an event that nobody needs costs nothing.
   */
  reserveSequence(): number {
    return this.scheduler.nextSequence++;
  }

  /**
   * Wakes `target` at `time` (nanoseconds), in the reserved place `sequence`, on the node whose id is
   * `context`. This is the way in for hot paths: it allocates nothing, and cannot be cancelled.
   */
  wakeAt(target: Wakeable, time: Time, sequence: number, context: number = NO_CONTEXT): void {
    this.scheduler.add(target, time, sequence, context);
  }

  /** Whether an event at `time` (nanoseconds) in the place `sequence` would have started by now. */
  hasReached(time: Time, sequence: number): boolean {
    const { now, runningSequence } = this.scheduler;
    return time < now || (time === now && sequence <= runningSequence);
  }

  #countOpening(name: string): void {
    const count = (this.#streamOpenings.get(name) ?? 0) + 1;
    this.#streamOpenings.set(name, count);
    if (count === SUSPECT_OPENINGS)
      this.log.warn(
        "stream-restarted",
        `the random stream ${JSON.stringify(name)} was opened ${count} times, and gave the same numbers each time; open it once and keep it, or use the model's openStream`,
      );
  }

  async #settlePromises(until: number): Promise<void> {
    // A turn of the host's event loop comes only when no promise has anything left to do.
    await yieldToEventLoop();
    this.#hasPromises = false;
    if (!this.#isHalted) this.#prepare(until);
  }

  async #keepPace({ realtime, signal, onProgress }: AsyncRunOptions, until: number): Promise<boolean> {
    const noteLag = this.#lagMeter.watch(typeof realtime === "object" ? realtime : {});
    const tick = (): void => onProgress?.({ now: this.now, eventCount: this.scheduler.eventCount });
    this.#pacer = new Pacer(this.scheduler, { sources: this.#sources, signal, noteLag, tick });
    try {
      for (const source of this.#sources) source.connect(this.#pacer);
      while (await this.#pacer.run()) {
        if (!this.#hasPromises) return true;
        await this.#settlePromises(until);
      }
      return false;
    } finally {
      this.#pacer = undefined;
      for (const source of this.#sources) source.disconnect();
    }
  }

  #notPast(time: TimeLike): Time {
    const checked = toTime(time);
    if (checked < this.now)
      throw new RangeError(`${checked} ns is in the past: it is ${this.now} ns already`);
    return checked;
  }

  #claimRun({ until }: RunOptions): number {
    if (this.#isRunning) throw new Error("the simulator is already running");
    const limit = until === undefined ? NEVER : this.#notPast(until);
    this.#isRunning = true;
    this.#hasRun = true;
    return limit;
  }

  #prepare(until: number): void {
    this.scheduler.limit = this.#stopTimes.reduce((first, time) => Math.min(first, time), until);
    if (this.#hasPromises) this.scheduler.limit = -NEVER;
    for (const callback of this.#beforeRun.splice(0)) callback();
  }

  #conclude(): RunOutcome {
    const { scheduler } = this;
    if (this.#isHalted) return "stopped";
    if (scheduler.limit === NEVER) return "idle";
    scheduler.advanceTo(scheduler.limit);
    this.#stopTimes = this.#stopTimes.filter((time) => time > scheduler.now);
    return "stopped";
  }

  #leaveRun(): void {
    this.#isRunning = false;
    this.#isHalted = false;
    this.scheduler.leaveEvent();
  }
}
