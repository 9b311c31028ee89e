import { type EventSource, microseconds, type Time, type WallClock } from "@packetloom/core";
import type { FrameSink, ReaderSettings } from "./frame-reader.js";
import { InlineReader } from "./inline-reader.js";
import { ThreadedReader } from "./threaded-reader.js";

/** A simulation's open inputs. */
export class Inputs {
  readonly all = new Set<Input>();

  /** Called after a write or a close, which another of them may be able to read now. */
  pollInline(): void {
    for (const input of this.all) input.pollInline();
  }
}

/** Reads one descriptor while its device is active: on a thread during a real-time run, and inline otherwise. */
export class Input implements EventSource {
  /** About what it takes to bring a frame to the descriptor, in code that has gone cold. */
  readonly leadTime: Time = microseconds(300);
  readonly #sink: FrameSink;
  readonly #settings: ReaderSettings;
  readonly #inline: InlineReader;
  readonly #inputs: Inputs;
  readonly #remove: () => void;
  #threaded: ThreadedReader | undefined;
  #isConnected = false;

  /** @param skipsBacklog Whether the frames that came before now are thrown away. */
  constructor(sink: FrameSink, settings: ReaderSettings, skipsBacklog: boolean) {
    const { simulator } = sink.node;
    this.#sink = sink;
    this.#settings = settings;
    this.#inline = new InlineReader(sink, settings);
    if (skipsBacklog) this.#inline.skip();
    this.#inputs = simulator.shared(Inputs);
    this.#inputs.all.add(this);
    this.#remove = simulator.addEventSource(this);
    this.pollInline();
  }

  connect(clock: WallClock): void {
    this.#threaded = new ThreadedReader(this.#sink, this.#settings, clock);
    this.#isConnected = true;
  }

  poll(isGoingToSleep: boolean): void {
    this.#sink.betweenEvents();
    this.#threaded?.reportRefusals();
    this.#threaded?.poll(isGoingToSleep);
  }

  disconnect(): void {
    this.#sink.betweenEvents();
    this.#threaded?.stop(false);
    this.#isConnected = false;
  }

  /** When a frame that is sent now is due, on the monotonic clock, in nanoseconds; 0 outside a real-time run. Events may run early. */
  get dueTime(): number {
    return this.#isConnected ? (this.#threaded?.onWallClock(this.#sink.node.simulator.now) ?? 0) : 0;
  }

  pollInline(): void {
    if (!this.#isConnected) this.#inline.poll();
  }

  close(): void {
    this.#threaded?.stop(true);
    this.#inline.stop();
    this.#inputs.all.delete(this);
    this.#remove();
  }
}
