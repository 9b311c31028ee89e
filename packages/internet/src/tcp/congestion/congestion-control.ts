import { type RandomStream, type Simulator, StreamSet, type Time } from "@packetloom/core";

/** What the sender is doing about congestion: nothing, a reduction for an ECN mark, fast recovery, or recovery from a timeout. */
export type CongestionPhase = "open" | "reducing" | "recovery" | "loss";

/** How the sender learned of congestion. */
export type CongestionSignal = "loss" | "ecn" | "timeout";

/** A sender as its congestion control sees it. Sizes are in bytes, and times in nanoseconds. */
export interface CongestionState {
  /** The congestion window. */
  cwnd: number;
  /** The slow-start threshold. */
  ssthresh: number;
  /** In bits per second. While it is 0, the connection's `pacing` option decides. */
  pacingRate: number;
  readonly mss: number;
  readonly now: Time;
  readonly phase: CongestionPhase;
  /** Sent, and neither acknowledged nor known to have left the network. */
  readonly bytesInFlight: number;
  /** Sent and not cumulatively acknowledged, but at most the window: RFC 5681's FlightSize. */
  readonly flightSize: number;
  /** All that has been acknowledged so far, selectively or not. */
  readonly delivered: number;
  /** Whether the connection has the option `wholeSegments`. The stack always gives it. */
  readonly countsWholeSegments?: boolean;
  /** 0 before the first measurement. */
  readonly smoothedRtt: number;
  /** This connection's random stream. Each call gives the same one, which goes on from its last draw. */
  openStream(): RandomStream;
  /** Marks the delivery rates of the next round trip as lower than the path could give. */
  markAppLimited(): void;
}

/** What one ACK told the sender. The object is reused, so keep none. */
export interface AckSample {
  /** The bytes by which the cumulative ACK moved on. */
  readonly ackedBytes: number;
  /** The bytes newly known to have arrived, selectively or not. */
  readonly deliveredBytes: number;
  /** The bytes newly taken as lost. */
  readonly lostBytes: number;
  /** The bytes in flight before this ACK. */
  readonly priorInFlight: number;
  /** The round trip of the first segment that it newly covers, in nanoseconds; negative if that is ambiguous. */
  readonly rtt: number;
  /** The same for the last segment that it newly covers, which no delayed ACK has kept waiting. The stack always gives it. */
  readonly latestRtt?: number;
  /** The bytes that have arrived since that last segment was sent. The stack always gives it. */
  readonly sampledBytes?: number;
  /** The rate of delivery over the last round trip, in bits per second; 0 if unknown. */
  readonly deliveryRate: number;
  /** Whether the sender lacked data while that rate was measured. */
  readonly isAppLimited: boolean;
  /** Whether the congestion window held the sender back in this round trip. */
  readonly isCwndLimited: boolean;
  /** Whether it is the first ACK of a new round trip. */
  readonly isRoundStart: boolean;
  /** Whether it echoes an ECN mark. */
  readonly isMarked: boolean;
}

/** Decides one connection's congestion window. Pass a function that makes one as the `congestion` option. */
export abstract class CongestionControl {
  /** @internal What its random streams are named after. */
  streamOwner: { readonly name: string; readonly node: { readonly simulator: Simulator } } | undefined;
  #streams: StreamSet | undefined;

  /** Override with true to set the window in every phase, from {@link observe}. The sender then only resets it on a timeout. */
  get ownsWindow(): boolean {
    return false;
  }

  /** Override with true to ask for ECN, and to have the receiving end echo exactly the marked segments, as DCTCP needs. */
  get countsMarks(): boolean {
    return false;
  }

  /** Called once the connection is open. */
  start(_state: CongestionState): void {}

  /** Called with every ACK, in every phase. */
  observe(_state: CongestionState, _ack: AckSample): void {}

  /** Raises `state.cwnd`. Called after {@link observe} if the ACK covers new data, the window is in use, and it is not being reduced. */
  abstract grow(state: CongestionState, ack: AckSample): void;

  /** Returns the new slow-start threshold, in bytes. Called at most once for each window of data. */
  abstract reduce(state: CongestionState, signal: CongestionSignal): number;

  /** Called if the last reduction proves needless, once the sender has restored the window and the threshold. Only with the option `undo` or `frto`. */
  undoReduction(_state: CongestionState): void {}

  /** Called before new data is sent on a connection that had run out of data, and has none in flight. */
  restartFromIdle(_state: CongestionState): void {}

  /** This connection's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#streams ??= new StreamSet((name) => {
      const owner = this.streamOwner;
      if (owner === undefined)
        throw new Error(`${this.constructor.name} can draw only once it has a connection`);
      return owner.node.simulator.randomStream(`${owner.name}/${name}`);
    });
    return this.#streams.get(purpose);
  }

  /** Slow start, counting bytes (RFC 3465). Returns the part of `ackedBytes` that the threshold left unused. */
  protected slowStart(state: CongestionState, ackedBytes: number): number {
    if (state.cwnd >= state.ssthresh) return ackedBytes;
    // RFC 9406 §4.3: one ACK may release at most eight segments more than it covers.
    const counted = Math.min(ackedBytes, 8 * state.mss);
    const growth = Math.min(counted, state.ssthresh - state.cwnd);
    state.cwnd += growth;
    return counted - growth;
  }
}
