import {
  findNodeByAddress,
  type IpAddress,
  type IpHeader,
  type IpLayer,
  Ipv4Address,
  type Ports,
} from "@packetloom/internet";

import { type Flow, FlowClassifier } from "../monitor/flow-classifier.js";
import type { FlowMonitor } from "../monitor/flow-monitor.js";
import type { FlowDescription } from "../result/result.js";

/** What the packets of an IP flow have in common. */
export interface FiveTuple {
  readonly sourceAddress: IpAddress;
  readonly destinationAddress: IpAddress;
  readonly protocol: number;
  readonly sourcePort: number;
  readonly destinationPort: number;
}

interface Entry {
  readonly flow: Flow<FiveTuple>;
  readonly isFromOutside: boolean;
  /** Packets by DSCP value. */
  dscp: number[];
  /** The next entry with the same hash. */
  readonly next: Entry | undefined;
}

function hashOf(source: IpAddress, destination: IpAddress, ports: number): number {
  return (Math.imul(source.hash, 0x9e3779b1) ^ Math.imul(destination.hash, 0x85ebca6b) ^ ports) >> 1;
}

/** Divides unicast TCP and UDP packets of one IP version into flows, by five-tuple. */
export class IpFlowClassifier extends FlowClassifier<FiveTuple> {
  /** The IP version of its flows. */
  readonly version: 4 | 6;
  readonly #byHash = new Map<number, Entry>();
  readonly #entries = new Map<Flow<FiveTuple>, Entry>();

  constructor(monitor: FlowMonitor, version: 4 | 6, sibling?: IpFlowClassifier) {
    super(monitor, `Ipv${version}FlowClassifier`, sibling);
    this.version = version;
  }

  /**
   * The flow of a packet; undefined if such packets have none. Counts its DSCP.
   * @param ports From `header.portsOf`.
   * @param ip The layer that has it, if its node has one.
   */
  classify(header: IpHeader, ports: Ports | undefined, ip: IpLayer | undefined): Flow<FiveTuple> | undefined {
    const entry = ports && this.#entryFor(header, ports.sourcePort, ports.destinationPort, ip);
    if (entry === undefined) return undefined;
    const dscp = header.tos >> 2;
    entry.dscp[dscp] = (entry.dscp[dscp] ?? 0) + 1;
    return entry.flow;
  }

  override describe(flow: Flow<FiveTuple>): FlowDescription {
    const { sourceAddress, destinationAddress } = flow.key;
    return {
      key: {
        ...flow.key,
        sourceAddress: String(sourceAddress),
        destinationAddress: String(destinationAddress),
      },
      from: this.#entries.get(flow)?.isFromOutside ? null : undefined,
      to: findNodeByAddress(this.monitor.simulator, destinationAddress)?.name,
      dscp: this.#entries.get(flow)?.dscp.flatMap((packets, value) => ({ value, packets })),
    };
  }

  override reset(): void {
    for (const entry of this.#entries.values()) entry.dscp = [];
  }

  #entryFor(
    { source, destination, protocol }: IpHeader,
    sourcePort: number,
    destinationPort: number,
    ip: IpLayer | undefined,
  ): Entry | undefined {
    const hash = hashOf(source, destination, (sourcePort << 16) | (destinationPort << 1));
    const first = this.#byHash.get(hash);
    for (let entry = first; entry !== undefined; entry = entry.next) {
      const { key } = entry.flow;
      if (
        key.sourcePort === sourcePort &&
        key.destinationPort === destinationPort &&
        key.protocol === protocol &&
        key.sourceAddress.equals(source) &&
        key.destinationAddress.equals(destination)
      ) {
        return entry;
      }
    }
    if (
      destination.isMulticast ||
      destination.equals(Ipv4Address.BROADCAST) ||
      ip?.isGroupAddress(destination)
    )
      return undefined;
    const flow = this.addFlow({
      sourceAddress: source,
      destinationAddress: destination,
      protocol,
      sourcePort,
      destinationPort,
    });
    const added = { flow, isFromOutside: ip === undefined || !ip.owns(source), dscp: [], next: first };
    this.#byHash.set(hash, added);
    this.#entries.set(flow, added);
    return added;
  }
}
