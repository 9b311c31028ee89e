import { Bbr, Cubic, NewReno } from "@packetloom/internet";
import { describe, expect, test } from "vitest";
import { established } from "./tcp-peer.js";

/** Sends `count` segments, and gives the numbers of those that were acknowledged at once. */
function acknowledgedOf(peer, count) {
  const numbers = [];
  for (let number = 1; number <= count; number++) {
    peer.send({ length: 1000 });
    if (peer.sent.splice(0).length > 0) numbers.push(number);
  }
  return numbers;
}

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const SCALED = { synOptions: { mss: 1460, sackPermitted: true, windowScale: 0 } };

describe("quickAcks", () => {
  test("acknowledges 16 segments singly, and then every second one, as Linux does", () => {
    expect(acknowledgedOf(established({ quickAcks: true }), 22)).toEqual([...upTo(16), 18, 20, 22]);
    expect(acknowledgedOf(established(), 6)).toEqual([1, 3, 5]);
  });

  test("begins again after a pause longer than the timeout, and not after a shorter one", () => {
    const peer = established({ quickAcks: true });
    acknowledgedOf(peer, 20);
    expect(acknowledgedOf(peer.wait("900ms"), 4)).toEqual([2, 4]);
    expect(acknowledgedOf(peer.wait("1100ms"), 4)).toEqual([1, 2, 3, 4]);
  });

  test("leaves the ACKs to replies, until one fails to come", () => {
    const peer = established({ quickAcks: true, delayedAck: "40ms" });
    peer.send({ length: 100 }).expect({ ack: 101, length: 0 });
    peer.write(50).expect({ length: 50 });
    peer.wait("100ms").send({ length: 100, ack: 51 }).expectSilence();
    peer.wait("41ms").expect({ ack: 201, at: 240 });
    peer.send({ length: 100, ack: 51 }).expect({ ack: 301 });
  });
});

describe("growingBuffers", () => {
  const offered = (peer, count) => {
    for (let left = count; left > 0; left--) peer.send({ length: 1000 });
    // A buffer of 4 MiB needs a scale of 2^7.
    return peer.sent.at(-1).window * 128;
  };
  const open = (options) => established({ growingBuffers: true, delayedAck: 0, ...options }, SCALED);

  test("offers 64 KiB to a slow sender, where a fixed buffer offers all", () => {
    expect(offered(open(), 10)).toBe(65536 - 128);
    expect(offered(open({ growingBuffers: false }), 10)).toBe(4194304);
  });

  test("grows by two segments for each, up to six times what a round trip brings", () => {
    const peer = open();
    // The eleventh is the first of which six times is more than 64 KiB.
    const early = offered(peer, 11);
    expect(Math.abs(offered(peer, 19) - early - 38_000)).toBeLessThan(128);
    for (let round = 0; round < 4; round++) offered(peer.wait("100ms"), 30);
    expect(Math.abs(offered(peer.wait("100ms"), 30) - 180_000)).toBeLessThan(128);
  });
});

describe("bursts", () => {
  class Steady extends NewReno {
    grow() {}
  }
  test("keeps room for one segment until there is room for two", () => {
    const peer = established({ bursts: true, congestion: () => new Steady() })
      .write(100_000)
      .expectSegments(10);
    peer.wait("100ms").ack(1001).expectSilence();
    peer.ack(2001).expect({ seq: 10001 }, { seq: 11001 });
  });

  test("never keeps back the end of the data", () => {
    const peer = established({ bursts: true }).write(10_500).expectSegments(10);
    peer.wait("100ms").ack(501).expect({ seq: 10001, length: 500 });
  });
});

describe("timerTick", () => {
  test.each([
    ["0s", 1101],
    ["4ms", 1108],
  ])("of %s has a timeout that is due at 1,101 ms fire at %d", (timerTick, at) => {
    established({ timerTick }).wait("1ms").write(1000).expectSegments(1).wait("2s").expect({ seq: 1, at });
  });
});

describe("wholeSegments", () => {
  test.each([
    [false, 7700],
    [true, 7000],
  ])("%s makes CUBIC's threshold %d bytes after a loss at 11 segments", (wholeSegments, threshold) => {
    const peer = established({ wholeSegments, congestion: "cubic", initialWindow: 11 }).write(100_000);
    peer.wait("100ms").ack(1, [1001, 4001]);
    expect(peer.socket.ssthresh).toBeCloseTo(threshold, -1);
  });

  test("does not count a second time what the end of a recovery acknowledges", () => {
    const peer = established({ wholeSegments: true }).write(100_000);
    peer.wait("100ms").ack(1, [1001, 10001]).wait("100ms").ack(10001);
    expect(peer.socket.cwnd).toBe(5000);
  });
});

describe("ackTrainExit", () => {
  /** The threshold after the ACKs of a first window of 100 segments have come `gap` apart. */
  function thresholdAfter(gap, congestion) {
    const peer = established({ congestion, initialWindow: 100 }, SCALED).write(1_000_000);
    peer.wait("100ms");
    for (let number = 1; number <= 60; number++) peer.ack(1 + 1000 * number).wait(gap);
    return peer.socket.ssthresh;
  }
  const withTrain = () => new Cubic({ ackTrainExit: true });

  test("ends slow start once ACKs have come back to back for half a round trip", () => {
    expect(thresholdAfter("1ms", withTrain)).toBeLessThanOrEqual(150_000);
  });

  test.each([
    ["a shorter train", "0.5ms", withTrain],
    ["ACKs over 2 ms apart", "2.1ms", withTrain],
    ["the default", "1ms", "cubic"],
  ])("goes on with %s", (_, gap, congestion) => {
    expect(thresholdAfter(gap, congestion)).toBeGreaterThan(1e9);
  });
});

describe("extraAcked", () => {
  /** BBR's window, in segments, on a path of 1,000 segments a second and 100 ms whose ACKs come in bunches. */
  function windowWith(extraAcked, bunch) {
    const bbr = new Bbr({ extraAcked });
    const state = {
      cwnd: 10_000,
      mss: 1000,
      now: 0,
      phase: "open",
      bytesInFlight: 100_000,
      delivered: 0,
      smoothedRtt: 1e8,
    };
    state.openStream = () => ({ next: () => 0 });
    bbr.start(state);
    for (let count = 0; count < 2000; count++) {
      state.now = 1e6 * bunch * Math.ceil(count / bunch);
      state.delivered += 1000;
      const isRoundStart = count % 100 === 0;
      bbr.observe(state, { deliveredBytes: 1000, lostBytes: 0, rtt: 1e8, deliveryRate: 8e6, isRoundStart });
    }
    return state.cwnd / 1000;
  }

  test("adds one bunch to BBR's two round trips and three segments", () => {
    expect([windowWith(false, 20), windowWith(true, 20), windowWith(true, 1)]).toEqual([203, 223, 204]);
  });
});
