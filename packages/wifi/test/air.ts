import { Simulator } from "@packetloom/core";
import { ConstantPositionMobility } from "@packetloom/mobility";
import { Node, Packet, RadioActivity } from "@packetloom/network";
import { WifiChannel, WifiNetDevice } from "../src/index.js";

export const IPV4 = 0x0800;

/** Radios on one channel, with no IP above them, and a record of all that they do. */
export class Air {
  received = [];
  drops = [];
  counts = { transmission: 0, retry: 0, "failed-reception": 0 };

  constructor({ propagation, run, ...options } = {}) {
    this.simulator = new Simulator({ run });
    this.simulator.onWarning = undefined;
    this.channel = new WifiChannel({ propagation });
    this.options = { standard: "802.11a", ...options };
    this.simulator.shared(RadioActivity).event.connect((_, event, amount) => {
      this.counts[event] += event === "transmission" ? 1 : amount;
    });
  }

  /** `place` is a distance along x, a position, or a function that gives the node its mobility. */
  add(place, options = {}) {
    const node = new Node(this.simulator);
    if (typeof place === "function") place(node);
    else new ConstantPositionMobility(node, typeof place === "number" ? [place, 0] : place);
    const device = new WifiNetDevice(node, { ...this.options, ...options });
    this.channel.attach(device);
    const receive = (packet, source) =>
      this.received.push({ uid: packet.uid, time: this.simulator.now, at: device, source });
    device.setProtocolHandler(IPV4, { receive });
    node.deviceDrop.connect((packet, reason) =>
      this.drops.push({ uid: packet.uid, time: this.simulator.now, at: device, reason }),
    );
    return device;
  }

  send(from, to, size = 1500, tos = 0) {
    const packet = new Packet(this.simulator, size);
    packet.addHeader({ size: 0, tos });
    from.send(packet, to.address ?? to, IPV4);
    return packet.uid;
  }

  /** Sends a packet each `interval` nanoseconds. */
  stream(from, to, interval, ...rest) {
    this.send(from, to, ...rest);
    this.simulator.schedule(interval, () => this.stream(from, to, interval, ...rest));
  }

  /** A list that fills with the frames that `devices` send. */
  watch(...devices) {
    const frames = [];
    for (const device of devices) {
      device.sniffer.connect((frame) => {
        const [radiotap, mac] = frame.headers.map(String);
        const [, kind, transmitter] = mac.split(" ");
        if (transmitter === String(device.address))
          frames.push({
            kind,
            time: this.simulator.now,
            from: device,
            rate: radiotap.slice(9),
            isRetry: mac.endsWith("retry"),
          });
      });
    }
    return frames;
  }

  run(until) {
    this.simulator.run({ until });
    return this;
  }

  countFrom(device) {
    return this.received.filter(({ source }) => source.equals(device.address)).length;
  }

  get reasons() {
    return this.drops.map(({ reason }) => reason);
  }

  get warnings() {
    return this.simulator.log.warnings.map(({ code }) => code);
  }
}
