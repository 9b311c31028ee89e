import { closeSync, readdirSync, readSync, writeSync } from "node:fs";
import { Simulator } from "@packetloom/core";
import { FdNetDeviceHelper, socketPair } from "@packetloom/fd-net-device";
import { BinaryErrorModel, createNodes, MacAddress, Node, Packet, TagKey } from "@packetloom/network";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { requireLinux } from "./requirements.js";

const PROTOCOL = 0x88b5;
const [OURS, THEIRS] = ["000000000001", "020000000009"];
const frame = (payload = "ab", to = OURS) => Buffer.from(`${to}${THEIRS}88b5${payload}`, "hex");

beforeEach(requireLinux);

/** A device, and the other end of its descriptor. */
function wired(options) {
  const simulator = new Simulator();
  const [near, far] = socketPair();
  const [received, warnings] = [[], []];
  const device = new FdNetDeviceHelper({
    onWarning: (message) => warnings.push(message),
    ...options,
  }).install(new Node(simulator, "n"), near);
  device.setProtocolHandler(PROTOCOL, {
    receive: ({ payload }) => received.push({ at: simulator.now, hex: Buffer.from(payload).toString("hex") }),
  });
  let isOpen = true;
  const hangUp = () => {
    if (isOpen) closeSync(far);
    isOpen = false;
  };
  onTestFinished(() => {
    device.close();
    hangUp();
  });
  const read = () => {
    const buffer = Buffer.alloc(2000);
    return buffer.toString("hex", 0, readSync(far, buffer));
  };
  const send = (payload) =>
    device.send(new Packet(simulator, payload), new MacAddress(0x020000000009), PROTOCOL);
  return {
    simulator,
    device,
    received,
    warnings,
    hangUp,
    read,
    send,
    write: (bytes) => writeSync(far, bytes),
  };
}

/** Runs in real time until `isDone`, however slow the machine. */
function runUntil(simulator, isDone) {
  return simulator.runAsync({
    until: "60s",
    realtime: { onLag() {} },
    onProgress: () => isDone() && simulator.stop(),
  });
}

test.each([
  ["dix", "", "88b5"],
  ["llc", "", "000aaaaa0300000088b5"],
  ["dixpi", "000088b5", "88b5"],
])("%s frames go both ways", (encapsulation, prefix, type) => {
  const { simulator, received, read, send, write } = wired({ encapsulation });
  write(Buffer.from(`${prefix}${OURS}${THEIRS}${type}abcd`, "hex"));
  simulator.run();
  send(Uint8Array.of(0xab, 0xcd));
  expect([received, read()]).toEqual([[{ at: 0, hex: "abcd" }], `${prefix}${THEIRS}${OURS}${type}abcd`]);
});

describe.each([false, true])("with real time %s", (realtime) => {
  const run = (simulator, isDone) => (realtime ? runUntil(simulator, isDone) : simulator.run());

  test("a frame of 1,514 bytes passes both ways, and longer, runt and empty ones are counted drops", async () => {
    const { simulator, device, received, warnings, read, send, write } = wired();
    const traced = [];
    device.phyRxDrop.connect(() => traced.push("drop"));
    for (const bytes of [
      frame("00".repeat(1501)),
      frame("00".repeat(4000)),
      frame().subarray(0, 13),
      Buffer.alloc(0),
      frame("00".repeat(1500)),
    ])
      write(bytes);
    await run(simulator, () => received.length > 0);
    expect([send(1500), read().length / 2, send(1501), received[0].hex.length / 2]).toEqual([
      true,
      1514,
      false,
      1500,
    ]);
    expect([Object.fromEntries(device.drops), traced.length]).toEqual([{ "too-big": 3, malformed: 2 }, 4]);
    expect(warnings).toEqual([expect.stringContaining("ethtool -K")]);
  });

  test("of 100 frames written while it is busy, a queue of 10 delivers or counts each", async () => {
    const { simulator, device, received, write, send } = wired({ rxQueueSize: 10 });
    const dropped = () => device.drops.get("read-queue-full") ?? 0;
    simulator.schedule("1ms", () => {
      for (let count = 0; count < 100; count++) write(frame());
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
      send(1);
    });
    await run(simulator, () => received.length + dropped() >= 100);
    expect([received.length, dropped()]).toEqual([10, 90]);
  });

  test("a closed peer takes the link down, after its last frame, with one message", async () => {
    const { simulator, device, received, warnings, hangUp, send, write } = wired();
    write(frame());
    hangUp();
    await run(simulator, () => !device.isLinkUp);
    expect([received.length, send(1), warnings]).toEqual([
      1,
      false,
      ["n/0: the link is down, since its peer has closed"],
    ]);
  });
});

test("a write that fails is a counted, traced drop", () => {
  const { simulator, device, send } = wired();
  let traced = 0;
  device.macTxDrop.connect(() => traced++);
  simulator.run();
  const refused = Array.from({ length: 20_000 }, () => send(1400)).filter((isSent) => !isSent).length;
  expect([traced, device.drops.get("write-failed")]).toEqual([refused, refused]);
  expect(refused).toBeGreaterThan(0);
});

test("frames for others reach only the promiscuous trace sources, and an error model applies", () => {
  const { simulator, device, received, write } = wired();
  const log = [];
  device.receiveErrorModel = new BinaryErrorModel();
  for (const name of ["macRx", "macPromiscRx", "sniffer", "promiscSniffer", "phyRxDrop"])
    device[name].connect(() => log.push(name));
  for (const to of [THEIRS, OURS, "ffffffffffff"]) write(frame("ab", to));
  simulator.run();
  expect([log.join(" "), received.length]).toEqual([
    "promiscSniffer macPromiscRx phyRxDrop promiscSniffer macPromiscRx sniffer macRx",
    1,
  ]);
});

test("a device that is active from 1 s to 2 s delivers nothing from outside that time", async () => {
  const { simulator, device, received, write } = wired({ start: "1s", stop: "2s" });
  for (const [time, payload] of [
    ["0s", "00"],
    ["900ms", "01"],
    ["1100ms", "02"],
  ])
    simulator.schedule(time, () => write(frame(payload)));
  simulator.schedule("2100ms", () => expect(() => write(frame("03"))).toThrow("EPIPE"));
  expect(await simulator.runAsync({ realtime: { onLag() {} } })).toBe("idle");
  expect([received.map(({ hex, at }) => [hex, at >= 1.1e9 && at < 2e9]), device.isActive]).toEqual([
    [["02", true]],
    false,
  ]);
});

test("a frame that arrives while it is idle gets the present time", async () => {
  const { simulator, received, write } = wired();
  const running = runUntil(simulator, () => received.length > 0);
  const start = performance.now();
  await new Promise((resolve) => setTimeout(resolve, 210));
  const writtenAt = (performance.now() - start) * 1e6;
  write(frame());
  await running;
  expect(received[0].at).toBeGreaterThanOrEqual(writtenAt);
});

test("1,000 cycles of start and stop leak no descriptor and no thread", async () => {
  const { simulator, device } = wired();
  const count = () => ["fd", "task"].map((what) => readdirSync(`/proc/self/${what}`).length);
  const counts = [];
  simulator.schedule("1ms", () => {
    device.close();
    counts.push(count());
    for (let cycle = 0; cycle < 1000; cycle++) {
      const [near, far] = socketPair();
      device.setFileDescriptor(near);
      device.start();
      if (cycle === 0) counts.push(count());
      device.stop();
      device.start();
      device.close();
      closeSync(far);
    }
  });
  await simulator.runAsync({ realtime: { onLag() {} } });
  // A joined thread can stay in /proc for a moment.
  await expect.poll(() => count().map((now, at) => now <= counts[0][at])).toEqual([true, true]);
  expect(counts[1][0]).toBeGreaterThan(counts[0][0]);
});

test("a socket pair gives the same result each time, keeps uids and tags, and has no limit but the queue's", () => {
  const key = new TagKey("test");
  const play = () => {
    const simulator = new Simulator();
    const [sender, receiver] = new FdNetDeviceHelper().installPair(...createNodes(simulator, 2));
    const log = [];
    receiver.setProtocolHandler(PROTOCOL, {
      receive: (packet) => log.push([simulator.now, packet.uid, packet.getTag(key)]),
    });
    simulator.schedule("1s", () => {
      for (let count = 0; count < 1200; count++) {
        const packet = new Packet(simulator, 1500);
        packet.setTag(key, -count);
        sender.sendFrom(packet, new MacAddress(8), receiver.address, PROTOCOL);
      }
    });
    simulator.run();
    for (const device of [sender, receiver]) device.close();
    return [log, receiver.drops.get("read-queue-full")];
  };
  const expected = [Array.from({ length: 1000 }, (_, uid) => [1e9, uid, -uid]), 200];
  expect([play(), play()]).toEqual([expected, expected]);
});

test("says what is missing", () => {
  const simulator = new Simulator();
  const device = new FdNetDeviceHelper().install(new Node(simulator, "n"));
  expect(() => device.setFileDescriptor(999_999)).toThrow("bad file descriptor");
  expect(() => simulator.run()).toThrow("n/0 has no descriptor");
});
