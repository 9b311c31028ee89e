import { type DataRate, type Simulator, transmissionTime } from "@packetloom/core";
import { findNodeByAddress, type IpAddress } from "@packetloom/internet";
import { DelayChannel, type NetDevice, type Node, Topology, VariableNetDevice } from "@packetloom/network";
import { framingOf, stepsFrom } from "./routes.js";

/** The links from a node to a destination, as the first and the rest. Like paths are one object. */
export class Path {
  /** Of the first link. */
  readonly rate: DataRate;
  /** What the first link adds to a packet, in bytes. */
  readonly framing: number;
  /** Of the first link, in bytes. */
  readonly mtu: number;
  readonly rest: Path | undefined;
  /** The propagation over all links, in nanoseconds. */
  readonly delay: number;
  readonly varyingDevice: NetDevice | undefined;

  constructor(device: NetDevice, rate: DataRate, delay: number, rest: Path | undefined) {
    this.rate = rate;
    this.framing = framingOf(device);
    this.mtu = device.mtu;
    this.rest = rest;
    this.delay = delay + (rest?.delay ?? 0);
    this.varyingDevice = device instanceof VariableNetDevice ? device : rest?.varyingDevice;
  }

  /** The nanoseconds in which the first link sends an IP packet of `bytes`. */
  sending(bytes: number): number {
    return transmissionTime(bytes + this.framing, this.rate);
  }

  /** The nanoseconds in which a lone packet crosses all links, each of which waits for the whole of it. */
  crossing(bytes: number): number {
    let time = this.delay;
    for (let link: Path | undefined = this; link; link = link.rest) time += link.sending(bytes);
    return time;
  }

  /** The nanoseconds between packets that follow each other closely: the slowest link's sending time. */
  spacing(bytes: number): number {
    return Math.max(this.sending(bytes), this.rest?.spacing(bytes) ?? 0);
  }
}

/** No packet's time to live lets it go further. */
const MOST_HOPS = 255;
const MOST_REMEMBERED = 1 << 21;
const NONE: readonly Path[] = [];
/** Paths are compared by how they carry the smallest and the largest usual packet. */
const [SMALL, LARGE] = [40, 1500];

function isAsGood(one: Path, other: Path): boolean {
  return (
    one.crossing(SMALL) <= other.crossing(SMALL) &&
    one.crossing(LARGE) <= other.crossing(LARGE) &&
    one.spacing(LARGE) <= other.spacing(LARGE)
  );
}

/** Finds the paths that a simulation's routes give, and remembers them until its topology changes. */
export class Paths {
  readonly #simulator: Simulator;
  readonly #topology: Topology;
  readonly #byDestination = new Map<IpAddress["key"], Map<Node, readonly Path[]>>();
  /** By the rest of a path and then by its first link, a list that holds just that path. */
  readonly #known = new Map<Path | undefined, Map<string, readonly [Path]>>();
  #version = -1;
  #remembered = 0;

  constructor(simulator: Simulator) {
    this.#simulator = simulator;
    this.#topology = simulator.shared(Topology);
  }

  /** Of the paths that a flow may take, those that can be the fastest. Empty if there is none with a known rate and delay. */
  between(from: Node, destination: IpAddress): readonly Path[] {
    if (this.#version !== this.#topology.version || this.#remembered > MOST_REMEMBERED) {
      this.#version = this.#topology.version;
      this.#remembered = 0;
      this.#byDestination.clear();
      this.#known.clear();
    }
    const found = this.#byDestination.get(destination.key) ?? new Map<Node, readonly Path[]>();
    this.#byDestination.set(destination.key, found);
    return found.get(from) ?? this.#search(from, destination, found, 1);
  }

  #search(
    node: Node,
    destination: IpAddress,
    found: Map<Node, readonly Path[]>,
    hop: number,
  ): readonly Path[] {
    // A loop of routes ends here.
    found.set(node, NONE);
    this.#remembered++;
    let best = NONE;
    for (const { device, next } of hop > MOST_HOPS ? [] : stepsFrom(node, destination)) {
      const { rate, channel } = device;
      if (next === undefined || rate === undefined || device.isWireless || !(channel instanceof DelayChannel))
        continue;
      const rests =
        next === findNodeByAddress(this.#simulator, destination)
          ? [undefined]
          : (found.get(next) ?? this.#search(next, destination, found, hop + 1));
      for (const rest of rests) {
        const alone = this.#pathOf(device, rate, channel.delay, rest);
        const [path] = alone;
        if (best.some((other) => other === path || isAsGood(other, path))) continue;
        const others = best.filter((other) => !isAsGood(path, other));
        best = others.length === 0 ? alone : [...others, path];
      }
    }
    found.set(node, best);
    return best;
  }

  #pathOf(device: NetDevice, rate: DataRate, delay: number, rest: Path | undefined): readonly [Path] {
    const byLink = this.#known.get(rest) ?? new Map<string, readonly [Path]>();
    const key = `${rate} ${delay} ${device.mtu} ${framingOf(device)} ${device instanceof VariableNetDevice}`;
    const alone = byLink.get(key) ?? ([new Path(device, rate, delay, rest)] as const);
    this.#known.set(rest, byLink.set(key, alone));
    return alone;
  }
}
