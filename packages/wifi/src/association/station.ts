import { formatTime, type Time, Timer } from "@packetloom/core";
import type { MacAddress, Packet } from "@packetloom/network";
import { Lane } from "../exchange/lane.js";
import type { Peer } from "../exchange/peer.js";
import type { Frame, Management, Mpdu } from "../frame.js";
import type { Mac } from "../mac.js";
import { BEACON_INTERVAL } from "../wire/management.js";
import { Role } from "./role.js";

/** In nanoseconds. A scan is a little longer than the time between beacons. */
const SCAN_TIME = 120e6;
const ANSWER_TIMEOUT = 500e6;
const MOST_MISSED_BEACONS = 10;

/** Listens for beacons, joins the strongest access point of its network, and sends everything through that. */
export class Station extends Role {
  /** By traffic identifier. They keep their packets from one access point to the next. */
  readonly #lanes: (Lane | undefined)[] = [];
  readonly #timer: Timer;
  #state: "scanning" | "asking" | "associated" = "scanning";
  /** The access point that it has joined or is asking, or the strongest so far in a scan. */
  #chosen: Peer | undefined;
  #chosenPower = 0;
  #hasJoined = false;

  constructor(mac: Mac) {
    super(mac);
    const { simulator, device } = mac;
    this.#timer = new Timer(simulator, () => this.#timeOut(), device.node.id);
    this.#timer.start(SCAN_TIME as Time);
    simulator.log.addCheck((sink) => {
      if (this.#hasJoined || simulator.now === 0) return;
      const cure =
        simulator.now < SCAN_TIME + BEACON_INTERVAL
          ? `joining takes about ${formatTime(SCAN_TIME as Time)}, so run for longer`
          : "move it nearer, or raise txPower at both ends";
      sink.warn(
        "never-associated",
        `the station ${JSON.stringify(device.node.name)} never joined an access point, so it could neither send nor receive; ${cure}`,
      );
    });
  }

  override get direction(): Frame["direction"] {
    return "up";
  }

  override get accessPoint(): MacAddress | undefined {
    return this.#joined?.address;
  }

  get #joined(): Peer | undefined {
    return this.#state === "associated" ? this.#chosen : undefined;
  }

  override laneTo(_destination: MacAddress, tid: number): Lane {
    let lane = this.#lanes[tid];
    if (lane === undefined) {
      lane = new Lane(undefined, tid, this.mac.queueOf(tid));
      this.#lanes[tid] = lane;
      this.#bind(lane);
    }
    return lane;
  }

  override receive(mpdu: Mpdu, from: Peer): void {
    if (from === this.#joined) this.passUp(mpdu);
    else this.mac.host.dropIncoming(mpdu.packet as Packet, "not-associated");
  }

  override receiveFromGroup(mpdu: Mpdu, frame: Frame): void {
    const { device, settings } = this.mac;
    if (mpdu.message?.kind === "beacon") {
      if (mpdu.message.ssid === settings.ssid) this.#hearBeacon(this.mac.peerAt(frame.transmitter));
    } else if (this.accessPoint?.equals(frame.transmitter) && !mpdu.source.equals(device.address)) {
      frame.heardBy?.add(device.address);
      this.passUp(mpdu);
    }
  }

  override receiveManagement({ kind }: Management, from: Peer): void {
    if (kind !== "association-response" || this.#state !== "asking" || from !== this.#chosen) return;
    this.#state = "associated";
    this.#hasJoined = true;
    this.#timer.start((MOST_MISSED_BEACONS * BEACON_INTERVAL) as Time);
    this.#announce();
  }

  #hearBeacon(from: Peer): void {
    const { power } = this.mac.radio;
    // Half an interval more, so that a tenth beacon that is a little late still counts.
    if (from === this.#joined) this.#timer.start(((MOST_MISSED_BEACONS + 0.5) * BEACON_INTERVAL) as Time);
    if (this.#state !== "scanning" || (this.#chosen !== undefined && power <= this.#chosenPower)) return;
    this.#chosen = from;
    this.#chosenPower = power;
    if (!this.#timer.isPending) this.#timer.start(SCAN_TIME as Time);
  }

  #timeOut(): void {
    if (this.#state === "scanning") {
      // With no access point in range it waits for a beacon, and that begins the next scan.
      if (this.#chosen === undefined) return;
      this.#state = "asking";
      this.#timer.start(ANSWER_TIMEOUT as Time);
      this.mac.sendManagement(this.#chosen, { kind: "association-request", ssid: this.mac.settings.ssid });
      return;
    }
    const wasAssociated = this.#state === "associated";
    this.#state = "scanning";
    this.#chosen = undefined;
    this.#timer.start(SCAN_TIME as Time);
    if (wasAssociated) this.#announce();
  }

  #announce(): void {
    for (const lane of this.#lanes) if (lane !== undefined) this.#bind(lane);
    this.mac.host.associationChanged(this.accessPoint);
  }

  #bind(lane: Lane): void {
    const peer = this.#joined;
    lane.agreement = "none";
    lane.needsRequest = false;
    lane.settle(() => true, "not-associated");
    lane.peer = peer;
    if (peer === undefined) return;
    peer.lanes[lane.tid] = lane;
    lane.queue.attend(lane);
  }
}
