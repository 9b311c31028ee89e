import { Simulator } from "@packetloom/core";
import {
  CONGESTION_NAMES,
  Cubic,
  InternetStackHelper,
  IpLayer,
  TCP_PROFILES,
  TcpListener,
  TcpSocket,
} from "@packetloom/internet";
import { createNodes, Packet, VirtualNetDevice } from "@packetloom/network";
import fc from "fast-check";
import { expect, test } from "vitest";

/** Two nodes whose packets meet the given fates in turn, and after those all arrive. A fate lists the delay of each copy. */
function mangledPair(ip, fates, asBytes) {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, 2);
  new InternetStackHelper({ ip }).install(nodes);
  const addresses = ip === 4 ? ["10.0.0.1", "10.0.0.2"] : ["fd00::1", "fd00::2"];
  let count = 0;
  let lostInARow = 0;
  const devices = nodes.map((node, side) => {
    const onSend = (packet, { protocol }) => {
      // TCP may give up after six lost SYNs.
      const delays = (lostInARow < 2 && fates[count++]) || [10];
      lostInARow = delays.length === 0 ? lostInARow + 1 : 0;
      for (const delay of delays) {
        const copy = asBytes ? new Packet(packet, packet.toBytes()) : packet.copy();
        simulator.schedule(delay * 1e6, () => devices[1 - side].receive(copy, protocol));
      }
      return true;
    };
    const device = new VirtualNetDevice(node, { onSend });
    node.get(IpLayer).addInterface(device, `${addresses[side]}/24`);
    return device;
  });
  return { simulator, nodes, address: addresses[1] };
}

/** Writes `bytes` and closes, while reading with pauses. */
function converse(simulator, socket, { bytes, pause }) {
  const log = { read: [], closes: [], socket };
  let written = 0;
  socket.onWritable = () => {
    written += socket.write(bytes.subarray(written));
    if (written === bytes.length) socket.close();
  };
  socket.onData = (data) => {
    log.read.push(data);
    if (pause === 0 || log.read.length % 5 !== 0) return;
    socket.pause();
    simulator.schedule(pause * 1e6, () => socket.resume());
  };
  socket.onClose = (error) => log.closes.push(error?.code ?? "cleanly");
  socket.onWritable();
  return log;
}

const anyEnd = fc.record({
  options: fc.record({
    congestion: fc.constantFrom(...CONGESTION_NAMES),
    mss: fc.constantFrom(100, 536, 1400, 3000),
    buffer: fc.constantFrom(700, 5000, 4194304),
    sack: fc.boolean(),
    timestamps: fc.boolean(),
    windowScaling: fc.boolean(),
    nagle: fc.boolean(),
    pacing: fc.boolean(),
    // The usual ones can end while a peer that has backed off to a minute still tries, and that peer is then reset.
    timeWait: fc.constant("1h"),
    initialSequence: fc.constantFrom(0, 2 ** 31 - 3000, 2 ** 32 - 3000),
  }),
  bytes: fc.nat(30_000).map((length) => Uint8Array.from({ length }, (_, at) => (at * 31 + (at >> 8)) & 255)),
  pause: fc.constantFrom(0, 0, 30, 3000),
});
const delay = fc.constantFrom(1, 10, 10, 10, 25, 60, 1500);
const fates = fc.array(
  fc.oneof({ arbitrary: fc.tuple(delay), weight: 3 }, fc.constant([]), fc.tuple(delay, delay)),
  { maxLength: 300, size: "max" },
);

const switches = Object.keys(TCP_PROFILES.linux).filter((key) => TCP_PROFILES.linux[key] === true);
const PROFILES = {
  "the default profile": fc.constant({}),
  "the Linux profile": fc.constant({ profile: "linux" }),
  "any mix of their options": fc.record({
    profile: fc.constantFrom("default", "linux"),
    ...Object.fromEntries(switches.map((name) => [name, fc.boolean()])),
  }),
};

test.each(Object.keys(PROFILES))(
  "with %s, what is read under loss, duplication and reordering is what was written, and both ends close",
  (name) => {
    const end = fc
      .tuple(anyEnd, PROFILES[name])
      .map(([one, profile]) => ({ ...one, options: { ...one.options, ...profile } }));
    fc.assert(
      fc.property(
        fc.constantFrom(4, 6),
        end,
        end,
        fates,
        fc.boolean(),
        (ip, client, server, plan, asBytes) => {
          const { simulator, nodes, address } = mangledPair(ip, plan, asBytes);
          const logs = [];
          const listener = new TcpListener(nodes[1], {
            ...server.options,
            localPort: 80,
            onConnection: (socket) => {
              listener.close();
              logs.push(converse(simulator, socket, server));
            },
          });
          const socket = new TcpSocket(nodes[0], client.options);
          socket.connect(address, 80);
          logs.push(converse(simulator, socket, client));
          simulator.run({ until: "10h" });
          expect(logs.map(({ closes, socket }) => [...closes, socket.state])).toEqual(
            Array(2).fill(["cleanly", "closed"]),
          );
          expect([
            Buffer.concat(logs[0].read).equals(server.bytes),
            Buffer.concat(logs[1].read).equals(client.bytes),
          ]).toEqual([true, true]);
        },
      ),
      { numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
    );
  },
);

test("CUBIC's window follows the curve of RFC 9438 §4.2", () => {
  const cubic = new Cubic({ hystart: false });
  const state = { mss: 1000, cwnd: 1e6, flightSize: 1e6, now: 0, smoothedRtt: 1e8 };
  state.cwnd = state.ssthresh = cubic.reduce(state, "loss");
  expect(state.cwnd).toBe(700_000);
  const plateau = Math.cbrt(300 / 0.4);
  for (let round = 0; round < 150; round++) {
    const acks = Math.round(state.cwnd / 2000);
    for (let ack = 0; ack < acks; ack++) {
      state.now = (round + ack / acks) * 1e8;
      cubic.grow(state, { ackedBytes: 2000 });
    }
    expect(Math.abs(state.cwnd / 1000 - (0.4 * ((round + 1) / 10 - plateau) ** 3 + 1000))).toBeLessThan(5);
  }
});
