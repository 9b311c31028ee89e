import { Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4AddressHelper, TcpListener, TcpSocket } from "@packetloom/internet";
import { createNodes, PointToPointHelper } from "@packetloom/network";
import { expect, test } from "vitest";

const BYTES = 500_000;
/** What the link needs for them, in seconds: 1,448 bytes of payload are a frame of 1,502. */
const SENDING_TIME = (BYTES * 8 * 1502) / 1448 / 10e6;

/** Connections from one node, over a link of 10 Mbit/s and 2 ms that starts at that node. */
function transfer(options, { queue = "100p", connections = 1 } = {}) {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, 2);
  new InternetStackHelper().install(nodes);
  const devices = new PointToPointHelper({ rate: "10Mbps", delay: "1ms", queue }).install(...nodes);
  const [, address] = new Ipv4AddressHelper().assign(devices);
  const seen = { drops: 0, longest: 0, ends: [] };
  // A bare ACK does not wait, and the next segment makes good its loss.
  devices[0].queue.dropped.connect(({ size }) => {
    if (size > 100) seen.drops++;
  });
  devices[0].queue.enqueued.connect(() => {
    seen.longest = Math.max(seen.longest, devices[0].queue.packets);
  });
  new TcpListener(nodes[1], {
    localPort: 9,
    onConnection(socket) {
      socket.onEnd = () => seen.ends.push(simulator.now / 1e9);
    },
  });
  for (let made = 0; made < connections; made++) {
    simulator.schedule(made * 1e5, () => {
      const socket = new TcpSocket(nodes[0], { congestion: "newreno", ...options });
      socket.connect(address, 9);
      socket.write(BYTES);
      socket.close();
    });
  }
  simulator.run({ until: "20s" });
  return seen;
}

test("without back-pressure, slow start overflows the node's own queue", () => {
  expect(transfer({}).drops).toBeGreaterThan(0);
});

test("with it, a few segments wait there, and the link is never idle", () => {
  const { drops, longest, ends } = transfer({ backPressure: true });
  expect(drops).toBe(0);
  expect(longest).toBeLessThan(20);
  expect(ends).toEqual([expect.closeTo(SENDING_TIME, 2)]);
});

test("a queue of one packet, which is less than the first window, drops nothing", () => {
  const { drops, ends } = transfer({ backPressure: true }, { queue: "1p" });
  expect([drops, ends]).toEqual([0, [expect.closeTo(SENDING_TIME, 2)]]);
});

test("connections that share a short queue take turns", () => {
  const { drops, ends } = transfer({ backPressure: true }, { queue: "4p", connections: 4 });
  expect([drops, ends.length]).toEqual([0, 4]);
  for (const end of ends) expect(end / (4 * SENDING_TIME)).toBeCloseTo(1, 1);
});
