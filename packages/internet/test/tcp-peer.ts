import { Simulator, toTime } from "@packetloom/core";
import {
  InternetStackHelper,
  Ipv4,
  Ipv4Address,
  Ipv4Header,
  TcpFlag,
  TcpHeader,
  TcpListener,
  TcpSocket,
} from "@packetloom/internet";
import { EtherType, Node, Packet, VirtualNetDevice } from "@packetloom/network";
import { expect } from "vitest";

// Both streams wrap within their first few segments.
const OURS = 2 ** 32 - 1500;
const THEIRS = 2 ** 32 - 700;
const [LOCAL, REMOTE] = ["10.0.0.1", "10.0.0.2"].map(Ipv4Address.parse);

const flagsOf = (text) => text.split(" ").reduce((bits, name) => bits | (TcpFlag[name] ?? 0), 0);

/** Plays the other end of a socket, in bytes. Sequence numbers count from each side's SYN, and times are in milliseconds. */
export class Peer {
  simulator = new Simulator();
  node = new Node(this.simulator);
  sent = [];
  data = [];
  states = [];
  events = [];
  window = 60000;
  next = 1;

  constructor(options = {}) {
    new InternetStackHelper().install(this.node);
    this.device = new VirtualNetDevice(this.node, { onSend: (packet) => this.#hear(packet) });
    this.node.get(Ipv4).addInterface(this.device, `${LOCAL}/24`);
    this.options = {
      mss: 1000,
      timestamps: false,
      congestion: "newreno",
      localPort: 80,
      initialSequence: OURS,
      ...options,
    };
  }

  adopt(socket) {
    this.socket = socket;
    socket.stateChange.connect((state) => this.states.push(state));
    socket.onData = (data) => this.data.push(data);
    socket.onEnd = () => this.events.push("end");
    socket.onClose = (error) => this.events.push(error?.code ?? "closed");
  }

  connect() {
    this.adopt(new TcpSocket(this.node, this.options));
    this.socket.connect(REMOTE, 9000);
    return this;
  }

  listen(options) {
    this.listener = new TcpListener(this.node, {
      ...this.options,
      ...options,
      onConnection: (socket) => this.adopt(socket),
    });
    return this;
  }

  send({
    flags = "ack",
    seq = this.next,
    ack = 1,
    length = 0,
    bytes = new Uint8Array(length),
    sack,
    tos = 0,
    ...fields
  }) {
    const packet = new Packet(this.simulator, bytes);
    const numbers = {
      sequence: (THEIRS + seq) >>> 0,
      acknowledgment: (OURS + ack) >>> 0,
      sackEdges: sack?.map((edge) => (OURS + edge) >>> 0),
    };
    packet.addHeader(
      new TcpHeader({
        sourcePort: 9000,
        destinationPort: 80,
        flags: flagsOf(flags),
        window: this.window,
        ...numbers,
        ...fields,
      }),
    );
    packet.addHeader(
      new Ipv4Header({
        source: REMOTE,
        destination: LOCAL,
        protocol: 6,
        ttl: 64,
        tos,
        payloadSize: packet.size,
      }),
    );
    if (seq === this.next && !flags.includes("rst"))
      this.next += bytes.length + Number(flags.includes("fin"));
    this.device.receive(new Packet(packet, packet.toBytes()), EtherType.ipv4);
    return this;
  }

  ack(ack, sack) {
    return this.send({ ack, sack });
  }

  write(data) {
    this.socket.write(data);
    return this;
  }

  close() {
    this.socket.close();
    return this;
  }

  wait(time) {
    this.simulator.run({ until: this.simulator.now + toTime(time) });
    return this;
  }

  /** Exactly these segments have been sent since the last check. */
  expect(...segments) {
    expect(this.sent.splice(0)).toMatchObject(segments);
    return this;
  }

  expectSegments(count) {
    return this.expect(...Array(count).fill({}));
  }

  expectSilence() {
    return this.expect();
  }

  #hear(sent) {
    const bytes = sent.toBytes();
    const ip = Ipv4Header.read(bytes);
    const packet = new Packet(sent, bytes.subarray(ip.size));
    expect(TcpHeader.decode(packet, ip)).toBeUndefined();
    const header = packet.removeHeader(TcpHeader);
    this.sent.push({
      ...header,
      at: this.simulator.now / 1e6,
      flags: Object.keys(TcpFlag)
        .filter((name) => name !== "psh" && header.flags & TcpFlag[name])
        .join(" "),
      seq: (header.sequence - OURS) | 0,
      ack: (header.acknowledgment - THEIRS) | 0,
      sack: header.sackEdges?.map((edge) => (edge - THEIRS) | 0),
      length: packet.size,
      bytes: packet.payload,
      ecn: ip.tos & 3,
    });
    return true;
  }
}

/** A connection that our side opened, with a round trip of 100 ms. */
export function established(options = {}, synAck = {}) {
  const peer = new Peer(options).connect().expectSegments(1).wait("100ms");
  peer.window = synAck.window ?? peer.window;
  peer
    .send({ flags: "syn ack", seq: 0, synOptions: { mss: 1460, sackPermitted: true }, ...synAck })
    .expect({ flags: "ack", seq: 1, ack: 1, length: 0 });
  peer.states.length = 0;
  return peer;
}
