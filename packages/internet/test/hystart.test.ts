import { Cubic } from "@packetloom/internet";
import { describe, expect, test } from "vitest";
import { bottleneck, MSS, Rounds } from "./congestion-bench.js";

const NO_THRESHOLD = 1e6;
const starting = (rtt, options) => new Rounds(new Cubic(options), { threshold: NO_THRESHOLD, rtt });

/** What each round of twenty ACKs adds to the window. */
const gains = (flow, rtts) => rtts.map((rtt) => flow.round({ rtt, acks: 20 }));

/** The eighth sample of a round is the first that can slow it down, or speed it up again. */
const [SLOWING, RESUMING] = [7 + 13 / 4, 7 / 4 + 13];

describe("HyStart++ (RFC 9406 §4.2)", () => {
  test.each([
    [10, 4],
    [80, 10],
    [400, 16],
  ])("at %i ms, a rise of %i ms slows growth to a quarter, and a smaller one does not", (rtt, rise) => {
    expect(gains(starting(rtt), [rtt, rtt + rise, rtt + rise])).toEqual([20, SLOWING, 5]);
    expect(gains(starting(rtt), [rtt, rtt + rise - 0.01, rtt + rise - 0.01])).toEqual([20, 20, 20]);
  });

  test("compares each round with the last, and not with the least", () => {
    expect(gains(starting(80), [80, 89, 98, 107])).toEqual([20, 20, 20, 20]);
  });

  test("needs eight samples in a round", () => {
    const flow = starting(80);
    expect([80, 160, 320].map((rtt) => flow.round({ rtt, acks: 7 }))).toEqual([7, 7, 7]);
  });

  test("ends slow start after five conservative rounds, of which the first is partial", () => {
    const flow = starting(80);
    expect(gains(flow, [80, 90, 90, 95, 100, 90])).toEqual([20, SLOWING, 5, 5, 5, 5]);
    const { window, state } = flow;
    expect(state.ssthresh).toBe(NO_THRESHOLD * MSS);
    expect(flow.round({ rtt: 90, acks: 20 })).toBeLessThan(1);
    expect(state.ssthresh).toEqual(window * MSS);
  });

  test("goes back to slow start if the round trip falls, and then counts five rounds afresh", () => {
    const flow = starting(80);
    expect(gains(flow, [80, 90, 90, 90, 89, 89, 89])).toEqual([20, SLOWING, 5, 5, RESUMING, 20, 20]);
    expect(gains(flow, [120, 120, 120, 120, 120])).toEqual([SLOWING, 5, 5, 5, 5]);
    expect(flow.state.ssthresh).toBe(NO_THRESHOLD * MSS);
  });

  test("is only for the first slow start", () => {
    const flow = new Rounds(new Cubic(), { window: 1000, threshold: NO_THRESHOLD, rtt: 80 });
    flow.reduce("timeout");
    flow.state.cwnd = MSS;
    expect(gains(flow, [80, 120, 160])).toEqual([20, 20, 20]);
  });

  test("can be turned off", () => {
    expect(gains(starting(80, { hystart: false }), [80, 120, 160])).toEqual([20, 20, 20]);
  });

  test("leaves slow start without a loss, where plain slow start overflows a deep queue", () => {
    const [careful, plain] = [true, false].map((hystart) => {
      const path = bottleneck(new Cubic({ hystart }), { queue: 600 }).flood();
      path.run(4);
      return path.socket;
    });
    expect(careful.retransmissions).toEqual(0);
    expect(careful.ssthresh).toBeLessThanOrEqual(careful.cwnd);
    expect(plain.retransmissions).toBeGreaterThan(100);
  });
});
