import { nanoseconds, type Time } from "@packetloom/core";
import {
  Channel,
  type FrameAddresses,
  type MacAddress,
  NetDevice,
  type Node,
  type Packet,
} from "@packetloom/network";

/** In nanoseconds. */
interface Timing {
  readonly slot: Time;
  readonly delay: Time;
}

class SlottedChannel extends Channel<SlottedNetDevice> {}

/** Sends one packet of any size at the start of each time slot, and has no limit on those that wait. */
class SlottedNetDevice extends NetDevice {
  declare readonly channel: SlottedChannel;
  readonly #timing: Timing;
  #nextSlot = 0;

  constructor(node: Node, timing: Timing) {
    super(node);
    this.#timing = timing;
  }

  override get isPointToPoint(): boolean {
    return true;
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    const { simulator } = this;
    const addresses: FrameAddresses = { source, destination, protocol };
    const slot = Math.max(this.#nextSlot, Math.ceil(simulator.now / this.#timing.slot));
    const wait = nanoseconds(slot * this.#timing.slot + this.#timing.delay - simulator.now);
    this.#nextSlot = slot + 1;
    this.traceUnframedDeparture(packet, addresses);
    const peer = this.channel.devices.find((other) => other !== this) as SlottedNetDevice;
    simulator.scheduleWithContext(peer.node.id, wait, () => peer.receiveUnframed(packet, addresses));
    return true;
  }
}

/** Joins two nodes by a link with time slots. */
export function installSlottedLink(nodes: readonly Node[], timing: Timing): readonly NetDevice[] {
  const channel = new SlottedChannel();
  for (const node of nodes) channel.attach(new SlottedNetDevice(node, timing));
  return channel.devices;
}
