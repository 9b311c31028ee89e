import {
  BitFlipErrorModel,
  FifoQueueDisc,
  MacAddress,
  RateErrorModel,
  ReceiveListErrorModel,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LogDistancePropagation, NakagamiFading, RangePropagation } from "../src/index.js";
import { Air, IPV4 } from "./air.js";

const kindsOf = (frames) => frames.map(({ kind }) => kind);
const slotsBetween = (from, to) => Math.round((to - from) / 90) / 100;

describe("the DCF", () => {
  test("RTS, CTS, data and ACK follow each other after SIFS", () => {
    const air = new Air({ rate: "54Mbps", rtsThreshold: 1535 });
    const [a, b] = [air.add(0), air.add(0)];
    const frames = air.watch(a, b);
    air.send(a, b);
    air.send(a, b, 1499);
    air.run("1s");
    expect(kindsOf(frames)).toEqual(["rts", "cts", "data", "ack", "data", "ack"]);
    expect(frames.slice(0, 4).map(({ time, rate }) => [time / 1000, rate])).toEqual([
      [34, "6Mbps"],
      [102, "6Mbps"],
      [162, "54Mbps"],
      [426, "24Mbps"],
    ]);
  });

  test.each([
    [undefined, "data"],
    [0, "rts"],
  ])(
    "with rtsThreshold %s, an unanswered %s is tried 7 times, in windows that double",
    (rtsThreshold, kind) => {
      const air = new Air({ rate: "54Mbps", rtsThreshold, queueLifetime: "100s" });
      const [a, b] = [air.add(0), air.add(500)];
      const frames = air.watch(a);
      const lost = [];
      a.setProtocolHandler(IPV4, { receive() {}, neighbourFailed: (address) => lost.push(address) });
      for (let at = 0; at < 300; at++) air.send(a, b);
      air.run("100s");
      expect([frames.length, new Set(kindsOf(frames)), new Set(air.reasons), air.counts.retry]).toEqual([
        2100,
        new Set([kind]),
        new Set(["retries-exhausted"]),
        1800,
      ]);
      expect([lost, air.warnings]).toEqual([Array(300).fill(b.address), ["radio-unheard"]]);
      // The frame, the timeout of 45 µs, and DIFS.
      const fixed = (kind === "rts" ? 52_000 : 248_000) + 45_000 + 34_000;
      for (const [retry, window] of [31, 63, 127, 255, 511, 1023].entries()) {
        const longest = Math.max(
          ...frames.flatMap(({ time }, at) =>
            at % 7 === retry + 1 ? slotsBetween(frames[at - 1].time + fixed, time) : [],
          ),
        );
        expect(longest).toBeLessThanOrEqual(window);
        expect(longest).toBeGreaterThan(0.95 * window);
      }
    },
  );

  test("after a CTS, a long frame is tried 4 times", () => {
    const air = new Air({ rtsThreshold: 0 });
    const [a, b] = [air.add(0), air.add(1)];
    b.receiveErrorModel = new RateErrorModel({ unit: "packet", rate: 1 });
    const frames = air.watch(a);
    air.send(a, b);
    expect([air.run("1s").reasons, kindsOf(frames)]).toEqual([
      ["retries-exhausted"],
      Array(4).fill(["rts", "data"]).flat(),
    ]);
  });

  test("a packet whose ACKs are all lost arrives once, and is not reported lost", () => {
    const air = new Air({ rate: "6Mbps" });
    air.send(air.add(0), air.add(40, { txPower: 0 }));
    expect([air.run("1s").received.length, air.drops, air.counts.retry]).toEqual([1, [], 6]);
  });

  test.each([
    () => new ReceiveListErrorModel({ packets: [0, 1] }),
    () => new BitFlipErrorModel({ rate: 5e-5 }),
  ])("what an error model spoils is sent again (%#)", (make) => {
    const air = new Air();
    const [a, b] = [air.add(0), air.add(1)];
    b.receiveErrorModel = make();
    const uids = Array.from({ length: 10 }, () => air.send(a, b));
    expect(air.run("1s").received.map(({ uid }) => uid)).toEqual(uids);
    expect(air.counts.retry).toBeGreaterThan(1);
  });

  test("a hidden node keeps quiet for as long as the CTS says", () => {
    const air = new Air({ rate: "6Mbps", rtsThreshold: 0 });
    const [a, b, c] = [air.add(0), air.add(45), air.add(90)];
    const frames = air.watch(a, b, c);
    air.send(a, b);
    air.simulator.schedule("500us", () => air.send(c, b));
    air.run("1s");
    expect(kindsOf(frames)).toEqual(Array(2).fill(["rts", "cts", "data", "ack"]).flat());
  });

  test.each([
    ["6Mbps", 2_072_000, 34_000],
    ["54Mbps", 248_000, 94_000],
  ])(
    "after overhearing %s at 50 m, a radio waits for DIFS if it could decode that, and else for EIFS",
    (broadcastRate, airtime, gap) => {
      const waits = Array.from({ length: 100 }, (_, run) => {
        const air = new Air({ run, broadcastRate });
        const [a, b] = [air.add(0), air.add(50)];
        const frames = air.watch(b);
        air.send(a, MacAddress.BROADCAST);
        air.simulator.schedule("100us", () => air.send(b, a, 20));
        air.run("5ms");
        return slotsBetween(34_000 + 167 + airtime + gap, frames[0].time);
      });
      expect([Math.min(...waits), Math.max(...waits), waits.every(Number.isInteger)]).toEqual([0, 15, true]);
    },
  );

  // Each of two senders reaches it at -84.5 dBm.
  test.each([
    [1, undefined, false],
    [2, undefined, true],
    [2, -62, false],
  ])("with %d faint signals and busyThreshold %s, it waits: %s", (count, busyThreshold, waits) => {
    const air = new Air({ busyThreshold });
    const radio = air.add(0);
    const frames = air.watch(radio);
    for (const x of [63, -63].slice(0, count)) air.send(air.add(x), MacAddress.BROADCAST);
    air.simulator.schedule("100us", () => air.send(radio, MacAddress.BROADCAST));
    air.run("1s");
    expect(frames[0].time > 2_072_000).toBe(waits);
  });

  test("a full queue refuses at once, and a packet that has waited is dropped on time", () => {
    const air = new Air({ rate: "6Mbps", queue: "300p" });
    const [a, b] = [air.add(0), air.add(1)];
    for (let at = 0; at < 310; at++) air.send(a, b);
    air.run("1s");
    expect(new Set(air.drops.map(({ reason, time }) => `${reason} ${time}`))).toEqual(
      new Set(["queue-full 0", "waited-too-long 500000000"]),
    );
    expect(air.received.length + air.drops.length).toBe(310);
  });

  test.each([
    ["2p", []],
    ["2000B", []],
    ["500p", ["queue-disc-behind-queue"]],
  ])("a queue disc feeds a radio whose queue is %s", (queue, warnings) => {
    const air = new Air({ queue });
    const [a, b] = [air.add(0), air.add(1)];
    a.queueDisc = new FifoQueueDisc();
    for (let at = 0; at < 600; at++) air.send(a, b);
    expect([air.run("1s").received.length, air.warnings]).toEqual([600, warnings]);
  });

  test("a link too long for the timeout says so", () => {
    const air = new Air({ propagation: new RangePropagation({ range: 1e5 }) });
    air.send(air.add(0), air.add(5000));
    expect([air.run("1s").received.length, air.warnings]).toEqual([1, ["acknowledgment-too-late"]]);
  });

  /** Packets a second by Bianchi (2000), with a retry limit, for 1,536-byte frames at 54 Mbit/s. Times are in µs. */
  function bianchi(stations) {
    const windows = [16, 32, 64, 128, 256, 512, 1024];
    let sending = 0.01;
    for (let round = 0; round < 1000; round++) {
      const colliding = 1 - (1 - sending) ** (stations - 1);
      const sum = (weigh) =>
        windows.reduce((total, window, stage) => total + colliding ** stage * weigh(window), 0);
      sending = 0.9 * sending + (0.1 * sum(() => 1)) / sum((window) => (window + 1) / 2);
    }
    const idle = (1 - sending) ** stations;
    const success = stations * sending * (1 - sending) ** (stations - 1);
    return (1e6 * success) / (9 * idle + (248 + 16 + 28 + 34) * success + (248 + 34) * (1 - idle - success));
  }

  test.each([5, 10, 20, 30, 40, 50])(
    "%d saturated stations get within 3%% of Bianchi's throughput",
    (stations) => {
      // With equal powers, as he assumes, no frame survives a collision.
      const air = new Air({
        rate: "54Mbps",
        propagation: new RangePropagation(),
        queueLifetime: "100s",
        queue: "9000p",
      });
      const sink = air.add(0);
      for (const sender of Array.from({ length: stations }, () => air.add(0)))
        for (let at = 0; at < 15_000 / stations; at++) air.send(sender, sink);
      expect(Math.abs(air.run("3s").received.length / 3 / bianchi(stations) - 1)).toBeLessThan(0.03);
    },
  );

  test("one slow station pulls a fast one down to its own throughput", () => {
    const air = new Air();
    const [sink, fast, slow] = [air.add(0), air.add(5, { rate: "54Mbps" }), air.add(-5, { rate: "6Mbps" })];
    for (const sender of [fast, slow]) air.stream(sender, sink, 300e3);
    air.run("10s");
    // They take turns, and a pair of turns lasts 248 + 2,072 µs, two ACKs, two DIFS and one backoff: 2,560 µs, before collisions.
    for (const sender of [fast, slow]) expect(air.countFrom(sender) / (10e6 / 2560)).toBeCloseTo(0.93, 0.8);
  });
});

describe("EDCA and block ACK", () => {
  const N = { standard: "802.11n", mcs: 7 };

  function aggregatesWith(options, size, tos) {
    const air = new Air(options);
    const [a, b] = [air.add(0), air.add(1)];
    const frames = air.watch(a);
    for (let at = 0; at < 300; at++) air.send(a, b, size, tos);
    air.run("1s");
    const data = frames.filter(({ kind }) => kind === "qos-data");
    expect(air.received).toHaveLength(300);
    return Math.max(...data.map(({ time }) => data.filter((other) => other.time === time).length));
  }

  test.each([
    ["5.484 ms", N, 1500, 0, 28],
    ["65,535 bytes", { ...N, channelWidth: 40 }, 1500, 0, 42],
    ["64 frames", N, 100, 0, 64],
    ["video's turn of 4.096 ms", N, 1500, 0xa0, 21],
    ["one frame for voice", N, 1500, 0xc0, 1],
    ["maxAggregate", { ...N, maxAggregate: 0 }, 1500, 0, 1],
  ])("an A-MPDU is limited by %s", (_, options, size, tos, frames) => {
    expect(aggregatesWith(options, size, tos)).toBe(frames);
  });

  test("voice gets through a radio that best effort saturates", () => {
    const air = new Air(N);
    const [a, b] = [air.add(0), air.add(1)];
    air.stream(a, b, 100e3);
    air.run("200ms");
    const uid = air.send(a, b, 200, 0xc0);
    // It waits for one A-MPDU at most, where the queue holds 100 ms.
    expect(air.run("206ms").received.some((packet) => packet.uid === uid)).toBe(true);
  });

  test("background yields to best effort", () => {
    const air = new Air({ ...N, maxAggregate: 0 });
    const [sink, usual, humble] = [air.add(0), air.add(1), air.add(-1)];
    air.stream(usual, sink, 200e3);
    air.stream(humble, sink, 200e3, 1500, 0x20);
    expect(air.run("1s").countFrom(usual) / air.countFrom(humble)).toBeGreaterThan(2);
  });

  test("each frame of an A-MPDU is passed up as it ends", () => {
    const air = new Air(N);
    const [a, b] = [air.add(0), air.add(1)];
    for (let at = 0; at < 10; at++) air.send(a, b);
    const times = air.run("1s").received.map(({ time }) => time);
    // 1,544 bytes at 65 Mbit/s.
    for (let at = 1; at < 10; at++) expect((times[at] - times[at - 1]) / 190_031).toBeCloseTo(1, 2);
  });

  test("only the spoilt frames of an A-MPDU are sent again, and all arrive in order", () => {
    const air = new Air(N);
    const [a, b] = [air.add(0), air.add(1)];
    b.receiveErrorModel = new ReceiveListErrorModel({ packets: [0, 3, 4] });
    const uids = Array.from({ length: 20 }, () => air.send(a, b));
    expect([air.run("1s").received.map(({ uid }) => uid), air.counts.retry]).toEqual([uids, 3]);
  });
});

test("whatever the radios and the fading, each packet has one fate, and each class keeps its order", () => {
  const settings = fc.record({
    run: fc.nat(1e6),
    standard: fc.constantFrom("802.11a", "802.11b", "802.11g", "802.11n", "802.11ac", "802.11ax"),
    rateControl: fc.constantFrom("ideal", "arf", "aarf", "minstrel"),
    rtsThreshold: fc.constantFrom(undefined, 0, 800),
    queue: fc.constantFrom("20p", "500p", "30000B"),
    queueLifetime: fc.constantFrom("20ms", "500ms"),
  });
  const burst = fc.record({
    time: fc.nat(400),
    from: fc.nat(3),
    step: fc.integer({ min: 1, max: 3 }),
    count: fc.nat(90),
    size: fc.nat(2296),
    tos: fc.nat(255),
  });
  const places = fc.array(fc.nat(70), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(
      settings,
      places,
      fc.boolean(),
      fc.array(burst, { maxLength: 12 }),
      (options, xs, hasAccessPoint, bursts) => {
        const air = new Air({ ...options, propagation: new NakagamiFading(new LogDistancePropagation()) });
        const radios = xs.map((x, at) =>
          air.add(x, { role: hasAccessPoint ? (at === 0 ? "access-point" : "station") : "ad-hoc" }),
        );
        const lanes = new Map();
        for (const { time, from, step, count, size, tos } of bursts) {
          air.simulator.schedule(`${time}ms`, () => {
            for (let at = 0; at < count; at++)
              lanes.set(
                air.send(radios[from], radios[(from + step) % 4], size, tos),
                `${from} ${step} ${tos >> 5}`,
              );
          });
        }
        air.run("4s");
        expect([...air.received, ...air.drops].map(({ uid }) => uid).sort((a, b) => a - b)).toEqual([
          ...lanes.keys(),
        ]);
        for (const lane of new Set(lanes.values())) {
          const uids = air.received.map(({ uid }) => uid).filter((uid) => lanes.get(uid) === lane);
          expect(uids).toEqual(uids.toSorted((a, b) => a - b));
        }
      },
    ),
    { numRuns: 300 },
  );
});
