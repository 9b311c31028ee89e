import { type Time, Timer, TraceSource } from "@packetloom/core";
import {
  Application,
  type ApplicationOptions,
  type Header,
  type NetDevice,
  Packet,
  writeUint,
} from "@packetloom/network";

/** IEEE 802 sets this EtherType aside for experiments. */
const BEACON_PROTOCOL = 0x88b5;

/** All that a beacon carries. */
export class BeaconHeader implements Header {
  readonly size: number = 4;
  readonly station: number;

  constructor(station: number) {
    this.station = station;
  }

  write(bytes: Uint8Array): void {
    writeUint(bytes, 0, 4, this.station);
  }
}

/** One end of a protocol that runs straight on a link, with no IP. With an `interval`, it sends to `peer`. */
export class Beacon extends Application {
  readonly sent = new TraceSource<[packet: Packet]>();
  readonly heard = new TraceSource<[packet: Packet]>();
  readonly #timer: Timer | undefined;

  constructor(
    device: NetDevice,
    options: ApplicationOptions & { readonly peer?: NetDevice; readonly interval?: Time } = {},
  ) {
    super(device.node, options);
    const { peer, interval } = options;
    if (peer === undefined || interval === undefined) {
      device.setProtocolHandler(BEACON_PROTOCOL, { receive: (packet) => this.heard.emit(packet) });
      return;
    }
    this.#timer = new Timer(this.simulator, () => {
      const packet = new Packet(this.simulator);
      packet.addHeader(new BeaconHeader(this.node.id));
      this.sent.emit(packet);
      device.send(packet, peer.address, BEACON_PROTOCOL);
      this.#timer?.start(interval);
    });
  }

  protected override onStart(): void {
    this.#timer?.start(0);
  }

  protected override onStop(): void {
    this.#timer?.cancel();
  }
}
