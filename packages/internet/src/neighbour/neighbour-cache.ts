import {
  checkInteger,
  checkPositive,
  type RandomStream,
  type Time,
  type TimeLike,
  Timer,
  toTime,
} from "@packetloom/core";
import type { MacAddress, NetDevice, Packet } from "@packetloom/network";
import type { IpAddress } from "../address/ip-address.js";
import type { NeighbourLink } from "./neighbour-link.js";

/** How ARP and neighbour discovery find and remember link addresses. */
export interface NeighbourOptions {
  /** How many requests go unanswered before it gives up. Default 3. */
  readonly attempts?: number | undefined;
  /** The time between them. Default 1 s. */
  readonly retryTime?: TimeLike | undefined;
  /** How long an answer holds before the neighbour is asked again; packets flow meanwhile. Default 120 s. */
  readonly lifetime?: TimeLike | undefined;
  /** How many packets wait for one neighbour; past that the oldest is dropped. Default 64, enough for a datagram's fragments. */
  readonly pendingPackets?: number | undefined;
  /** How many neighbours an interface remembers; past that it forgets the oldest. Default 4,096. */
  readonly entries?: number | undefined;
}

export interface NeighbourSettings {
  readonly attempts: number;
  readonly retryTime: Time;
  readonly lifetime: Time;
  readonly pendingPackets: number;
  readonly entries: number;
}

export function resolveNeighbourOptions(options: NeighbourOptions): NeighbourSettings {
  return {
    attempts: checkInteger("attempts", options.attempts ?? 3, 1),
    retryTime: checkPositive("retryTime", toTime(options.retryTime ?? "1s")) as Time,
    lifetime: toTime(options.lifetime ?? "120s"),
    pendingPackets: checkInteger("pendingPackets", options.pendingPackets ?? 64, 1),
    entries: checkInteger("entries", options.entries ?? 4096, 1),
  };
}

/** A radio does not retry a broadcast, so requests that start together must be set apart (RFC 5148). In nanoseconds. */
const MOST_JITTER = 10e6;

interface Entry {
  readonly address: IpAddress;
  mac: MacAddress | undefined;
  staleAt: number;
  attempts: number;
  readonly pending: Packet[];
  readonly retry: Timer;
}

/** An interface's link addresses of neighbours, and the packets that wait for one. A subclass speaks the protocol. */
export abstract class NeighbourCache {
  protected readonly via: NeighbourLink;
  protected readonly device: NetDevice;
  readonly #settings: NeighbourSettings;
  readonly #entries = new Map<IpAddress["key"], Entry>();
  #jitter: RandomStream | undefined;

  constructor(via: NeighbourLink, device: NetDevice, settings: NeighbourSettings) {
    this.via = via;
    this.device = device;
    this.#settings = settings;
  }

  /** The link address that a multicast or broadcast address maps to. */
  abstract groupMac(group: IpAddress): MacAddress;

  /** Sends a whole IP packet to a neighbour, once its link address is known. */
  send(packet: Packet, neighbour: IpAddress): void {
    let entry = this.#entries.get(neighbour.key);
    if (entry === undefined && this.via.isGroupAddress(neighbour)) {
      this.device.send(packet, this.groupMac(neighbour), this.via.ip.rules.etherType);
      return;
    }
    entry ??= this.#add(neighbour);
    if (entry.mac === undefined) packet.compact();
    if (entry.mac !== undefined) this.device.send(packet, entry.mac, this.via.ip.rules.etherType);
    else if (entry.pending.push(packet) > this.#settings.pendingPackets)
      this.#drop(entry.pending.shift() as Packet);
    if (this.device.simulator.now >= entry.staleAt && !entry.retry.isPending) this.#ask(entry);
  }

  addressesOf(mac: MacAddress): IpAddress[] {
    return [...this.#entries.values()].flatMap((entry) => (entry.mac?.equals(mac) ? entry.address : []));
  }

  /** Asks who has `target`: everyone, or only the last known owner. */
  protected abstract solicit(target: IpAddress, known: MacAddress | undefined): void;

  protected macOf(neighbour: IpAddress): MacAddress | undefined {
    return this.#entries.get(neighbour.key)?.mac;
  }

  /** Notes a neighbour's link address. Unless it is `wanted`, only a neighbour that is already listed is updated. */
  protected learn(address: IpAddress, mac: MacAddress, isWanted: boolean): void {
    if (mac.isGroup || address.isUnspecified || this.via.isGroupAddress(address)) return;
    const entry = this.#entries.get(address.key) ?? (isWanted ? this.#add(address) : undefined);
    if (entry === undefined) return;
    entry.mac = mac;
    entry.staleAt = this.device.simulator.now + this.#settings.lifetime;
    entry.attempts = 0;
    entry.retry.cancel();
    for (const packet of entry.pending.splice(0)) this.device.send(packet, mac, this.via.ip.rules.etherType);
  }

  #add(address: IpAddress): Entry {
    if (this.#entries.size >= this.#settings.entries)
      this.#forget(this.#entries.values().next().value as Entry, false);
    const retry = new Timer(this.device.simulator, () => this.#ask(entry), this.device.node.id);
    const entry: Entry = { address, mac: undefined, staleAt: 0, attempts: 0, pending: [], retry };
    this.#entries.set(address.key, entry);
    return entry;
  }

  #ask(entry: Entry): void {
    if (entry.attempts++ === this.#settings.attempts) {
      this.#forget(entry, true);
      return;
    }
    entry.retry.start(this.#settings.retryTime);
    const { simulator, node, name, isWireless } = this.device;
    if (!isWireless) {
      this.solicit(entry.address, entry.mac);
      return;
    }
    this.#jitter ??= simulator.randomStream(`${name}/neighbours${this.via.ip.version}`);
    simulator.scheduleWithContext(node.id, Math.floor(this.#jitter.next() * MOST_JITTER) as Time, () => {
      if (entry.retry.isPending) this.solicit(entry.address, entry.mac);
    });
  }

  #forget(entry: Entry, isUnreachable: boolean): void {
    this.#entries.delete(entry.address.key);
    entry.retry.cancel();
    if (isUnreachable) this.via.ip.router.neighbourUnreachable(entry.address, this.via);
    for (const packet of entry.pending) {
      this.#drop(packet);
      if (isUnreachable) this.via.ip.datapath.reportUnreachable(packet);
    }
  }

  #drop(packet: Packet): void {
    this.device.node.deviceDrop.emit(packet, this.device.obstacle ?? "address-unresolved", this.device);
  }
}
