import { nanoseconds, type Simulator, type Time } from "@packetloom/core";
import { findNodeByAddress, type IpAddress, type TcpOptions } from "@packetloom/internet";
import type { NetDevice } from "@packetloom/network";
import { idleTime } from "./idle-time.js";
import { Paths } from "./paths.js";
import { type TcpShape, tcpShapeOf } from "./tcp-shape.js";

interface IdleTransfer {
  readonly time: Time | null;
  /** A device on the way whose rate or delay may not be what the time assumes. */
  readonly varyingDevice: NetDevice | undefined;
}

/** Over the fastest of the paths there and back. */
export function idleTransfer(
  simulator: Simulator,
  source: IpAddress,
  destination: IpAddress,
  bytes: number,
  shape: TcpShape,
): IdleTransfer {
  const paths = simulator.shared(Paths);
  const [from, to] = [findNodeByAddress(simulator, source), findNodeByAddress(simulator, destination)];
  let least = Number.POSITIVE_INFINITY;
  let varyingDevice: NetDevice | undefined;
  if (from === undefined || to === undefined) return { time: null, varyingDevice };
  for (const out of paths.between(from, destination)) {
    for (const back of paths.between(to, source)) {
      least = Math.min(least, idleTime(bytes, out, back, shape));
      varyingDevice ??= out.varyingDevice ?? back.varyingDevice;
    }
  }
  return { time: Number.isFinite(least) ? nanoseconds(Math.max(1, least)) : null, varyingDevice };
}

/**
 * The nanoseconds that a TCP transfer of `bytes` would take with the network to itself, handshake included. A slowdown
 * is a completion time over this. Null unless the path is there now, and is all wires with a steady rate and delay.
 */
export function idleTransferTime(
  simulator: Simulator,
  source: IpAddress,
  destination: IpAddress,
  bytes: number,
  options: TcpOptions = {},
): Time | null {
  const shape = tcpShapeOf(options, destination.version);
  const { time, varyingDevice } = idleTransfer(simulator, source, destination, bytes, shape);
  return varyingDevice ? null : time;
}
