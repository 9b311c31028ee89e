/** The states of RFC 9293 §3.3.2. LISTEN belongs to a `TcpListener`. */
export type TcpState =
  | "closed"
  | "syn-sent"
  | "syn-received"
  | "established"
  | "fin-wait-1"
  | "fin-wait-2"
  | "close-wait"
  | "closing"
  | "last-ack"
  | "time-wait";

const MESSAGES = {
  refused: "the connection was refused",
  reset: "the connection was reset by the peer",
  timeout: "the peer stopped answering",
  "no-route": "there is no route to the peer",
  "no-port": "no local port is free",
  aborted: "the connection was aborted",
} as const;

/** Why a connection ended without closing properly. */
export class TcpError extends Error {
  override readonly name = "TcpError";
  readonly code: keyof typeof MESSAGES;

  constructor(code: TcpError["code"]) {
    super(MESSAGES[code]);
    this.code = code;
  }
}
