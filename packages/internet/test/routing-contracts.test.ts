import { Simulator } from "@packetloom/core";
import { createNodes, NetDevice, Packet } from "@packetloom/network";
import { expect, test } from "vitest";
import { Ipv4Address, RoutingProtocol, UdpSocket } from "../src/index.js";
import { chain, network } from "./network.js";

class Patient extends RoutingProtocol {
  held = [];
  unreachable = [];
  isOpen = false;

  route() {
    return undefined;
  }

  hasLastWordOn() {
    return !this.isOpen;
  }

  holdUnrouted(unrouted) {
    return this.held.push(unrouted) > 0;
  }

  neighbourUnreachable(address) {
    this.unreachable.push(String(address));
  }
}

test.each([0, 1])("a protocol on node %d holds packets, and then sends or drops each, once", (at) => {
  const { ips, trace, simulator } = chain(3);
  const patient = new Patient();
  ips[at].addRoutingProtocol(patient, 1);
  expect([trace(0, "10.0.2.2"), trace(0, "10.0.2.2"), patient.held.length]).toEqual([[], [], 2]);
  simulator.schedule("1s", () => {
    patient.isOpen = true;
    patient.held[0].drop("queue-full");
    patient.held[1].send();
  });
  expect(trace(2, "10.0.2.2")).toEqual(["2 delivered", `${at} queue-full`, 1, "2 delivered"]);
  expect(() => patient.held[0].send()).toThrow("sent or dropped already");
});

test("a protocol hears of a neighbour that does not answer ARP", () => {
  const { ips, trace } = network(3, [[0, 1, 2]]);
  const patient = Object.assign(new Patient(), { isOpen: true });
  ips[0].addRoutingProtocol(patient, 1);
  trace(0, "10.0.1.9");
  expect(patient.unreachable).toEqual(["10.0.1.9"]);
});

test("a protocol's changes clear its own node's routes, and no other's", () => {
  class Counting extends RoutingProtocol {
    asked = 0;

    get isCacheable() {
      return true;
    }

    route(destination) {
      if (destination.equals(Ipv4Address.parse("10.0.2.2"))) this.asked++;
    }
  }
  const { ips, nodes, simulator } = chain(3);
  const protocols = [new Counting(), new Counting()];
  for (const [at, protocol] of protocols.entries()) ips[at].addRoutingProtocol(protocol, 1);
  const socket = new UdpSocket(nodes[0]);
  new UdpSocket(nodes[2], { localPort: 9 });
  for (let round = 0; round < 3; round++) {
    socket.sendTo(1, "10.0.2.2", 9);
    simulator.run();
    protocols[1].routesChanged();
  }
  expect(protocols.map(({ asked }) => asked)).toEqual([1, 3]);
});

test("a direct subclass of NetDevice reaches the phyTx traces", () => {
  class Beacon extends NetDevice {
    transmit(packet) {
      for (const trace of [this.phyTxBegin, this.phyTxEnd, this.phyTxDrop]) trace.emit(packet);
      return true;
    }
  }
  const device = new Beacon(createNodes(new Simulator(), 1)[0]);
  const heard = [];
  for (const name of ["phyTxBegin", "phyTxEnd", "phyTxDrop"]) device[name].connect(() => heard.push(name));
  device.send(new Packet(device.simulator, 1), device.address, 0);
  expect(heard).toEqual(["phyTxBegin", "phyTxEnd", "phyTxDrop"]);
});
