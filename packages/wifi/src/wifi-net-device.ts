import { type DataRate, TraceSource, type WarningSink } from "@packetloom/core";
import { type DropReason, type MacAddress, NetDevice, Node, type Packet } from "@packetloom/network";
import { Mac } from "./mac.js";
import type { WifiChannel } from "./medium/wifi-channel.js";
import type { WifiRate } from "./phy/rate.js";
import type { WifiStandard } from "./phy/standard.js";
import { DEVICE_OPTIONS, SettingsCache, type WifiNetDeviceOptions, type WifiRole } from "./settings.js";

const RADIOTAP = 127;
/** Two whole A-MPDUs, which a radio needs at hand to stay busy. */
const MOST_HARMLESS_PACKETS = { aggregating: 128, plain: 10 } as const;

/** An IEEE 802.11 radio. Its node needs a position. Its captures have radiotap headers. */
export class WifiNetDevice extends NetDevice {
  declare readonly channel: WifiChannel | undefined;
  /** A station has joined the access point with this address or, with undefined, has lost it. */
  readonly associationChanged = new TraceSource<[accessPoint: MacAddress | undefined]>();
  /** @internal */
  readonly mac: Mac;

  constructor(node: Node, options: WifiNetDeviceOptions) {
    const { log } = Node.check(node, "WifiNetDevice").simulator;
    DEVICE_OPTIONS.check(options, log, new.target !== WifiNetDevice);
    const settings = node.simulator.shared(SettingsCache).settingsFor(options);
    super(node, { address: options.address, mtu: settings.mtu });
    this.mac = new Mac(this, settings, {
      openStream: (purpose) => this.openStream(purpose),
      deliver: (packet, source, destination, protocol) => this.deliver(packet, source, destination, protocol),
      dropOutgoing: (packet, reason) => this.dropOutgoing(packet, reason),
      dropIncoming: (packet, reason) => this.dropIncoming(packet, reason),
      neighbourFailed: (neighbour) => this.reportNeighbourFailure(neighbour),
      associationChanged: (accessPoint) => this.associationChanged.emit(accessPoint),
      madeRoom: () => this.drainQueueDisc(),
    });
    log.addCheck((sink) => this.#warnOfDoubts(sink));
  }

  /** The amendment that it follows. */
  get standard(): WifiStandard {
    return this.mac.settings.name;
  }

  /** What it is to its network. */
  get role(): WifiRole {
    return this.mac.settings.role;
  }

  /** The address of the access point that it has joined; undefined unless it is an associated station. */
  get accessPoint(): MacAddress | undefined {
    return this.mac.role.accessPoint;
  }

  /** The fastest rate that its standard and width allow, in bits per second. What it carries is well below that. */
  override get rate(): DataRate {
    return (this.mac.settings.dataRates.at(-1) as WifiRate).bitRate;
  }

  /** @internal */
  get isWatched(): boolean {
    return this.isTraced;
  }

  override get isWireless(): boolean {
    return true;
  }

  override get obstacle(): DropReason | undefined {
    return this.role === "station" && this.accessPoint === undefined ? "not-associated" : undefined;
  }

  override get pcapLinkType(): number {
    return RADIOTAP;
  }

  protected override get hasRoom(): boolean {
    return this.mac.queues.every(
      (queue) => queue.isEmpty || queue.hasRoomFor(this.mtu + this.mac.dataOverhead),
    );
  }

  protected override transmit(
    packet: Packet,
    source: MacAddress,
    destination: MacAddress,
    protocol: number,
  ): boolean {
    if (this.role !== "access-point" && !source.equals(this.address)) {
      this.simulator.log.warn(
        "bridged-station",
        `${this.name} drops the frames of other senders, since only an access point has room in its frames for their address; bridge the access point, or route`,
        0,
      );
      return this.dropOutgoing(packet, "not-associated");
    }
    const refusal = this.mac.enqueue(packet, source, destination, protocol);
    if (refusal === undefined) return true;
    // A bridge floods what it cannot place, and the copy for a wired host is no loss here.
    const isStray =
      refusal === "not-associated" &&
      this.bridge &&
      !this.channel?.devices.some(({ address }) => address.equals(destination));
    return isStray ? false : this.dropOutgoing(packet, refusal);
  }

  #warnOfDoubts(sink: WarningSink): void {
    const { settings, radio, hasSentTraffic } = this.mac;
    if (hasSentTraffic && !radio.hasBeenHeard && this.role === "ad-hoc")
      sink.warn(
        "radio-unheard",
        `no radio decoded anything that ${JSON.stringify(this.node.name)} sent; move it nearer to the others, or raise txPower (the default settings reach 51 m)`,
      );
    const { unit, limit } = settings.queue;
    const harmless = settings.hasQos ? MOST_HARMLESS_PACKETS.aggregating : MOST_HARMLESS_PACKETS.plain;
    if (this.queueDisc !== undefined && (unit === "packets" ? limit : limit / 1500) > harmless)
      sink.warn(
        "queue-disc-behind-queue",
        `the queue disc of ${this.name} acts only once the radio's own queue is full, and that holds ${limit} ${unit}; give the link queue: ${settings.hasQos ? 64 : 2}p`,
      );
  }
}
