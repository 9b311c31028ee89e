import { IpLayer } from "@packetloom/internet";
import { type NetDevice, type Node, VariableNetDevice } from "@packetloom/network";
import type { FlowRecord } from "../monitor/flow-record.js";
import { NO_STATION } from "../monitor/stations.js";

/** What one flow put on one link, evenly from `start` to `end`. Times are in nanoseconds. */
interface Load {
  readonly record: FlowRecord;
  readonly bits: number;
  readonly start: number;
  readonly end: number;
}

/** The device by which a node reaches a neighbour directly. It searches from the one with fewer, since a hub has thousands. */
function deviceTowards(from: Node, to: Node): NetDevice | undefined {
  const [near, far] = from.devices.length <= to.devices.length ? [from, to] : [to, from];
  const channel = near.devices.find((device) =>
    device.channel?.devices.some(({ node }) => node === far),
  )?.channel;
  return channel?.devices.find(({ node }) => node === from);
}

/** The devices that a flow's packets last went through, with their bytes; undefined if a hop is not plain to see. */
function hopsOf(record: FlowRecord): [device: NetDevice, bytes: number][] | undefined {
  const { stations } = record.context;
  const most = record.stations.length;
  const hops: [NetDevice, number][] = [];
  for (
    let at = record.origin;
    stations.nextOf(at) !== NO_STATION && hops.length < most;
    at = stations.nextOf(at)
  ) {
    const { node } = record.probeAt(at);
    const device = deviceTowards(node, record.probeAt(stations.nextOf(at)).node);
    if (!device?.rate || !node.find(IpLayer)) return undefined;
    if (device instanceof VariableNetDevice && !device.isRateSteady) return undefined;
    hops.push([device, stations.bytesAt(at)]);
  }
  return hops;
}

/** Estimates from the flows' totals how full links were, so that a run pays nothing for it. */
export class LinkLoads {
  readonly #loads = new Map<object, Load[]>();

  constructor(records: readonly FlowRecord[]) {
    for (const record of records) {
      const [start, end] = record.span;
      for (const [device, bytes] of hopsOf(record) ?? []) {
        const link = LinkLoads.#linkOf(device);
        if (!this.#loads.has(link)) this.#loads.set(link, []);
        this.#loads.get(link)?.push({ record, bits: 8 * bytes, start, end });
      }
    }
  }

  /**
   * The use of the fullest link on a flow's path while it lasted, from 0 to about 1; undefined if that cannot be told.
   * @param ownRate Stands for the flow's own traffic, in bits per second.
   */
  highestUse(record: FlowRecord, ownRate: number): number | undefined {
    const [start, end] = record.span;
    const uses = hopsOf(record)?.map(([device]) => {
      let bits = 0;
      for (const load of this.#loads.get(LinkLoads.#linkOf(device)) ?? []) {
        const shared = Math.min(end, load.end) - Math.max(start, load.start);
        if (load.record !== record && shared > 0) bits += (load.bits * shared) / (load.end - load.start);
      }
      return (ownRate + (bits * 1e9) / (end - start)) / (device.rate as number);
    });
    return uses?.length ? Math.max(...uses) : undefined;
  }

  /** A shared medium is one link for all of its senders. */
  static #linkOf(device: NetDevice): object {
    return device.isPointToPoint ? device : (device.channel ?? device);
  }
}
