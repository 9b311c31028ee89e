import { OptionSet, type Time, type TimeLike, toTime } from "@packetloom/core";
import type { MacAddress } from "../device/mac-address.js";
import { NetDevice, type NetDeviceOptions } from "../device/net-device.js";
import { Topology } from "../device/topology.js";
import { Node } from "../node/node.js";
import type { Packet } from "../packet/packet.js";
import type { FrameAddresses } from "../wire/ethernet.js";

/** Options of a {@link BridgeNetDevice}. */
export interface BridgeNetDeviceOptions extends NetDeviceOptions {
  /** Devices of the same node. More can be added with `addPort`. */
  readonly ports?: readonly NetDevice[] | undefined;
  /** How long it remembers which port an address is behind. Default 300 s. */
  readonly expirationTime?: TimeLike | undefined;
}

/** Past this many addresses it forgets the one that it learned first. */
const MOST_LEARNED = 65536;

const OPTIONS = new OptionSet<BridgeNetDeviceOptions>("BridgeNetDevice", {
  ports: "other",
  expirationTime: "time",
  mtu: "other",
  address: "other",
});

/**
 * A learning switch (IEEE 802.1D) that joins the links of its ports into one. The node can run IP on
 * the bridge itself. It has no spanning tree, so bridges must not form a loop.
 */
export class BridgeNetDevice extends NetDevice {
  readonly #ports: NetDevice[] = [];
  readonly #learned = new Map<number, { port: NetDevice; seenAt: number }>();
  readonly #expirationTime: Time;

  constructor(node: Node, options: BridgeNetDeviceOptions = {}) {
    OPTIONS.check(options, Node.check(node, "BridgeNetDevice").simulator.log, new.target !== BridgeNetDevice);
    super(node, options);
    this.#expirationTime = toTime(options.expirationTime ?? "300s");
    for (const port of options.ports ?? []) this.addPort(port);
  }

  /** Its ports, in the order in which they were added. */
  get ports(): readonly NetDevice[] {
    return this.#ports;
  }

  /** Takes over a device: from now on all frames that arrive there go to the bridge. */
  addPort(port: NetDevice): void {
    const refuse = (cause: string): Error =>
      new Error(`cannot add ${port.name} to the bridge ${this.name}: ${cause}`);
    if (port.node !== this.node) throw refuse("it is on another node");
    if (port.isPointToPoint) throw refuse("point-to-point frames carry no addresses");
    if (port.bridge !== undefined || port instanceof BridgeNetDevice)
      throw refuse("it is a bridge, or part of one");
    (port as { bridge: BridgeNetDevice | undefined }).bridge = this;
    this.#ports.push(port);
    this.simulator.shared(Topology).version++;
  }

  /** @internal */
  receiveFromPort(port: NetDevice, packet: Packet, addresses: FrameAddresses): void {
    const { source, destination } = addresses;
    if (!source.isGroup) this.#learn(source, port);
    if (destination.equals(this.address)) {
      this.receiveUnframed(packet, addresses);
      return;
    }
    const own = destination.isGroup ? packet.copy() : undefined;
    this.#forward(packet, addresses, port);
    if (own !== undefined && this.hasProtocolHandler(addresses.protocol))
      this.receiveUnframed(own, addresses);
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    const addresses = { source, destination, protocol };
    this.traceUnframedDeparture(packet, addresses);
    this.#forward(packet, addresses, undefined);
    return true;
  }

  #learn({ value }: MacAddress, port: NetDevice): void {
    if (this.#learned.size >= MOST_LEARNED && !this.#learned.has(value))
      this.#learned.delete(this.#learned.keys().next().value as number);
    this.#learned.set(value, { port, seenAt: this.simulator.now });
  }

  #forward(
    packet: Packet,
    { source, destination, protocol }: FrameAddresses,
    incoming: NetDevice | undefined,
  ): void {
    const known = this.#learned.get(destination.value);
    if (known !== undefined && this.simulator.now - known.seenAt < this.#expirationTime) {
      if (known.port !== incoming) known.port.sendFrom(packet, source, destination, protocol);
      return;
    }
    for (const port of this.#ports) {
      if (port !== incoming) port.sendFrom(packet.copy(), source, destination, protocol);
    }
  }
}
