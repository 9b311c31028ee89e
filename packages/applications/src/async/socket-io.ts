import type { TcpSocket } from "@packetloom/internet";
import type { Payload } from "@packetloom/network";

/** A payload that is only a length reads as zeros. */
export function bytesOf(data: Payload): Uint8Array {
  return typeof data === "number" ? new Uint8Array(data) : data;
}

/** Writes what fits, and returns the rest, if there is any. */
export function writeSome(socket: TcpSocket, data: Payload): Payload | undefined {
  const taken = socket.write(data);
  if (typeof data === "number") return taken < data ? data - taken : undefined;
  return taken < data.length ? data.subarray(taken) : undefined;
}
