import { Ipv4Address, UdpSocket } from "@packetloom/internet";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ConnectionTable } from "../src/tcp/connection-table.js";
import { chain, network } from "./network.js";

test("a flow that has noted its hops follows a change of routes at any of them, and the change back", () => {
  // From 1 to 4 there is a short way, and a long one through 2 and 3.
  const links = [
    [0, 1],
    [1, 4],
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 5],
  ];
  const { simulator, nodes, devices, ips } = network(6, links);
  const sink = new UdpSocket(nodes[5], { localPort: 9 });
  const socket = new UdpSocket(nodes[0]);
  socket.connect("10.0.6.2", sink.localPort);
  const path = [];
  for (const [id, ip] of ips.entries()) ip.unicastForward.connect(() => path.push(id));
  const send = () => {
    socket.send(10);
    simulator.run();
    return path.splice(0).join();
  };
  expect([send(), send()]).toEqual(["1,4", "1,4"]);
  for (const device of devices[1]) device.isLinkUp = false;
  expect([send(), send()]).toEqual(["1,2,3,4", "1,2,3,4"]);
  for (const device of devices[1]) device.isLinkUp = true;
  expect(send()).toBe("1,4");
});

test("a node's watcher is called once, before its first packet, and not on a node that none reaches", () => {
  const { simulator, nodes, ips } = chain(4);
  const log = [];
  for (const [id, node] of nodes.entries())
    node.whenUsed({
      nodeUsed() {
        log.push(`${id} used`);
        ips[id].unicastForward.connect(() => log.push(`${id} forwards`));
      },
    });
  new UdpSocket(nodes[2], { localPort: 9 });
  const socket = new UdpSocket(nodes[0]);
  for (const _ of [1, 2]) socket.sendTo(10, "10.0.2.2", 9);
  simulator.run();
  expect(log).toEqual(["2 used", "0 used", "1 used", "1 forwards", "1 forwards"]);
});

test("the table of connections behaves as a map", () => {
  const address = Ipv4Address.parse("10.0.0.1");
  fc.assert(
    fc.property(fc.array(fc.nat(40), { maxLength: 200, size: "max" }), (ports) => {
      const [table, plain] = [new ConnectionTable(), new Map()];
      for (const port of ports) {
        const known = plain.get(port);
        expect(table.find(address, port, address, 80)).toBe(known);
        if (plain.delete(port)) table.remove(known);
        else {
          plain.set(port, { localAddress: address, localPort: port, remoteAddress: address, remotePort: 80 });
          table.add(plain.get(port));
        }
      }
    }),
  );
});
