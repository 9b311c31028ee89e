import type { RandomStream, Simulator, Time } from "@packetloom/core";
import {
  type DropReason,
  MacAddress,
  type Packet,
  RadioActivity,
  type RadioEvent,
  ROUTING_MESSAGE,
} from "@packetloom/network";
import { ChannelAccess } from "./access/channel-access.js";
import { accessRules, CLASS_OF_TID } from "./access/contender.js";
import { TransmitQueue } from "./access/transmit-queue.js";
import { AccessPoint } from "./association/access-point.js";
import { Role } from "./association/role.js";
import { Station } from "./association/station.js";
import { Initiator } from "./exchange/initiator.js";
import { Lane } from "./exchange/lane.js";
import { Peer } from "./exchange/peer.js";
import { Responder } from "./exchange/responder.js";
import { BYTES, type Frame, MANAGEMENT_TID, type Management, Mpdu } from "./frame.js";
import type { RateControl } from "./rate-control/rate-control.js";
import { Radio } from "./reception/radio.js";
import type { Settings } from "./settings.js";
import { Tracer } from "./tracer.js";
import type { WifiNetDevice } from "./wifi-net-device.js";
import { managementBody } from "./wire/management.js";
import { priorityOf } from "./wire/priority.js";

/** What only the device can do for its parts. */
export interface Host {
  openStream(purpose: string): RandomStream;
  deliver(packet: Packet, source: MacAddress, destination: MacAddress, protocol: number): void;
  dropOutgoing(packet: Packet, reason: DropReason): void;
  dropIncoming(packet: Packet, reason: DropReason): void;
  neighbourFailed(neighbour: MacAddress): void;
  associationChanged(accessPoint: MacAddress | undefined): void;
  madeRoom(): void;
}

const ROLES = { "ad-hoc": Role, "access-point": AccessPoint, station: Station } as const;

/** The parts of one Wi-Fi device, through which each reaches the others. */
export class Mac {
  readonly device: WifiNetDevice;
  readonly simulator: Simulator;
  readonly settings: Settings;
  readonly host: Host;
  readonly access: ChannelAccess;
  readonly radio: Radio;
  readonly initiator: Initiator;
  readonly tracer: Tracer;
  readonly role: Role;
  /** By access class. */
  readonly queues: readonly TransmitQueue[];
  /** Whether it has sent anything but beacons and a routing protocol's messages. */
  hasSentTraffic = false;
  readonly #activity: RadioActivity;
  readonly #peers = new Map<number, Peer>();

  constructor(device: WifiNetDevice, settings: Settings, host: Host) {
    this.device = device;
    this.simulator = device.simulator;
    this.settings = settings;
    this.host = host;
    this.#activity = device.simulator.shared(RadioActivity);
    this.access = new ChannelAccess(device.node, settings, () => host.openStream("backoff"));
    this.radio = new Radio(device, settings, this.access, new Responder(this), () =>
      host.openStream("reception"),
    );
    this.initiator = new Initiator(this);
    this.tracer = new Tracer(this);
    this.queues = accessRules(settings).map((rules) => new TransmitQueue(this, rules));
    this.access.contenders.push(...this.queues.map(({ contender }) => contender));
    this.role = new ROLES[settings.role](this);
  }

  /** The size of a data frame beyond its packet, in bytes. */
  get dataOverhead(): number {
    return BYTES.header + BYTES.snap + (this.settings.hasQos ? BYTES.qos : 0);
  }

  peerAt(address: MacAddress): Peer {
    let peer = this.#peers.get(address.value);
    if (peer === undefined) {
      peer = new Peer(address);
      this.#peers.set(address.value, peer);
    }
    return peer;
  }

  queueOf(tid: number): TransmitQueue {
    return this.queues[this.settings.hasQos ? (CLASS_OF_TID[tid] as number) : 0] as TransmitQueue;
  }

  laneOf(peer: Peer, tid: number): Lane {
    peer.lanes[tid] ??= new Lane(peer, tid, this.queueOf(tid));
    return peer.lanes[tid];
  }

  rateControlOf(peer: Peer): RateControl {
    const { simulator, settings, host } = this;
    peer.rateControl ??= settings.makeRateControl({
      simulator,
      rates: settings.dataRates,
      errorRateModel: settings.errorRates,
      openStream: (purpose) => host.openStream(`rate/${purpose}`),
    });
    return peer.rateControl;
  }

  /** Returns why the packet could not be queued, if so. */
  enqueue(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): DropReason | undefined {
    const tid = this.settings.hasQos ? priorityOf(packet, protocol) : 0;
    const lane = this.role.laneTo(destination, tid);
    if (lane === undefined) return "not-associated";
    const mpdu = new Mpdu(packet, source, destination, protocol, packet.size + this.dataOverhead);
    this.hasSentTraffic ||= lane.peer !== undefined && !packet.getTag(ROUTING_MESSAGE);
    this.tracer.queued(mpdu, lane);
    return lane.queue.enqueue(lane, mpdu) ? undefined : "queue-full";
  }

  /** With no `peer`, it is for all. */
  managementFrame(peer: Peer | undefined, message: Management): Mpdu {
    const size = BYTES.header + managementBody(message, this.settings, 0).length;
    const mpdu = new Mpdu(undefined, this.device.address, peer?.address ?? MacAddress.BROADCAST, 0, size);
    mpdu.message = message;
    return mpdu;
  }

  sendManagement(peer: Peer, message: Management): void {
    const lane = this.laneOf(peer, MANAGEMENT_TID);
    lane.queue.enqueue(lane, this.managementFrame(peer, message));
  }

  /** Puts a frame on the air now. */
  send(frame: Frame): void {
    const { device, radio, simulator } = this;
    if (!device.isLinkUp) return;
    radio.beginSending(simulator.now + frame.airtime);
    this.count("transmission", frame.airtime);
    this.tracer.leaving(frame);
    const delays = device.channel?.carry(frame, radio) ?? [];
    if (this.#activity.isWatchingGroups && frame.receiver.isGroup) this.#reportMisses(frame, delays);
  }

  count(event: RadioEvent, amount: number): void {
    this.#activity.event.dispatch?.(this.device, event, amount);
  }

  warnOfLateAnswer(): void {
    this.simulator.log.warn(
      "acknowledgment-too-late",
      `acknowledgments reach ${this.device.name} after it has stopped waiting, so it sends each frame several times; 802.11's timeouts allow only a few kilometres, so move the nodes nearer`,
      0,
    );
  }

  #reportMisses(frame: Frame, delays: readonly number[]): void {
    const packet = frame.mpdus[0]?.packet;
    if (packet === undefined || packet.getTag(ROUTING_MESSAGE)) return;
    const heardBy = new Set([frame.transmitter, frame.mpdus[0]?.source as MacAddress]);
    frame.heardBy = heardBy;
    const farthest = delays.reduce((most, delay) => Math.max(most, delay), 0);
    this.simulator.schedule((frame.airtime + farthest + 1) as Time, () => {
      for (const other of this.device.channel?.devices ?? [])
        if (!heardBy.has(other.address))
          other.node.deviceDrop.emit(packet, other.obstacle ?? "not-heard", other);
    });
  }
}
