import { Simulator } from "@packetloom/core";
import { UdpSocket } from "@packetloom/internet";
import { Node } from "@packetloom/network";
import { expect, test } from "vitest";
import { chain } from "./network.js";

function listen(node, options) {
  const heard = [];
  const onReceive = (packet, from) =>
    heard.push([`${from.address}:${from.port}`, packet.payload ?? packet.size]);
  return [heard, new UdpSocket(node, { ...options, onReceive })];
}

test("carries real and virtual payload, behind 28 bytes of headers", () => {
  const { simulator, nodes } = chain(3);
  const [heard] = listen(nodes[2], { localPort: 9 });
  const socket = new UdpSocket(nodes[0]);
  socket.connect("10.0.2.2", 9);
  socket.send(Uint8Array.of(1, 2, 3));
  simulator.run();
  // Twice 33 bytes at a microsecond each, and twice the delay.
  expect(simulator.now).toBe(2_066_000);
  socket.send(0);
  simulator.run();
  expect(heard).toEqual([
    ["10.0.1.1:49153", Uint8Array.of(1, 2, 3)],
    ["10.0.1.1:49153", 0],
  ]);
});

test("ephemeral ports skip those in use, and closing frees a port", () => {
  const [node] = chain(2).nodes;
  const fixed = new UdpSocket(node, { localPort: 49154 });
  expect([new UdpSocket(node).localPort, new UdpSocket(node).localPort]).toEqual([49153, 49155]);
  expect(() => new UdpSocket(node, { localPort: 49154 })).toThrow(
    'port 49154 is already in use on node "node0"',
  );
  fixed.close();
  expect(new UdpSocket(node, { localPort: 49154 }).localPort).toBe(49154);
  expect(() => fixed.sendTo(1, "10.0.1.2", 9)).toThrow("closed");
});

test("sockets on two addresses share a port, and a connected socket hears only its peer", () => {
  const { simulator, nodes } = chain(3);
  const [left] = listen(nodes[1], { localPort: 9, localAddress: "10.0.1.2" });
  const [right, picky] = listen(nodes[1], { localPort: 9, localAddress: "10.0.2.1" });
  picky.connect("10.0.2.2", 49153);
  for (const node of [nodes[0], nodes[2]]) {
    const socket = new UdpSocket(node);
    socket.sendTo(1, "10.0.1.2", 9);
    socket.sendTo(2, "10.0.2.1", 9);
  }
  simulator.run();
  expect([left.length, right]).toEqual([2, [["10.0.2.2:49153", 2]]]);
});

test("a closed socket hears nothing more", () => {
  const { simulator, nodes } = chain(2);
  const [heard, socket] = listen(nodes[1], { localPort: 9 });
  for (let round = 0; round < 2; round++) {
    new UdpSocket(nodes[0]).sendTo(1, "10.0.1.2", 9);
    simulator.run();
    socket.close();
  }
  expect(heard.length).toBe(1);
});

test("says what is wrong", () => {
  const [node] = chain(2).nodes;
  expect(() => new UdpSocket(new Node(new Simulator()))).toThrow("InternetStackHelper");
  expect(() => new UdpSocket(node).send(1)).toThrow("connect first");
  expect(() => new UdpSocket(node).sendTo(65508, "10.0.1.2", 9)).toThrow("holds 65507");
  expect(() => new UdpSocket(node, { localAddress: "10.0.1.2" })).toThrow("not an address of");
});
