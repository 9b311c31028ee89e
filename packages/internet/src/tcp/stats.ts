import type { TcpError } from "./state.js";

/** How one direction of a connection ended. It has `finished` once all of its data and its FIN are acknowledged. */
export type TcpOutcome = "open" | "finished" | "refused" | "reset" | "timed-out" | "no-route";

/** What one end of a connection has done as a sender. It stays current, and outlives the connection. */
export interface TcpStats {
  /** The segments that were sent again, SYNs included. */
  readonly retransmissions: number;
  /** How often the retransmission timer ran out, a SYN's included. */
  readonly timeouts: number;
  readonly outcome: TcpOutcome;
  /** Whether this end asked for the connection, and the handshake has not succeeded. */
  readonly isUnanswered: boolean;
  /** The bytes that the peer has acknowledged. */
  readonly acknowledgedBytes: number;
  /** Those of them that were acknowledged while a buffer, and not congestion, set the size of the window. */
  readonly bufferLimitedBytes: number;
  /** How long that was so, in nanoseconds. */
  readonly bufferLimitedTime: number;
}

const OUTCOMES: Readonly<Record<TcpError["code"], TcpOutcome>> = {
  refused: "refused",
  reset: "reset",
  aborted: "reset",
  timeout: "timed-out",
  "no-route": "no-route",
  "no-port": "refused",
};

/** {@link TcpStats} as the connection fills them in. */
export class Tally implements TcpStats {
  retransmissions = 0;
  timeouts = 0;
  outcome: TcpOutcome = "open";
  isUnanswered = false;
  acknowledgedBytes = 0;
  bufferLimitedBytes = 0;
  bufferLimitedTime = 0;

  fail({ code }: TcpError): void {
    if (this.outcome === "open") this.outcome = OUTCOMES[code];
  }
}
