import { Simulator } from "@packetloom/core";
import {
  Application,
  buildShape,
  createNodes,
  dumbbellShape,
  MacAddress,
  Node,
  Packet,
  PointToPointHelper,
  PointToPointNetDevice,
  Queue,
  SimpleNetDeviceHelper,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { link, PROTOCOL } from "./link.js";

// At 8 Mbit/s a byte takes 1 µs, so 998 bytes and the PPP header take 1 ms.
describe("a point-to-point link", () => {
  test("delivers after the transmission time and the delay, on the receiving node", () => {
    const { simulator, send, received } = link("point-to-point", { delay: "5ms" });
    send(998);
    send(498);
    simulator.run();
    expect(received).toEqual([
      { uid: 0, size: 998, time: 6e6, context: 1 },
      { uid: 1, size: 498, time: 6.5e6, context: 1 },
    ]);
  });

  test.each([
    ["2p", 3],
    ["2000B", 3],
    ["1999B", 2],
    ["999B", 0],
  ])("a queue of %s admits %i frames at once, with the one on the wire", (queue, admitted) => {
    const { send, sender } = link("point-to-point", { queue });
    const reasons = [];
    sender.node.deviceDrop.connect((_, reason) => reasons.push(reason));
    expect([1, 2, 3, 4, 5].filter(() => send(998)).length).toBe(admitted);
    expect(reasons).toEqual(Array(5 - admitted).fill("queue-full"));
  });

  test.each([
    ["before", 2],
    ["after", 3],
  ])(
    "a send at the very end of a transmission, scheduled %s it began, leaves %i delivered",
    (when, delivered) => {
      const { simulator, send, received } = link("point-to-point", { queue: "1p" });
      const later = () => simulator.schedule("1ms", () => send(998) && send(998));
      if (when === "before") later();
      send(998);
      if (when === "after") later();
      simulator.run();
      expect(received.length).toBe(delivered);
    },
  );

  test("tracing the ends of transmissions changes nothing", () => {
    const sends = fc.array(fc.tuple(fc.nat(12), fc.constantFrom(498, 998), fc.boolean()), { size: "medium" });
    const play = (plan, isTraced) => {
      const { simulator, send, sender, received } = link("point-to-point", { queue: "2p", delay: "1ms" });
      if (isTraced) sender.phyTxEnd.connect(() => {});
      for (const [slot, size, isNested] of plan) {
        simulator.schedule(slot * 5e5, () =>
          isNested ? simulator.schedule("500us", () => send(size)) : send(size),
        );
      }
      simulator.run();
      return received;
    };
    fc.assert(fc.property(sends, (plan) => void expect(play(plan, false)).toEqual(play(plan, true))));
  });

  test("reports a frame's way on its trace sources", () => {
    const { simulator, send, sender, receiver } = link("point-to-point", { delay: "5ms" });
    const log = [];
    const watch = (owner, names) => {
      for (const name of names.split(" "))
        owner[name].connect(({ size }) => log.push(`${simulator.now / 1e6} ${name} ${size}`));
    };
    watch(sender, "macTx sniffer phyTxBegin phyTxEnd");
    watch(sender.queue, "enqueued dequeued");
    watch(receiver, "phyRxEnd promiscSniffer macPromiscRx macRx");
    send(998);
    simulator.run();
    const expected =
      "0 macTx,0 enqueued,0 dequeued,0 sniffer,0 phyTxBegin,1 phyTxEnd,6 phyRxEnd,6 promiscSniffer,6 macPromiscRx,6 macRx";
    expect(log).toEqual(expected.split(",").map((line) => `${line} 1000`));
  });

  test("a listener can send on the device that it hears", () => {
    const { simulator, send, sender, received } = link("point-to-point");
    sender.phyTxBegin.connect(({ uid }) => uid < 2 && send(998));
    send(998);
    simulator.run();
    expect(received.map(({ time }) => time)).toEqual([1e6, 2e6, 3e6]);
  });

  test("a new rate and delay hold for later frames, which can overtake", () => {
    const { simulator, send, sender, received } = link("point-to-point", { delay: "10ms" });
    send(998);
    send(998);
    sender.channel.delay = "1ms";
    sender.rate = "16Mbps";
    simulator.run();
    expect(received.map(({ uid, time }) => [uid, time])).toEqual([
      [1, 2.5e6],
      [0, 11e6],
    ]);
  });

  test("names each other cause of loss", () => {
    const { simulator, send, sender, receiver } = link("point-to-point", { mtu: 100 });
    const loose = new PointToPointNetDevice(sender.node, { rate: "1Mbps" });
    const drops = [];
    for (const { node } of [sender, receiver])
      node.deviceDrop.connect((_, reason, { name }) => drops.push(`${name} ${reason}`));
    send(101);
    loose.send(new Packet(simulator, 1), receiver.address, PROTOCOL);
    sender.send(new Packet(simulator, 1), receiver.address, 0x9999);
    simulator.run();
    expect(drops).toEqual(["a/0 too-big", "a/1 link-down", "b/0 unknown-protocol"]);
    expect(() => sender.channel.attach(loose)).toThrow("two ends");
  });

  test("takes a queue of the user's own", () => {
    class KeepNewest extends Queue {
      doEnqueue(packet) {
        if (this.held) this.evict(this.held);
        this.held = packet;
        return true;
      }
      doDequeue() {
        const { held } = this;
        this.held = undefined;
        return held;
      }
    }
    const { simulator, send, sender, received } = link("point-to-point", { queue: () => new KeepNewest() });
    const dropped = [];
    sender.macTxDrop.connect(({ uid }) => dropped.push(uid));
    for (let count = 0; count < 4; count++) send(998);
    expect([sender.queue.packets, sender.queue.bytes]).toEqual([1, 1000]);
    simulator.run();
    expect([received.map(({ uid }) => uid), dropped]).toEqual([
      [0, 3],
      [1, 2],
    ]);
  });
});

describe("simple devices", () => {
  test.each([
    [undefined, [2e6, 2e6]],
    ["8Mbps", [3e6, 4e6]],
  ])("with the rate %s add no bytes", (rate, times) => {
    const { simulator, send, received } = link("simple", { rate, delay: "2ms" });
    send(1000);
    send(1000);
    simulator.run();
    expect(received.map(({ time }) => time)).toEqual(times);
  });

  test("all hear a frame, and those that it is for take it", () => {
    const simulator = new Simulator();
    const [a, b, c] = new SimpleNetDeviceHelper().install(createNodes(simulator, ["a", "b", "c"]));
    const log = [];
    for (const device of [a, b, c])
      device.setProtocolHandler(PROTOCOL, { receive: ({ uid }) => log.push(`${device.node.name}${uid}`) });
    c.promiscSniffer.connect(({ uid }) => log.push(`heard${uid}`));
    a.send(new Packet(simulator), b.address, PROTOCOL);
    a.send(new Packet(simulator), MacAddress.BROADCAST, PROTOCOL);
    simulator.run();
    expect(log).toEqual(["b0", "heard0", "b1", "heard1", "c1"]);
  });
});

test("applications start by node id, then in order of creation, with their node as context", () => {
  const simulator = new Simulator();
  const [first, second] = createNodes(simulator, 2);
  const log = [];
  class Logger extends Application {
    onStart() {
      log.push(`${this.name} on ${simulator.context}`);
    }
    onStop() {
      log.push(`${this.name} stopped at ${simulator.now}`);
    }
  }
  new Logger(second, { name: "c", stop: "1ns" });
  new Logger(first, { name: "a" });
  new Logger(first, { name: "b" });
  simulator.schedule("1s", () => new Logger(first, { name: "late" }));
  simulator.run();
  expect(log).toEqual(["a on 0", "b on 0", "c on 1", "c stopped at 1", "late on 0"]);
});

test("node names are unique within a simulation", () => {
  const simulator = new Simulator();
  expect([new Node(simulator, "x").id, new Node(new Simulator(), "x").id, new Node(simulator).name]).toEqual([
    0,
    0,
    "node1",
  ]);
  expect(() => new Node(simulator, "x")).toThrow('already a node named "x"');
});

test("a shape becomes a network, with its own kind of link for hosts", () => {
  const [slow, fast] = ["1Mbps", "1Gbps"].map((rate) => new PointToPointHelper({ rate }));
  const { hosts, links } = buildShape(new Simulator(), dumbbellShape({ pairs: 1 }), slow, fast);
  expect([hosts.map(({ name }) => name), links.map(([{ rate }]) => rate)]).toEqual([
    ["s0", "d0"],
    [1e6, 1e9, 1e9],
  ]);
});
