import { Simulator } from "@packetloom/core";
import {
  BridgeNetDevice,
  CsmaHelper,
  createNodes,
  EthernetHeader,
  MacAddress,
  Packet,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { link, PROTOCOL } from "./link.js";

describe("a CSMA bus", () => {
  test.each([
    ["dix", 982, 1000],
    ["llc", 974, 1000],
    ["dix", 1, 64],
  ])("with %s sends %i bytes as a frame of %i, and leaves a gap of 12", (encapsulation, size, frame) => {
    const { simulator, send, received } = link("csma", { encapsulation });
    send(size);
    send(size);
    simulator.run();
    expect(received.map(({ time, size }) => [time / 1000, size])).toEqual([
      [frame, size],
      [2 * frame + 12, size],
    ]);
  });

  test("carries one frame at a time: a device that finds it busy backs off", () => {
    const { simulator, send, sender, receiver } = link("csma", { delay: "10us" });
    const starts = [];
    let backoffs = 0;
    for (const device of [sender, receiver]) device.phyTxBegin.connect(() => starts.push(simulator.now));
    receiver.macTxBackoff.connect(() => backoffs++);
    send(982);
    receiver.send(new Packet(simulator, 982), sender.address, PROTOCOL);
    simulator.run();
    // Waits of at most 1, 3, 7, … slots cannot reach 1,010 in under nine tries.
    expect(backoffs).toBeGreaterThanOrEqual(9);
    expect(starts[1]).toBeGreaterThanOrEqual(1_010_000);
    expect(starts[1]).toBeLessThanOrEqual(2_010_000);
  });

  test("drops a frame after too many tries", () => {
    const { simulator, send, sender, receiver } = link("csma", { backoff: { maxRetries: 3 } });
    const reasons = [];
    receiver.node.deviceDrop.connect((_, reason) => reasons.push(reason));
    send(982);
    receiver.send(new Packet(simulator, 1), sender.address, PROTOCOL);
    simulator.run();
    expect(reasons).toEqual(["medium-busy"]);
  });

  test("with LLC holds 1,492 bytes", () => {
    expect(link("csma", { encapsulation: "llc" }).sender.mtu).toBe(1492);
    expect(() => link("csma", { encapsulation: "llc", mtu: 1500 })).toThrow("1492");
  });
});

test("an Ethernet frame round-trips, and its check sequence catches any flipped bit", () => {
  const mac = fc.integer({ min: 0, max: 2 ** 48 - 1 }).map((value) => new MacAddress(value));
  const addresses = fc.record({
    source: mac,
    destination: mac,
    protocol: fc.integer({ min: 0x600, max: 0xffff }),
  });
  fc.assert(
    fc.property(
      addresses,
      fc.constantFrom("dix", "llc"),
      fc.uint8Array({ maxLength: 100, size: "max" }),
      fc.nat(),
      (fields, encapsulation, payload, bit) => {
        const sent = new Packet({ uid: 0 }, payload);
        sent.addHeader(new EthernetHeader(fields, { encapsulation, hasTrailer: true }, payload.length));
        const bytes = sent.toBytes();
        const frame = new Packet(sent, bytes.slice());
        expect(EthernetHeader.decode(frame, true)).toMatchObject({ ...fields, encapsulation });
        expect(encapsulation === "llc" ? frame.payload : frame.payload.subarray(0, payload.length)).toEqual(
          payload,
        );
        bytes[bit % bytes.length] ^= 1 << (bit % 8);
        expect(EthernetHeader.decode(new Packet(sent, bytes), true)).toBe("bad-checksum");
      },
    ),
  );
});

test("a bridge floods until it has learned an address, and again once that has expired", () => {
  const simulator = new Simulator();
  const [hub, ...hosts] = createNodes(simulator, ["hub", "a", "b", "c"]);
  const links = hosts.map((host) => new CsmaHelper({ rate: "1Gbps" }).install([host, hub]));
  const bridge = new BridgeNetDevice(hub, { ports: links.map(([, port]) => port), expirationTime: "10s" });
  const [a, b] = links.map(([device]) => device);
  const heard = [];
  for (const [device] of links) device.macPromiscRx.connect(() => heard.push(device.node.name));
  bridge.setProtocolHandler(PROTOCOL, { receive: () => heard.push("hub") });
  const hearers = (from, to) => {
    from.send(new Packet(simulator), to, PROTOCOL);
    simulator.run();
    return heard.splice(0).join(" ");
  };
  expect([hearers(a, b.address), hearers(b, a.address), hearers(a, b.address)]).toEqual(["b c", "a", "b"]);
  expect([hearers(a, MacAddress.BROADCAST), hearers(a, bridge.address), hearers(bridge, b.address)]).toEqual([
    "hub b c",
    "hub",
    "b",
  ]);
  simulator.run({ until: "11s" });
  expect(hearers(a, b.address)).toBe("b c");
});

test("a link that is down loses what is on it, what waits for it and what is sent to it", () => {
  const { simulator, send, sender, receiver, received } = link("point-to-point", { delay: "5ms" });
  const drops = [];
  for (const { node } of [sender, receiver])
    node.deviceDrop.connect(({ uid }, reason) => drops.push(`${uid} ${reason}`));
  send(998);
  send(998);
  sender.channel.isUp = false;
  send(998);
  simulator.run();
  sender.channel.isUp = true;
  send(998);
  simulator.run();
  expect([drops, received.map(({ uid }) => uid)]).toEqual([
    ["2 link-down", "1 link-down", "0 link-down"],
    [3],
  ]);
});
