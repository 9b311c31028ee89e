import {
  Dctcp,
  HighSpeed,
  Htcp,
  Hybla,
  NewReno,
  Scalable,
  Vegas,
  Veno,
  Westwood,
  Yeah,
} from "@packetloom/internet";
import { ReceiveListErrorModel, RedQueueDisc } from "@packetloom/network";
import { describe, expect, test } from "vitest";
import { bottleneck, MSS, Rounds } from "./congestion-bench.js";

const within = (value, share) =>
  expect.toSatisfy((actual) => Math.abs(actual / value - 1) <= share, `${value}`);

/** The mean window of a flow that gains `a` segments a round, and gives up the share `b` once in `period` segments. */
const sawtooth = (a, b, period = 1000) => Math.sqrt((period * a * (2 - b)) / (2 * b));

/** What gets through in a round trip with empty queues. The formulas leave out each recovery, in which nothing grows. */
function meanWindow(control, rtt = 40, period = 1000) {
  const path = bottleneck(control, { rate: 1000, rtt }).flood();
  const packets = Array.from({ length: 70 }, (_, at) => period * at + 50);
  path.devices[1].receiveErrorModel = new ReceiveListErrorModel({ packets });
  path.run(rtt / 4);
  return (path.run(rtt / 2.5).share * 1e6 * rtt) / 8 / 1502;
}

test.each([
  [NewReno, sawtooth(1, 1 / 2)],
  [Hybla, sawtooth((40 / 25) ** 2, 1 / 2)],
  [Veno, sawtooth(1, 1 / 5)],
  [Yeah, sawtooth(1, 1 / 8)],
  [HighSpeed, 0.12 / 0.001 ** 0.835],
  [Scalable, (0.01 * 1000) / Math.log(8 / 7)],
])("with empty queues and every thousandth segment lost, %o keeps a window of %d", (Control, window) => {
  expect(meanWindow(new Control())).toEqual(within(window, 0.1));
});

describe("Westwood+", () => {
  test("falls back to the bandwidth times the least round trip", () => {
    const flow = new Rounds(new Westwood(), { window: 80 });
    flow.hold(1, { acks: 50 }).hold(100, { acks: 80, rtt: 160 }).reduce();
    expect(flow.window).toBeCloseTo(50, 1);
  });

  test("gives each round trip a tenth of the weight", () => {
    const flow = new Rounds(new Westwood(), { window: 100 });
    flow.hold(10, { acks: 50 }).hold(11, { acks: 100 }).reduce();
    expect(flow.window).toEqual(within(100 - 50 * 0.9 ** 10, 0.005));
  });

  test("halves before it has measured anything", () => expect(new Rounds(new Westwood()).reduce()).toBe(0.5));

  test("keeps most of a link whose random losses hold Reno under half", () => {
    const [reno, westwood] = [NewReno, Westwood].map(
      (Control) => bottleneck(new Control(), { loss: 0.01 }).flood().run(30).share,
    );
    expect(reno).toBeLessThan(0.5);
    expect(westwood).toBeGreaterThan(0.75);
  });
});

describe("Hybla", () => {
  test.each([
    [10, 1],
    [25, 1],
    [50, 2],
    [200, 8],
  ])("at %i ms, ρ is %i: it starts at ρ windows, and gains ρ² segments a round", (rtt, rho) => {
    const flow = new Rounds(new Hybla(), { window: 200, rtt });
    expect([flow.window, flow.round(), flow.reduce()]).toEqual([
      200 * rho,
      within(rho ** 2, 0.03),
      within(0.5, 0.05),
    ]);
  });

  test("in slow start, each ACK adds 2^ρ − 1 segments", () => {
    expect(new Rounds(new Hybla(), { threshold: 1e6, rtt: 75 }).round({ acks: 5 })).toBe(5 * 7);
  });

  test("halves what was in flight, however far slow start has taken the window", () => {
    const path = bottleneck(new Hybla(), { rtt: 600, buffer: 1e6, wholeSegments: true }).flood();
    const thresholds = [];
    path.socket.ssthreshChange.connect((bytes) => thresholds.push(bytes));
    path.devices[1].receiveErrorModel = new ReceiveListErrorModel({ packets: [50] });
    path.run(3);
    expect(thresholds[0]).toBeLessThanOrEqual(1e6 / 2);
  });
});

describe("Veno", () => {
  // Of 100 segments, 2 wait at 102 ms, and 3.8 at 104 ms.
  test.each([
    [102, 1, 0.8],
    [104, 0.5, 0.5],
  ])("at %i ms over a base of 100, gains %d a round and keeps %d after a loss", (rtt, gain, kept) => {
    const flow = new Rounds(new Veno(), { window: 100 }).hold(1).hold(3, { rtt });
    expect([flow.round({ rtt }), flow.reduce()]).toEqual([within(gain, 0.01), expect.closeTo(kept)]);
  });

  test.each(["timeout", "ecn"])("never takes a signal of %s for a random loss", (signal) => {
    expect(new Rounds(new Veno()).hold(3).reduce(signal)).toBe(0.5);
  });
});

describe("Scalable", () => {
  test.each([100, 10_000])("makes a loss good in 13.4 rounds, at a window of %i", (window) => {
    const flow = new Rounds(new Scalable(), { window });
    expect(flow.reduce()).toBe(0.875);
    const gains = Array.from({ length: 14 }, () => flow.round());
    expect(flow.window - gains[13]).toBeLessThan(window);
    expect(flow.window).toBeGreaterThan(window);
  });

  test("is Reno below 16 segments", () => {
    const flow = new Rounds(new Scalable(), { window: 14 });
    expect([flow.round(), flow.reduce()]).toEqual([within(1, 0.05), 0.5]);
  });
});

describe("YeAH", () => {
  const after = (window, rtt, rounds = 3) => new Rounds(new Yeah(), { window }).hold(1).hold(rounds, { rtt });

  test("grows by a hundredth while the queueing delay is under an eighth, and else as Reno", () => {
    expect([112, 113].map((rtt) => after(500, rtt).round({ rtt }))).toEqual([
      within(5, 0.01),
      within(1, 0.01),
    ]);
  });

  test("takes a queue of over 80 segments off its window, with no loss", () => {
    expect([after(800, 110, 2).window, after(1100, 110, 2).window]).toEqual([800, expect.closeTo(1000)]);
  });

  test.each([
    [100, 7 / 8],
    [125, 0.8],
    [400, 1 / 2],
  ])("a loss at %i ms costs the queue, but from an eighth to a half", (rtt, kept) => {
    expect(after(100, rtt).reduce()).toBeCloseTo(kept);
  });

  test("halves as Reno does, once others have kept the queue long", () => {
    expect(after(100, 125, 30).reduce()).toBe(0.5);
  });
});

describe("HighSpeed", () => {
  // The table rounds a(w) down to a whole number, and changes rows as that is reached.
  test.each([
    [38, 1, 0.5],
    [118, 2, 0.44],
    [1058, 8, 0.33],
    [10_661, 30, 0.21],
    [84_035, 71, 0.1],
  ])("at %i segments, a is %i and b is %d (RFC 3649, appendix B)", (window, a, b) => {
    expect(new Rounds(new HighSpeed(), { window }).round()).toEqual(within(a, 0.05));
    expect(1 - new Rounds(new HighSpeed(), { window }).reduce()).toBeCloseTo(b, 2);
  });
});

describe("H-TCP", () => {
  test.each([
    [0.5, 1],
    [2, 1 + 10 + 0.25],
    [5, 1 + 40 + 4],
  ])("%d s after a loss, it gains %d segments a round", (seconds, alpha) => {
    const flow = new Rounds(new Htcp(), { window: 4000, rtt: 10 });
    flow.state.now = 60e9;
    flow.reduce();
    flow.state.now += seconds * 1e9 - 5e6;
    expect(flow.round()).toEqual(within(alpha, 0.02));
  });

  /** Two losses, with a throughput of 500 segments a second before the first. */
  function backoff(rtt, change = 1) {
    const flow = new Rounds(new Htcp(), { window: 1000 });
    flow.hold(1, { acks: 50 }).reduce();
    return { kept: flow.hold(1, { rtt, acks: (change * rtt) / 2 }).reduce(), flow };
  }

  test("keeps the least round trip over the greatest, from 0.5 to 0.8", () => {
    expect([110, 160, 300].map((rtt) => backoff(rtt).kept)).toEqual([0.8, 0.625, 0.5]);
  });

  test("halves if the throughput has changed by over a fifth", () => {
    expect([0.75, 0.9, 1.1, 1.25].map((change) => backoff(160, change).kept)).toEqual([
      0.5, 0.625, 0.625, 0.5,
    ]);
  });

  test("with empty queues and under a second between losses, keeps the window of a gain of 0.4 and a cost of a fifth", () => {
    expect(meanWindow(new Htcp(), 10, 4000)).toEqual(within(sawtooth(0.4, 0.2, 4000), 0.1));
  });

  test("scales its gain by 2(1 − β)", () => expect(backoff(110).flow.round()).toEqual(within(0.4, 0.01)));
});

describe("Vegas", () => {
  // Of 100 segments, 1, 2.9 and 4.8 wait.
  test.each([
    [101, 1],
    [103, 0],
    [105, -1],
  ])("at %i ms over a base of 100, the window moves by %i a round", (rtt, step) => {
    expect(new Rounds(new Vegas(), { window: 100 }).hold(1).hold(3, { rtt }).round({ rtt })).toBe(step);
  });

  test("leaves slow start at the window that fits the path, with a few segments queued", () => {
    const path = bottleneck(new Vegas(), { rate: 20, queue: 1000 }).flood();
    path.run(1);
    const { share, rtt } = path.run(1);
    // A packet takes 0.6 ms. β of them wait, and the first of two also waits for its ACK.
    expect(share).toBeGreaterThan(0.95);
    expect(rtt).toBeLessThan(40 + (1 + 4 + 2) * 0.6);
  });

  test("does not reduce again for what slow start lost before it ended", () => {
    const path = bottleneck(new Vegas(), { rtt: 100 }).flood();
    path.run(2);
    expect(path.socket.retransmissions).toBeGreaterThan(0);
    expect(path.run(2).share).toBeGreaterThan(0.95);
  });

  test.each([1, 2, 3, 5, 8, 10, 15, 20, 30, 50])("fills a link of %i Mbit/s, with delayed ACKs", (rate) => {
    expect(bottleneck(new Vegas(), { rate }).flood().run(15).share).toBeGreaterThan(0.95);
  });
});

describe("DCTCP (RFC 8257 §3.3)", () => {
  test("α starts at 1, and a sixteenth of it goes in each round without marks", () => {
    const { control } = new Rounds(new Dctcp()).hold(10);
    expect(control.alpha).toBeCloseTo((15 / 16) ** 10, 10);
  });

  test("α settles at the share of marked bytes; a mark then costs α/2, and a loss half", () => {
    const flow = new Rounds(new Dctcp(), { window: 100 }).hold(200, { marks: 30 });
    expect([flow.control.alpha, flow.reduce("ecn"), flow.reduce("loss")]).toEqual(
      [0.3, 0.85, 0.5].map((value) => expect.closeTo(value, 4)),
    );
  });

  test("α counts bytes, and not ACKs", () => {
    const control = new Dctcp({ gain: 1 });
    control.observe({}, { ackedBytes: 3 * MSS, isMarked: true, isRoundStart: false });
    control.observe({}, { ackedBytes: MSS, isMarked: false, isRoundStart: true });
    expect(control.alpha).toBe(0.75);
  });

  test("fills a link that marks at 20 packets, with no loss and about that queue", () => {
    const queueDisc = new RedQueueDisc({ minThreshold: 20, maxThreshold: 20, weight: 1 });
    const path = bottleneck(new Dctcp(), { rate: 100, rtt: 10, queue: 1, queueDisc }).flood();
    path.run(2);
    const { share, rtt } = path.run(2);
    // A packet takes 0.12 ms.
    expect(path.socket.retransmissions).toEqual(0);
    expect(share).toBeGreaterThan(0.99);
    expect(rtt).toBeLessThan(10 + 25 * 0.12);
  });
});
