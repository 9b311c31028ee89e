import {
  checkInteger,
  type DataRate,
  type RandomStream,
  type Simulator,
  StreamSet,
  TraceSource,
} from "@packetloom/core";
import type { BridgeNetDevice } from "../bridge/bridge-net-device.js";
import type { ErrorModel } from "../error-model/error-model.js";
import { madeWhenRead } from "../made-when-read.js";
import { Node } from "../node/node.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import type { QueueDisc } from "../queue-disc/queue-disc.js";
import { EthernetHeader, type FrameAddresses } from "../wire/ethernet.js";
import { removePriorityTag, tagBytesOf } from "../wire/vlan.js";
import type { Channel } from "./channel.js";
import { DeviceTraces, type FrameTrace } from "./device-traces.js";
import { Envelope } from "./envelope.js";
import { Fittings, type HandlerEntry } from "./fittings.js";
import type { HostCounts } from "./host-counts.js";
import { MacAddress, reserveMacAddress } from "./mac-address.js";
import { Topology } from "./topology.js";

/** Options that every device has. */
export interface NetDeviceOptions {
  /** The largest packet that it carries, in bytes, without the link header. Default 1500. */
  readonly mtu?: number | undefined;
  /** By default the simulation's next free address. */
  readonly address?: MacAddress | undefined;
}

/** Plain JavaScript may give the text of an address. */
function toMacAddress(address: MacAddress | string | undefined): MacAddress | undefined {
  if (typeof address === "string") return MacAddress.parse(address);
  if (address === undefined || address === null) return undefined;
  if (address instanceof MacAddress) return address;
  throw new TypeError('a device\'s address is a MacAddress, or text such as "02:00:00:00:00:01"');
}

/** Takes the packets of one protocol from a device, without their link header. */
export interface ProtocolHandler {
  receive(packet: Packet, source: MacAddress, destination: MacAddress): void;
  /** Called when the device's link goes up or down. */
  linkChanged?(): void;
  /** Called when the device has given up on a frame because `neighbour` never acknowledged it. */
  neighbourFailed?(neighbour: MacAddress): void;
}

// Not accessors of the class, which would keep a subclass from having fields of these names.
export interface NetDevice {
  /** The first bit of a frame is leaving. A direct subclass emits this and the next three itself. */
  readonly phyTxBegin: FrameTrace;
  /** The last bit of a frame has left. */
  readonly phyTxEnd: FrameTrace;
  /** A frame had its turn, and the medium did not carry it. */
  readonly phyTxDrop: FrameTrace;
  /** The last bit of a sound frame has arrived. `traceArrival` emits it. */
  readonly phyRxEnd: FrameTrace;
}

/**
 * A network card. Creating one adds it to its node. Its trace sources see whole frames,
 * link header included.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines the interface's members.
export abstract class NetDevice {
  static {
    for (const name of ["phyTxBegin", "phyTxEnd", "phyTxDrop", "phyRxEnd"] as const)
      madeWhenRead(NetDevice.prototype, name, function (this: NetDevice): FrameTrace {
        return this.openTraces()[name];
      });
    madeWhenRead(NetDevice.prototype, "address", function (this: NetDevice): MacAddress {
      this.#address ??= new MacAddress(this.#reservedAddress);
      return this.#address;
    });
  }

  /** The node that it is part of. */
  readonly node: Node;
  /** The simulation that it belongs to. */
  readonly simulator: Simulator;
  /** Its position among the node's devices, from 0. */
  readonly index: number;
  /** The largest packet that it carries, in bytes, without the link header. */
  readonly mtu: number;
  /** What it is attached to, if anything. */
  readonly channel: Channel | undefined = undefined;
  /** The bridge that it is a port of, if any. That takes all of its frames. */
  readonly bridge: BridgeNetDevice | undefined = undefined;
  /** Its own link address. */
  declare readonly address: MacAddress;
  /** @internal */
  protected traces: DeviceTraces | undefined;

  #fittings: Fittings | undefined;
  #isLinkUp = true;
  // The handler that was used last, which is nearly always the next one needed.
  #lastProtocol = -1;
  #lastHandler: ProtocolHandler | undefined;
  #address: MacAddress | undefined;
  readonly #reservedAddress: number;

  constructor(node: Node, { mtu = 1500, address }: NetDeviceOptions = {}) {
    this.node = Node.check(node, "a device");
    this.simulator = node.simulator;
    this.mtu = checkInteger("mtu", mtu, 1, 65535);
    this.#address = toMacAddress(address);
    this.#reservedAddress = this.#address ? 0 : reserveMacAddress(node.simulator);
    this.index = (node.devices as NetDevice[]).push(this) - 1;
  }

  /** The node's name and the device's index, as in `router/1`. */
  get name(): string {
    return `${this.node.name}/${this.index}`;
  }

  /** A frame has come from above, to be sent. */
  get macTx(): FrameTrace {
    return this.openTraces().macTx;
  }

  /** A frame from above was dropped before it was sent. */
  get macTxDrop(): FrameTrace {
    return this.openTraces().macTxDrop;
  }

  /** A frame for this device is about to be passed up. */
  get macRx(): FrameTrace {
    return this.openTraces().macRx;
  }

  /** A sound frame has arrived, for whichever device. */
  get macPromiscRx(): FrameTrace {
    return this.openTraces().macPromiscRx;
  }

  /** A frame has arrived and was dropped, as when the error model corrupts it. */
  get phyRxDrop(): FrameTrace {
    return this.openTraces().phyRxDrop;
  }

  /** What a capture would show: frames sent, and frames received for this device. */
  get sniffer(): FrameTrace {
    return this.openTraces().sniffer;
  }

  /** What a promiscuous capture would show. */
  get promiscSniffer(): FrameTrace {
    return this.openTraces().promiscSniffer;
  }

  /** Its own queue may have room again. A sender that waits for {@link canTakePacket} listens to this. */
  get madeRoom(): TraceSource<[]> {
    this.#fitted.madeRoom ??= new TraceSource();
    return this.#fitted.madeRoom;
  }

  /** Whether its own queue has room for a packet of any size. */
  get canTakePacket(): boolean {
    return this.hasRoom;
  }

  /** Whether the link has one other end, so that frames need no address. */
  get isPointToPoint(): boolean {
    return false;
  }

  /** Whether it is a radio: not every device on its link hears it, and broadcasts that start together collide. */
  get isWireless(): boolean {
    return false;
  }

  /** Why no neighbour can be reached now although the link is up, if the device knows. Packets that ARP gives up on are lost for this reason. */
  get obstacle(): DropReason | undefined {
    return undefined;
  }

  /** Whether its other end is the real world. Such a device reports on its node's `outsideEntry` and `outsideExit`. */
  get leadsOutside(): boolean {
    return false;
  }

  /** For a device that leads outside, what has crossed it and what was dropped there. Results show this. */
  get hostCounts(): HostCounts | undefined {
    return undefined;
  }

  /** For such a device, whether it has itself computed the TCP or UDP checksum of the packet that it is passing up. */
  get isArrivalSummed(): boolean {
    return false;
  }

  /** How fast it sends, in bits per second; undefined if sending takes no simulated time. */
  get rate(): DataRate | undefined {
    return undefined;
  }

  /** The link type of its captures, as pcap numbers them. The default, 1, is Ethernet. */
  get pcapLinkType(): number {
    return 1;
  }

  /** Whether its link works. While it does not, frames are dropped and routes avoid it. */
  get isLinkUp(): boolean {
    return this.#isLinkUp;
  }

  set isLinkUp(isUp: boolean) {
    if (isUp === this.#isLinkUp) return;
    this.#isLinkUp = isUp;
    for (const { handler } of this.#handlers) handler.linkChanged?.();
    this.simulator.shared(Topology).version++;
  }

  /** Holds packets until the device has room for them, and chooses which go next. There is none by default. */
  get queueDisc(): QueueDisc | undefined {
    return this.#fittings?.queueDisc;
  }

  set queueDisc(queueDisc: QueueDisc | undefined) {
    if (this.queueDisc?.packets)
      throw new Error(`cannot replace the queue disc of ${this.name} while it holds packets`);
    if (queueDisc && typeof queueDisc.attach !== "function")
      throw new TypeError("queueDisc must be a QueueDisc, such as new FqCoDelQueueDisc()");
    queueDisc?.attach(this);
    this.#fitted.queueDisc = queueDisc;
    if (queueDisc) this.checkQueueDisc(queueDisc);
  }

  /** Decides which arriving frames are lost. Setting it attaches the model under this device's name. */
  get receiveErrorModel(): ErrorModel | undefined {
    return this.#fittings?.errorModel;
  }

  set receiveErrorModel(model: ErrorModel | undefined) {
    if (model && typeof model.attach !== "function")
      throw new TypeError(
        'receiveErrorModel must be an ErrorModel, such as new RateErrorModel({ unit: "packet", rate: 0.01 })',
      );
    this.#fitted.errorModel = model?.attach(this.simulator, this.name);
  }

  /** Sends the packets with the EtherType `protocol` that arrive here to `handler`, in place of any earlier one. */
  setProtocolHandler(protocol: number, handler: ProtocolHandler): void {
    const others = this.#handlers.filter((other) => other.protocol !== protocol);
    if (others.length > 0) this.#fitted.handlers = others.concat({ protocol, handler });
    this.#lastProtocol = protocol;
    this.#lastHandler = handler;
  }

  /** Whether anything takes the packets with the EtherType `protocol`. */
  hasProtocolHandler(protocol: number): boolean {
    return this.#handlerFor(protocol) !== undefined;
  }

  /** Called by the layers above when a packet that arrived here has a bad checksum. */
  noteBadChecksum(): void {}

  /** Sends `packet`, whose EtherType is `protocol`. Returns false if it was dropped at once. */
  send(packet: Packet, destination: MacAddress, protocol: number): boolean {
    return this.sendFrom(packet, this.address, destination, protocol);
  }

  /** Like {@link send}, under another source address. */
  sendFrom(packet: Packet, source: MacAddress, destination: MacAddress, protocol: number): boolean {
    if (packet.size > this.mtu && packet.size > this.mtu + tagBytesOf(packet, protocol))
      return this.dropOutgoing(packet, "too-big");
    if (!this.#isLinkUp) return this.dropOutgoing(packet, "link-down");
    const queueDisc = this.#fittings?.queueDisc;
    if (queueDisc === undefined) return this.transmit(packet, source, destination, protocol);
    const isAdmitted = queueDisc.enqueue({
      packet,
      source,
      destination,
      protocol,
      enqueuedAt: this.simulator.now,
    });
    this.drainQueueDisc();
    return isAdmitted;
  }

  /** Whether {@link transmit} could take a packet of any size now. A queue disc holds packets back until it can. */
  protected get hasRoom(): boolean {
    return true;
  }

  /** Takes packets from the queue disc for as long as there is room. Call it when {@link hasRoom} may have become true. */
  protected drainQueueDisc(): void {
    const fittings = this.#fittings;
    fittings?.madeRoom?.emit();
    if (fittings?.queueDisc === undefined || fittings.isDraining) return;
    fittings.isDraining = true;
    while (this.hasRoom) {
      const item = fittings.queueDisc.dequeue();
      if (item === undefined) break;
      this.transmit(item.packet, item.source, item.destination, item.protocol);
    }
    fittings.isDraining = false;
  }

  /** Frames a packet and sends it. If it is dropped, returns what {@link dropOutgoing} does; else true. */
  protected abstract transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean;

  /** Reports a packet that could not be sent. Returns false. */
  protected dropOutgoing(frame: Packet, reason: DropReason): false {
    this.traces?.macTxDrop.dispatch?.(frame);
    this.node.deviceDrop.dispatch?.(frame, reason, this);
    return false;
  }

  /** Whether any of its trace sources has been asked for. Until then a subclass need not build frames for them. */
  protected get isTraced(): boolean {
    return this.traces !== undefined;
  }

  /** Tells the protocols above that `neighbour` has stopped acknowledging frames, so that routing can avoid it. */
  protected reportNeighbourFailure(neighbour: MacAddress): void {
    for (const { handler } of this.#handlers) handler.neighbourFailed?.(neighbour);
  }

  /** Reports an arriving frame that is dropped. One that was meant for another device is not a loss. */
  protected dropIncoming(frame: Packet, reason: DropReason, isForThisDevice = true): void {
    this.traces?.phyRxDrop.dispatch?.(frame);
    if (isForThisDevice) this.node.deviceDrop.dispatch?.(frame, reason, this);
  }

  /** Whether frames to `destination` are for this device. */
  protected accepts(destination: MacAddress): boolean {
    return destination.isGroup || destination.equals(this.address) || this.bridge !== undefined;
  }

  /** Whether an arriving frame finds the link up and passes the error model. If not, it has been dropped. */
  protected survivesArrival(frame: Packet, isForThisDevice = true): boolean {
    if (this.#isLinkUp && this.#fittings?.errorModel?.isCorrupt(frame) !== true) return true;
    this.dropIncoming(frame, this.#isLinkUp ? "error-model" : "link-down", isForThisDevice);
    return false;
  }

  /** All that a device with no link header does with an arriving packet: error model, traces and delivery. */
  protected receiveUnframed(packet: Packet, { source, destination, protocol }: FrameAddresses): void {
    const isForThisDevice = this.isPointToPoint || this.accepts(destination);
    if (!this.survivesArrival(packet, isForThisDevice)) return;
    packet.addHeader(new Envelope(source, destination, protocol));
    this.traceArrival(packet, isForThisDevice);
    packet.removeHeader(Envelope);
    if (isForThisDevice) this.deliver(packet, source, destination, protocol);
  }

  /** Traces a sound frame whose outermost header is `header`, and delivers its packet if that is for this device. */
  protected deliverFrame(frame: Packet, header: EthernetHeader): void {
    const isForThisDevice = this.accepts(header.destination);
    this.traceArrival(frame, isForThisDevice);
    frame.removeHeader(EthernetHeader);
    if (isForThisDevice) this.deliver(frame, header.source, header.destination, header.protocol);
  }

  /** Shows a frame that is leaving to the sniffers. */
  protected traceDeparture(frame: Packet): void {
    this.traces?.sniffer.emit(frame);
    this.traces?.promiscSniffer.emit(frame);
  }

  /** For a device with no link header and no queue: shows a packet that is leaving to `macTx` and the sniffers. */
  protected traceUnframedDeparture(packet: Packet, { source, destination, protocol }: FrameAddresses): void {
    if (this.traces === undefined) return;
    packet.addHeader(new Envelope(source, destination, protocol));
    this.traces.macTx.emit(packet);
    this.traceDeparture(packet);
    packet.removeHeader(Envelope);
  }

  /** Shows a sound arriving frame to the trace sources. */
  protected traceArrival(frame: Packet, isForThisDevice = true): void {
    const { traces } = this;
    if (traces === undefined) return;
    traces.phyRxEnd.emit(frame);
    traces.promiscSniffer.emit(frame);
    traces.macPromiscRx.emit(frame);
    if (!isForThisDevice) return;
    traces.sniffer.emit(frame);
    traces.macRx.emit(frame);
  }

  /** Passes a packet for this device, without its link header, up to the handler of its protocol. */
  protected deliver(packet: Packet, source: MacAddress, destination: MacAddress, protocol: number): void {
    if (this.bridge !== undefined) {
      this.bridge.receiveFromPort(this, packet, { source, destination, protocol });
      return;
    }
    const handler = protocol === this.#lastProtocol ? this.#lastHandler : this.#handlerFor(protocol);
    if (handler !== undefined) {
      handler.receive(packet, source, destination);
      return;
    }
    const inner = removePriorityTag(packet, protocol);
    if (inner !== undefined) this.deliver(packet, source, destination, inner);
    else this.node.deviceDrop.dispatch?.(packet, "unknown-protocol", this);
  }

  /** This device's random stream for `purpose`. Each call gives the same one, which goes on from its last draw. */
  protected openStream(purpose: string): RandomStream {
    this.#fitted.streams ??= new StreamSet((name) => this.simulator.randomStream(`${this.name}/${name}`));
    return this.#fitted.streams.get(purpose);
  }

  /** @internal */
  protected checkQueueDisc(_queueDisc: QueueDisc): void {}

  /** @internal */
  protected openTraces(): DeviceTraces {
    this.traces ??= new DeviceTraces();
    return this.traces;
  }

  get #fitted(): Fittings {
    this.#fittings ??= new Fittings();
    return this.#fittings;
  }

  get #handlers(): readonly HandlerEntry[] {
    const handler = this.#lastHandler;
    return this.#fittings?.handlers ?? (handler ? [{ protocol: this.#lastProtocol, handler }] : []);
  }

  #handlerFor(protocol: number): ProtocolHandler | undefined {
    const entry = this.#handlers.find((each) => each.protocol === protocol);
    if (entry === undefined) return undefined;
    this.#lastProtocol = protocol;
    this.#lastHandler = entry.handler;
    return entry.handler;
  }
}
