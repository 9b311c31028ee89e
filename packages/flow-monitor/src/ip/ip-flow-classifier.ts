import {
  findNodeByAddress,
  type IpAddress,
  type IpHeader,
  type IpInterface,
  IpLayer,
  IpProtocol,
  Ipv4Address,
  type Ports,
  type TcpStats,
} from "@packetloom/internet";
import { type Node, RadioActivity } from "@packetloom/network";
import { ConnectionRecord } from "../details/connection-record.js";
import type { PayloadMeter } from "../details/payload-meter.js";
import { type Flow, FlowClassifier } from "../monitor/flow-classifier.js";
import type { FlowMonitor } from "../monitor/flow-monitor.js";
import { type FlowMonitorOptions, MONITOR_DEFAULTS } from "../monitor/options.js";
import type { FlowDescription } from "../result/result.js";
import { membersReachedFrom } from "./group-members.js";
import { payloadMeterFor } from "./payload-meters.js";

/** What the packets of an IP flow have in common. */
export interface FiveTuple {
  readonly sourceAddress: IpAddress;
  readonly destinationAddress: IpAddress;
  readonly protocol: number;
  readonly sourcePort: number;
  readonly destinationPort: number;
  /** For a broadcast or multicast, the name of the one receiver that the flow is about. */
  readonly receiver?: string;
}

interface Entry {
  readonly flow: Flow<FiveTuple>;
  readonly key: FiveTuple;
  /** The next entry with the same hash. */
  readonly next: Entry | undefined;
  /** The packets whose DSCP is 0, and the others by their values. */
  unmarked: number;
  marked: number[] | undefined;
  readonly isFromOutside: boolean;
}

const MOST_MERGED_PAIRS = 100;

const NO_PORTS: Ports = { sourcePort: 0, destinationPort: 0 };

function countDscp(entry: Entry, { tos }: IpHeader): void {
  const value = tos >> 2;
  if (value === 0) {
    entry.unmarked++;
  } else {
    entry.marked ??= [];
    entry.marked[value] = (entry.marked[value] ?? 0) + 1;
  }
}

function dscpOf({ unmarked, marked }: Entry): FlowDescription["dscp"] {
  const plain = unmarked > 0 ? [{ value: 0, packets: unmarked }] : [];
  return marked ? [...plain, ...marked.flatMap((packets, value) => ({ value, packets }))] : plain;
}

function isGroup(address: IpAddress, ip: IpLayer | undefined): boolean {
  return address.isMulticast || address.equals(Ipv4Address.BROADCAST) || Boolean(ip?.isGroupAddress(address));
}

function hashOf({ source, destination }: IpHeader, sourcePort: number, destinationPort: number): number {
  const ports = (sourcePort << 16) | (destinationPort << 1);
  return (Math.imul(source.hash, 0x9e3779b1) ^ Math.imul(destination.hash, 0x85ebca6b) ^ ports) >> 1;
}

/** Divides the packets of one IP version into flows, by five-tuple: unicast TCP and UDP, and what else the options ask for. */
export class IpFlowClassifier extends FlowClassifier<FiveTuple> {
  /** The IP version of its flows. */
  readonly version: 4 | 6;
  readonly #byHash = new Map<number, Entry>();
  /** By flow id. */
  readonly #entries: (Entry | undefined)[] = [];
  readonly #texts = new Map<IpAddress["key"], string>();

  readonly #byReceiver = new Map<string, Entry>();
  /** The flows that stand for many, once there are too many with an end outside. */
  readonly #merged = new Map<string, Entry>();
  readonly #mostOutsideFlows: number;
  #outsideFlows = 0;
  readonly #hasIcmp: boolean;
  readonly #hasGroups: boolean;

  constructor(
    monitor: FlowMonitor,
    version: 4 | 6,
    {
      icmp = MONITOR_DEFAULTS.icmp,
      groups = MONITOR_DEFAULTS.groups,
    }: Pick<FlowMonitorOptions, "icmp" | "groups"> = {},
    sibling?: IpFlowClassifier,
  ) {
    super(monitor, `Ipv${version}FlowClassifier`, sibling);
    this.version = version;
    this.#mostOutsideFlows = monitor.settings.maxOutsideFlows;
    this.#hasIcmp = icmp;
    this.#hasGroups = groups;
    if (groups) monitor.simulator.shared(RadioActivity).isWatchingGroups = true;
  }

  /**
   * The flow of a packet; undefined if such packets have none. Counts its DSCP.
   * @param ports From `header.portsOf`.
   * @param ip The layer that has it, if its node has one.
   */
  classify(header: IpHeader, ports: Ports | undefined, ip: IpLayer | undefined): Flow<FiveTuple> | undefined {
    const known = ports ?? this.#icmpPorts(header);
    const entry = known && this.#entryFor(header, known.sourcePort, known.destinationPort, ip);
    if (entry !== undefined) countDscp(entry, header);
    return entry?.flow;
  }

  /** @internal Whether packets with these ports are to have no flow. */
  ignores(ports: Ports | undefined): boolean {
    const { ignoredPorts } = this.monitor.settings;
    if (ignoredPorts === undefined || ports === undefined) return false;
    const isIgnored = ignoredPorts.has(ports.destinationPort) || ignoredPorts.has(ports.sourcePort);
    if (isIgnored) this.monitor.passed.add("port");
    return isIgnored;
  }

  /** @internal Like {@link classify}, for a packet that is coming in from outside. */
  classifyEntry(
    header: IpHeader,
    ports: Ports | undefined,
    ip: IpLayer | undefined,
  ): Flow<FiveTuple> | undefined {
    if (this.ignores(ports)) return undefined;
    const known = ports ?? this.#icmpPorts(header);
    const entry = known && this.#entryFor(header, known.sourcePort, known.destinationPort, ip, true);
    if (entry !== undefined) countDscp(entry, header);
    return entry?.flow;
  }

  /** The flow of a broadcast or multicast for each of its receivers; undefined for other packets, or if groups have no flows. */
  classifyForGroup(
    header: IpHeader,
    ports: Ports | undefined,
    outgoing: IpInterface,
  ): Map<Node, Flow<FiveTuple>> | undefined {
    const known = this.#hasGroups ? (ports ?? this.#icmpPorts(header)) : undefined;
    const { source, destination, protocol } = header;
    if (known === undefined || !isGroup(destination, outgoing.ip)) return undefined;
    const { sourcePort, destinationPort } = known;
    const flows = new Map<Node, Flow<FiveTuple>>();
    for (const node of membersReachedFrom(outgoing, destination)) {
      const name = [source, destination, protocol, sourcePort, destinationPort, node.id].join(" ");
      const key = {
        sourceAddress: source,
        destinationAddress: destination,
        protocol,
        sourcePort,
        destinationPort,
        receiver: node.name,
      };
      const entry = this.#byReceiver.get(name) ?? this.#addEntry(key, false, undefined);
      this.#byReceiver.set(name, entry);
      countDscp(entry, header);
      flows.set(node, entry.flow);
    }
    return flows;
  }

  /** @internal Ties a flow to its connection. A later connection with the same ports is a flow of its own, or their times would mix. */
  noteConnection(
    header: IpHeader,
    { sourcePort, destinationPort }: Ports,
    ip: IpLayer,
    stats: TcpStats,
  ): void {
    let entry = this.#entryFor(header, sourcePort, destinationPort, ip);
    if (entry === undefined || entry.flow.connection?.stats === stats || this.#isMerged(entry.flow)) return;
    if (entry.flow.connection !== undefined) {
      if (this.#leadsOutside(header) && !this.#admitsOutsideFlow()) return;
      const hash = hashOf(header, sourcePort, destinationPort);
      entry = this.#addEntry(entry.flow.key, entry.isFromOutside, this.#byHash.get(hash));
      this.#byHash.set(hash, entry);
    }
    entry.flow.connection = new ConnectionRecord(stats);
  }

  /** @internal The flow that a packet would belong to, if there is one already. */
  knownFlow(header: IpHeader, ports: Ports | undefined): Flow<FiveTuple> | undefined {
    const known = ports ?? this.#icmpPorts(header);
    return known && this.#find(header, known.sourcePort, known.destinationPort)?.flow;
  }

  override meterPayload(flow: Flow<FiveTuple>): PayloadMeter | undefined {
    return this.#isMerged(flow) ? undefined : payloadMeterFor(flow.key.protocol);
  }

  override describe(flow: Flow<FiveTuple>): FlowDescription {
    const { sourceAddress, destinationAddress } = flow.key;
    const entry = this.#entries[flow.id];
    return {
      key: {
        ...flow.key,
        sourceAddress: this.#textOf(sourceAddress),
        destinationAddress: this.#textOf(destinationAddress),
      },
      from: entry?.isFromOutside ? this.#hostAt(sourceAddress) : undefined,
      to: flow.key.receiver ?? findNodeByAddress(this.monitor.simulator, destinationAddress)?.name,
      dscp: entry && dscpOf(entry),
    };
  }

  override reset(): void {
    for (const entry of this.#entries) if (entry) Object.assign(entry, { unmarked: 0, marked: undefined });
  }

  /** One string for each address, however many flows have it. */
  #textOf(address: IpAddress): string {
    const text = this.#texts.get(address.key) ?? String(address);
    this.#texts.set(address.key, text);
    return text;
  }

  #find(header: IpHeader, sourcePort: number, destinationPort: number): Entry | undefined {
    const { source, destination, protocol } = header;
    for (
      let entry = this.#byHash.get(hashOf(header, sourcePort, destinationPort));
      entry !== undefined;
      entry = entry.next
    ) {
      const { key } = entry;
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
    return undefined;
  }

  #entryFor(
    header: IpHeader,
    sourcePort: number,
    destinationPort: number,
    ip: IpLayer | undefined,
    isEntering = false,
  ): Entry | undefined {
    const known = this.#find(header, sourcePort, destinationPort);
    if (known !== undefined) return known;
    const { source, destination, protocol } = header;
    if (isGroup(destination, ip)) return undefined;
    const isFromOutside = isEntering || ip === undefined || !ip.owns(source);
    if ((isEntering || this.#leadsOutside(header)) && !this.#admitsOutsideFlow())
      return this.#merge(header, isFromOutside);
    const hash = hashOf(header, sourcePort, destinationPort);
    const key = {
      sourceAddress: source,
      destinationAddress: destination,
      protocol,
      sourcePort,
      destinationPort,
    };
    const added = this.#addEntry(key, isFromOutside, this.#byHash.get(hash));
    this.#byHash.set(hash, added);
    return added;
  }

  /** The name of the node that the host with that address is attached to, if it is. */
  #hostAt(address: IpAddress): string | null {
    const node = findNodeByAddress(this.monitor.simulator, address);
    return node && !IpLayer.of(node, this.version)?.owns(address) ? node.name : null;
  }

  /** Whether a packet may be an answer to one from outside, which can ask for any number of them. */
  #leadsOutside({ destination }: IpHeader): boolean {
    if (this.#outsideFlows === 0) return false;
    return (
      findNodeByAddress(this.monitor.simulator, destination) === undefined ||
      this.#hostAt(destination) !== null
    );
  }

  #admitsOutsideFlow(): boolean {
    const isAdmitted = this.#outsideFlows < this.#mostOutsideFlows;
    if (isAdmitted) this.#outsideFlows++;
    else this.monitor.hasMergedFlows = true;
    return isAdmitted;
  }

  /** One flow for each pair of addresses while that lasts, and then one for all. */
  #merge({ source, destination, protocol }: IpHeader, isFromOutside: boolean): Entry {
    const pair = `${protocol} ${source.key} ${destination.key}`;
    const isNamed = this.#merged.has(pair) || this.#merged.size < MOST_MERGED_PAIRS;
    const name = isNamed ? pair : `${protocol} ${isFromOutside}`;
    const known = this.#merged.get(name);
    if (known !== undefined) return known;
    const [sourceAddress, destinationAddress] = isNamed
      ? [source, destination]
      : [source.masked(0), source.masked(0)];
    const added = this.#addEntry(
      { sourceAddress, destinationAddress, protocol, ...NO_PORTS },
      isFromOutside,
      undefined,
    );
    this.#merged.set(name, added);
    return added;
  }

  #isMerged({ key }: Flow<FiveTuple>): boolean {
    return this.#merged.size > 0 && key.sourcePort === 0 && key.destinationPort === 0;
  }

  #addEntry(key: FiveTuple, isFromOutside: boolean, next: Entry | undefined): Entry {
    const entry = { flow: this.addFlow(key), key, next, unmarked: 0, marked: undefined, isFromOutside };
    this.#entries[entry.flow.id] = entry;
    return entry;
  }

  #icmpPorts({ protocol, fragmentOffset }: IpHeader): Ports | undefined {
    const isIcmp = protocol === (this.version === 4 ? IpProtocol.icmp : IpProtocol.icmpv6);
    return this.#hasIcmp && isIcmp && fragmentOffset === 0 ? NO_PORTS : undefined;
  }
}
