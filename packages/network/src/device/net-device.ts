import { checkInteger, type Simulator, TraceSource } from "@packetloom/core";
import type { ErrorModel } from "../error-model/error-model.js";
import type { Node } from "../node/node.js";
import type { DropReason } from "../packet/drop-reason.js";
import type { Packet } from "../packet/packet.js";
import type { Channel } from "./channel.js";
import { MacAddress } from "./mac-address.js";

/** Options that every device has. */
export interface NetDeviceOptions {
  /** The largest packet that it carries, in bytes, without the link header. Default 1500. */
  readonly mtu?: number | undefined;
  /** By default the simulation's next free address. */
  readonly address?: MacAddress | undefined;
}

/** Takes the packets of one protocol from a device, without their link header. */
export type ProtocolHandler = (packet: Packet, source: MacAddress, destination: MacAddress) => void;

interface Registration {
  readonly protocol: number;
  readonly handler: ProtocolHandler;
  readonly next: Registration | undefined;
}

/**
 * A network card. Creating one adds it to its node. Its trace sources see whole frames,
 * link header included.
 */
export abstract class NetDevice {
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
  /** Its own link address. */
  address: MacAddress;

  /** A frame has come from above, to be sent. */
  readonly macTx = new TraceSource<[frame: Packet]>();
  /** A frame from above was dropped before it was sent. */
  readonly macTxDrop = new TraceSource<[frame: Packet]>();
  /** A frame for this device is about to be passed up. */
  readonly macRx = new TraceSource<[frame: Packet]>();
  /** A sound frame has arrived, for whichever device. */
  readonly macPromiscRx = new TraceSource<[frame: Packet]>();
  /** A frame has arrived and was dropped, as when the error model corrupts it. */
  readonly phyRxDrop = new TraceSource<[frame: Packet]>();
  /** What a capture would show: frames sent, and frames received for this device. */
  readonly sniffer = new TraceSource<[frame: Packet]>();
  /** What a promiscuous capture would show. */
  readonly promiscSniffer = new TraceSource<[frame: Packet]>();

  #receiveErrorModel: ErrorModel | undefined;
  #registrations: Registration | undefined;

  constructor(node: Node, { mtu = 1500, address }: NetDeviceOptions = {}) {
    this.node = node;
    this.simulator = node.simulator;
    this.mtu = checkInteger("mtu", mtu, 1, 65535);
    this.address = address ?? MacAddress.allocate(node.simulator);
    this.index = (node.devices as NetDevice[]).push(this) - 1;
  }

  /** The node's name and the device's index, as in `router/1`. */
  get name(): string {
    return `${this.node.name}/${this.index}`;
  }

  /** Whether the link has one other end, so that frames need no address. */
  get isPointToPoint(): boolean {
    return false;
  }

  /** Decides which arriving frames are lost. Setting it attaches the model under this device's name. */
  get receiveErrorModel(): ErrorModel | undefined {
    return this.#receiveErrorModel;
  }

  set receiveErrorModel(model: ErrorModel | undefined) {
    this.#receiveErrorModel = model?.attach(this.simulator, this.name);
  }

  /** Sends the packets with the EtherType `protocol` that arrive here to `handler`, in place of any earlier one. */
  setProtocolHandler(protocol: number, handler: ProtocolHandler): void {
    this.#registrations = { protocol, handler, next: this.#registrations };
  }

  /** Sends `packet`, whose EtherType is `protocol`. Returns false if it was dropped at once. */
  send(packet: Packet, destination: MacAddress, protocol: number): boolean {
    return this.sendFrom(packet, this.address, destination, protocol);
  }

  /** Like {@link send}, under another source address. */
  sendFrom(packet: Packet, source: MacAddress, destination: MacAddress, protocol: number): boolean {
    if (packet.size > this.mtu) return this.dropOutgoing(packet, "too-big");
    return this.transmit(packet, source, destination, protocol);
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
    this.macTxDrop.dispatch?.(frame);
    this.node.deviceDrop.dispatch?.(frame, reason, this);
    return false;
  }

  /** Reports an arriving frame that is dropped. One that was meant for another device is not a loss. */
  protected dropIncoming(frame: Packet, reason: DropReason, isForThisDevice = true): void {
    this.phyRxDrop.dispatch?.(frame);
    if (isForThisDevice) this.node.deviceDrop.dispatch?.(frame, reason, this);
  }

  /** Whether frames to `destination` are for this device. */
  protected accepts(destination: MacAddress): boolean {
    return destination.isGroup || destination.equals(this.address);
  }

  /** Asks the error model about an arriving frame. If that corrupts it, drops it and returns false. */
  protected survivesErrorModel(frame: Packet, isForThisDevice = true): boolean {
    if (this.#receiveErrorModel === undefined || !this.#receiveErrorModel.isCorrupt(frame)) return true;
    this.dropIncoming(frame, "error-model", isForThisDevice);
    return false;
  }

  /** Shows a sound arriving frame to the sniffer and MAC trace sources. */
  protected traceArrival(frame: Packet, isForThisDevice = true): void {
    this.promiscSniffer.dispatch?.(frame);
    this.macPromiscRx.dispatch?.(frame);
    if (!isForThisDevice) return;
    this.sniffer.dispatch?.(frame);
    this.macRx.dispatch?.(frame);
  }

  /** Passes a packet for this device, without its link header, up to the handler of its protocol. */
  protected deliver(packet: Packet, source: MacAddress, destination: MacAddress, protocol: number): void {
    for (let entry = this.#registrations; entry !== undefined; entry = entry.next) {
      if (entry.protocol === protocol) {
        entry.handler(packet, source, destination);
        return;
      }
    }
    this.node.deviceDrop.dispatch?.(packet, "unknown-protocol", this);
  }
}
