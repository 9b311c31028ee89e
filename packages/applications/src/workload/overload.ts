import type { NetDevice } from "@packetloom/network";
import { mssOf } from "./idle/idle-time.js";
import { type Member, transfersByDevice } from "./idle/link-demand.js";
import { framingOf } from "./idle/routes.js";
import type { TcpShape } from "./idle/tcp-shape.js";

/** A link, and what it is asked to carry as a share of its rate. */
export interface BusiestLink {
  readonly device: NetDevice;
  readonly share: number;
}

/** Besides its data, a sender sends a SYN and acknowledges the other side's SYN and FIN. */
const BARE_SEGMENTS = 3;

/** The link that a workload fills most. It counts headers, but neither the receivers' ACKs nor what is sent again. */
export function busiestLink(
  members: readonly Member[],
  meanSize: number,
  shape: TcpShape,
): BusiestLink | undefined {
  const shares = new Map<object, number>();
  let busiest: BusiestLink | undefined;
  for (const [device, transfersPerSecond] of transfersByDevice(members)) {
    if (device.rate === undefined) continue;
    const segments = Math.max(1, meanSize / mssOf(shape, device.mtu)) + BARE_SEGMENTS;
    const bits = 8 * (meanSize + segments * (shape.headers + framingOf(device)));
    const medium = device.isPointToPoint ? device : (device.channel ?? device);
    const share = (shares.get(medium) ?? 0) + (transfersPerSecond * bits) / device.rate;
    shares.set(medium, share);
    if (share > (busiest?.share ?? 0)) busiest = { device, share };
  }
  return busiest;
}
