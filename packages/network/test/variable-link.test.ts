import { ExponentialRandomVariable, NormalRandomVariable, Simulator } from "@packetloom/core";
import {
  createNodes,
  DeliveryTrace,
  Packet,
  PointToPointHelper,
  VariableLinkHelper,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PROTOCOL } from "./link.js";

const MS = 1e6;

/** Sends packets of `[time, size]` from one end, and returns `[position, time]` for each arrival. */
function carry(
  options,
  packets,
  { Helper = VariableLinkHelper, from = 0, seed = 1, before = () => {} } = {},
) {
  const simulator = new Simulator({ seed });
  const nodes = createNodes(simulator, ["a", "b", "c"]);
  before(nodes);
  const devices = new Helper({ queue: "100000p", ...options }).install(nodes[0], nodes[1]);
  const arrivals = [];
  devices[1 - from].setProtocolHandler(PROTOCOL, {
    receive: ({ uid }) => arrivals.push([uid, simulator.now]),
  });
  for (const [uid, [time, size]] of packets.entries())
    simulator.scheduleAt(time, () =>
      devices[from].send(new Packet({ uid }, size), devices[0].address, PROTOCOL),
    );
  simulator.run();
  return arrivals;
}

// With its two bytes of PPP, such a packet takes 1 ms at 8 Mbit/s.
const spaced = (count, gap) => Array.from({ length: count }, (_, at) => [at * gap, 998]);
const LINK = { rate: "8Mbps", delay: "10ms" };
const timesOf = (arrivals) => arrivals.map(([, time]) => time / MS);
const extraDelays = (arrivals, gap) => arrivals.map(([uid, time]) => (time - uid * gap) / MS - 11);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const isInOrder = (arrivals) => arrivals.every(([uid], at) => uid === at);
const traffic = fc
  .array(
    fc.tuple(
      fc.integer({ min: 0, max: 80 }).map((halves) => (halves * MS) / 2),
      fc.integer({ min: 1, max: 4000 }),
    ),
    { maxLength: 40 },
  )
  .map((packets) => packets.toSorted(([a], [b]) => a - b));

test("with nothing that varies, it is a plain link to the nanosecond", () =>
  fc.assert(
    fc.property(traffic, fc.integer({ min: 10_000, max: 1e10 }), (packets, bits) => {
      const options = { rate: `${bits}bps`, delay: "3ms", mtu: 4000 };
      expect(carry(options, packets)).toEqual(carry(options, packets, { Helper: PointToPointHelper }));
    }),
  ));

describe("jitter", () => {
  test("as a time is uniform from 0 to that", () => {
    const extra = extraDelays(carry({ ...LINK, jitter: "4ms" }, spaced(4000, 10 * MS)), 10 * MS);
    expect([Math.min(...extra), mean(extra), Math.max(...extra)]).toEqual(
      [0, 2, 4].map((value) => expect.closeTo(value, 1)),
    );
  });

  test("never makes a frame early", () => {
    const jitter = new NormalRandomVariable({ mean: 0, variance: 1e-6 });
    expect(Math.min(...extraDelays(carry({ ...LINK, jitter }, spaced(100, 10 * MS)), 10 * MS))).toBe(0);
  });

  test("keeps the order unless told otherwise", () => {
    const options = { ...LINK, jitter: new ExponentialRandomVariable({ mean: 0.005 }) };
    const [kept, free] = [true, false].map((keepOrder) => carry({ ...options, keepOrder }, spaced(4000, MS)));
    expect([kept.length, isInOrder(kept), free.length, isInOrder(free)]).toEqual([4000, true, 4000, false]);
    expect(mean(extraDelays(free, MS))).toBeCloseTo(5, 0);
  });

  test("depends on the seed, and not on other links", () => {
    const run = (more) => carry({ ...LINK, jitter: "4ms" }, spaced(20, 10 * MS), more);
    expect(run({ before: ([a, , c]) => new PointToPointHelper(LINK).install(a, c) })).toEqual(run());
    expect(run({ seed: 2 })).not.toEqual(run());
    expect(run({ from: 1 })).not.toEqual(run());
  });
});

test("frames that are held back are overtaken, and delay no others", () => {
  const arrivals = carry({ ...LINK, holdBack: { chance: 0.1, by: "3ms" } }, spaced(5000, MS));
  const extra = extraDelays(arrivals, MS);
  expect([new Set(extra), isInOrder(arrivals)]).toEqual([new Set([0, 3]), false]);
  // Three standard deviations of a binomial count.
  expect(Math.abs(extra.filter(Boolean).length - 500)).toBeLessThan(64);
});

test("a duplicate comes with its original", () => {
  expect(carry({ ...LINK, duplicate: 1 }, spaced(2, MS))).toEqual(
    [0, 0, 1, 1].map((uid) => [uid, (11 + uid) * MS]),
  );
});

test("each direction can have its own values", () => {
  const options = { ...LINK, from: { b: { rate: "1Mbps", delay: "1ms" } } };
  expect([0, 1].flatMap((from) => timesOf(carry(options, spaced(1, 0), { from })))).toEqual([11, 9]);
});

describe("a change", () => {
  test("holds from its time on, and keeps what it leaves out", () => {
    const changes = [
      { time: "100ms", rate: "2Mbps" },
      { time: "200ms", delay: "30ms" },
    ];
    expect(timesOf(carry({ ...LINK, changes }, spaced(3, 100 * MS)))).toEqual([11, 114, 234]);
  });

  test("of rate holds for the rest of a frame", () => {
    // 100 bytes leave in the first 100 ms, and the other 900 in 0.9 ms.
    const changes = [{ time: "100ms", rate: "8Mbps" }];
    expect(timesOf(carry({ rate: "8kbps", changes }, spaced(1, 0)))).toEqual([100.9]);
  });

  test("to a shorter delay reorders nothing", () => {
    const options = { ...LINK, changes: [{ time: "2ms", delay: "1ms" }] };
    expect(
      [true, false].map((keepOrder) => isInOrder(carry({ ...options, keepOrder }, spaced(5, MS)))),
    ).toEqual([true, false]);
  });
});

describe("a trace", () => {
  const traced = (text, packets) => timesOf(carry({ trace: DeliveryTrace.parse(text), mtu: 4000 }, packets));

  test("that holds only 1 is 12 Mbit/s", () => {
    expect(DeliveryTrace.parse("1\n").meanRate).toBe(12e6);
    expect(traced("1", Array(3).fill([0, 1500]))).toEqual([1, 2, 3]);
  });

  test("counts bytes, and loses the chances that find nothing to send", () => {
    expect(traced("5\n10", [...Array(3).fill([0, 500]), [0, 3000], [21 * MS, 100], [26 * MS, 100]])).toEqual([
      5, 5, 5, 15, 25, 30,
    ]);
  });

  test("gives what walking through its chances byte by byte gives", () =>
    fc.assert(
      fc.property(
        traffic,
        fc.array(fc.integer({ min: 0, max: 9 }), { maxLength: 8 }),
        fc.integer({ min: 9, max: 12 }),
        (packets, some, last) => {
          const times = [...some.toSorted((a, b) => a - b), last];
          const waiting = packets.map(([time, size]) => ({ time: time / MS, size }));
          const expected = [];
          for (let chance = 0; waiting.length > 0; chance++) {
            const now = Math.floor(chance / times.length) * last + times[chance % times.length];
            for (let left = 1500; left > 0 && waiting[0]?.time <= now; ) {
              const sent = Math.min(left, waiting[0].size);
              left -= sent;
              waiting[0].size -= sent;
              if (waiting[0].size === 0 && waiting.shift()) expected.push(now);
            }
          }
          expect(traced(times.join("\n"), packets)).toEqual(expected);
        },
      ),
    ));

  test("reads as people save it", () => {
    const forms = ["\ufeff1\r\n2\r\n\r\n4\r\n", "# made by hand\r 1 \r2\r4"].flatMap((text) => [
      Buffer.from(text),
      Buffer.from(text, "utf16le"),
    ]);
    expect(forms.map((content) => DeliveryTrace.parse(content).meanRate)).toEqual(Array(4).fill(9e6));
  });

  test.each([
    ["", "lte.up:1: the trace is empty"],
    ["1\n2\nthree\n", 'lte.up:3: "three" is not a time'],
    ["1\n-2", 'lte.up:2: "-2" is not a time'],
    ["1 1500\n", 'lte.up:1: "1 1500" is not a time'],
    ["1\n\n5\n4\n", "lte.up:4: 4 comes after 5"],
    ["0\n0\n", "lte.up:2: the last time must be above 0"],
    ["1700000000000\n", "lte.up:1: 1700000000000 ms is later than the limit"],
  ])("of %j is refused", (text, message) =>
    expect(() => DeliveryTrace.parse(text, "lte.up")).toThrow(message),
  );
});

test.each([
  [{ delay: "1ms" }, "either a rate"],
  [{ ...LINK, trace: new DeliveryTrace([1]) }, "either a rate"],
  [{ trace: "lte.up" }, "DeliveryTrace.parse"],
  [{ ...LINK, duplicate: 5 }, "duplicate must be a number from 0 to 1"],
  [{ ...LINK, from: { x: {} } }, 'from names "x"'],
])("%o is refused", (options, message) => expect(() => carry(options, [])).toThrow(message));
