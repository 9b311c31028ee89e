import { CongestionControl } from "@packetloom/internet";
import { describe, expect, test } from "vitest";
import { established, Peer } from "./tcp-peer.js";

describe("the least timeout", () => {
  /** The time from a segment to its retransmission, after so many round trips of exactly 100 ms. */
  function timeoutAfter(rounds, options) {
    const peer = established({ minRto: "200ms", ...options });
    for (let round = 1; round <= rounds; round++)
      peer
        .write(1)
        .wait("100ms")
        .ack(1 + round)
        .expectSegments(1);
    const [first, again] = peer.write(1).wait("1s").sent;
    return again.at - first.at;
  }

  test("is a floor (RFC 6298 §2.4), or with additiveMinRto a margin above the round trip", () => {
    expect(timeoutAfter(20, {})).toBe(200);
    expect(timeoutAfter(20, { additiveMinRto: true })).toBe(300);
  });

  test("four times the variation takes that margin's place when it is larger", () => {
    expect(timeoutAfter(0, { additiveMinRto: true, minRto: "50ms" })).toBe(100 + 4 * 50);
  });

  test.each([
    [{}, [0, 3000, 9000]],
    [{ profile: "linux" }, [0, 1000, 3000, 7000]],
    [{ profile: "linux", synTimeout: "2s" }, [0, 2000, 6000]],
  ])("with %o, SYNs go at %j ms", (options, times) => {
    const peer = new Peer(options).connect().wait("10s");
    peer.expect(...times.map((at) => ({ flags: "syn", at })));
  });
});

describe("a window of 80 segments that is left unused, with a timeout of 1 s", () => {
  class Eighty extends CongestionControl {
    start(state) {
      state.cwnd = 80_000;
      state.ssthresh = 20_000;
    }
    grow() {}
    reduce = ({ cwnd }) => cwnd;
  }
  const rested = (time, options) =>
    established({ congestion: () => new Eighty(), ...options }, { synOptions: { mss: 1460, windowScale: 2 } })
      .ack(1)
      .wait(time)
      .write(100_000);

  test.each([
    ["900ms", {}, 80],
    ["1100ms", {}, 10],
    ["1min", { slowStartAfterIdle: false }, 80],
    ["900ms", { windowDecay: true }, 80],
    ["1100ms", { windowDecay: true }, 40],
    ["2100ms", { windowDecay: true }, 20],
    ["1min", { windowDecay: true }, 10],
    ["1min", { windowDecay: true, slowStartAfterIdle: false }, 80],
  ])("after %s with %o sends %i (RFC 5681 §4.1, RFC 2861 §3.2)", (time, options, segments) => {
    rested(time, options).expectSegments(segments);
  });

  test("as it decays, the threshold remembers three quarters of it", () => {
    expect(rested("2100ms", { windowDecay: true }).socket.ssthresh).toBe(60_000);
    expect(rested("2100ms", {}).socket.ssthresh).toBe(20_000);
  });
});

describe("SACK blocks on data (RFC 2018 §4)", () => {
  const holed = (options, ...starts) => {
    const peer = established(options, { timestamp: 1 });
    for (const seq of starts) peer.send({ seq, length: 100, timestamp: 1 }).expectSegments(1);
    return peer;
  };

  test("a full segment gives up twelve bytes for one block, until the hole is filled", () => {
    const peer = holed({}, 101).write(1976);
    peer.expect({ seq: 1, length: 988, sack: [101, 201] }, { seq: 989, length: 988, sack: [101, 201] });
    peer.send({ seq: 1, length: 100 }).expect({ ack: 201 });
    peer.write(1000).expect({ length: 1000, sack: undefined });
  });

  test.each([
    [false, 4],
    [true, 3],
  ])("with timestamps: %s, it has at most %i", (timestamps, blocks) => {
    const [segment] = holed({ timestamps }, 101, 301, 501, 701, 901).write(2000).sent;
    expect([segment.length, segment.sack.length]).toEqual([1000 - 4 - 8 * blocks, 2 * blocks]);
  });

  test("an ACK that is due goes by itself beside a retransmission that has no room", () => {
    const peer = established().write(4000).expectSegments(4);
    peer.send({ seq: 101, length: 100, sack: [1001, 4001] });
    peer.expect({ seq: 1, length: 1000, sack: undefined }, { length: 0, sack: [101, 201] });
  });
});

describe("which segments can be marked", () => {
  const ECT = 2;

  test.each([
    [{ congestion: "dctcp" }, ECT],
    [{ ecn: true }, 0],
  ])("with %o, SYNs and bare ACKs have the code point %i (RFC 8257 §3.6, RFC 3168 §6.1)", (options, ecn) => {
    const client = new Peer(options).connect().expect({ flags: "syn ece cwr", ecn });
    client.send({ flags: "syn ack ece", seq: 0 }).expect({ flags: "ack", ecn });
    client.send({ length: 100 }).expect({ length: 0, ecn }).write(100).expect({ length: 100, ecn: ECT });
    client.socket.abort();
    client.expect({ flags: "rst ack", ecn });
    new Peer(options).listen().send({ flags: "syn ece cwr", seq: 0 }).expect({ flags: "syn ack ece", ecn });
  });

  test("none of DCTCP's, once the peer has declined ECN", () => {
    const client = new Peer({ congestion: "dctcp" }).connect().expectSegments(1);
    client.send({ flags: "syn ack", seq: 0 }).write(100).expect({ ecn: 0 }, { length: 100, ecn: 0 });
    new Peer({ congestion: "dctcp" }).listen().send({ flags: "syn", seq: 0 }).expect({ ecn: 0 });
  });
});

describe("the warning that a timeout races the delayed ACK", () => {
  function warningsAfter(gap, options) {
    const peer = established(options).send({ length: 1000 }).send({ length: 1000 });
    peer.wait(gap).send({ seq: 1001, length: 1000 });
    return peer.simulator.log.warnings.map(({ code }) => code);
  }

  test("comes when a segment whose ACK was delayed arrives again a timeout later", () => {
    expect(warningsAfter("201ms", { minRto: "200ms" })).toEqual(["timeout-races-delayed-ack"]);
  });

  test.each([
    ["the timeout is far longer than the delay", "201ms", {}],
    ["it leaves a margin", "201ms", { minRto: "200ms", additiveMinRto: true }],
    ["the copy comes too soon for a timeout", "1ms", { minRto: "200ms" }],
    ["the ACK has long been sent, and so was lost", "1s", { minRto: "200ms" }],
  ])("does not when %s", (_, gap, options) => expect(warningsAfter(gap, options)).toEqual([]));
});
