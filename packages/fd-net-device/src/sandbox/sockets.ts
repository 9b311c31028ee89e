import { readFileSync } from "node:fs";

/** A socket that waits for others. */
export interface Listener {
  readonly protocol: "tcp" | "udp";
  readonly port: number;
  /** Whether it is bound to a loopback address, where no other node can reach it. */
  readonly isOnLoopback: boolean;
}

// TCP's states as /proc/net numbers them. A UDP socket with no peer is "closed".
const [FIN_WAIT_1, CLOSED, LAST_ACK, LISTEN, CLOSING] = ["04", "07", "09", "0A", "0B"];

/** The fields of each socket in the network of a process, in both IP versions. */
function rowsOf(pid: number, protocol: "tcp" | "udp"): string[][] {
  return ["", "6"].flatMap((version) => {
    try {
      const lines = readFileSync(`/proc/${pid}/net/${protocol}${version}`, "utf8").trim().split("\n");
      return lines.slice(1).map((line) => line.trim().split(/\s+/));
    } catch {
      // The kernel has no IPv6, or the namespace has gone.
      return [];
    }
  });
}

/** The addresses are little-endian 32-bit words: 127.x.x.x, the same mapped into IPv6, and ::1. */
const LOOPBACK = /^((0{16}FFFF0000)?.{6}7F|0{24}01000000):/;

export function listenersOf(pid: number): Listener[] {
  return (["tcp", "udp"] as const).flatMap((protocol) =>
    rowsOf(pid, protocol)
      .filter(([, , , state]) => state === (protocol === "tcp" ? LISTEN : CLOSED))
      .map(([, local = ""]) => ({
        protocol,
        port: Number.parseInt(local.slice(-4), 16),
        isOnLoopback: LOOPBACK.test(local),
      })),
  );
}

/** Whether a connection has been closed, and its last bytes are not acknowledged yet. */
export function hasClosingConnections(pid: number): boolean {
  return rowsOf(pid, "tcp").some(([, , , state = ""]) => [FIN_WAIT_1, LAST_ACK, CLOSING].includes(state));
}
