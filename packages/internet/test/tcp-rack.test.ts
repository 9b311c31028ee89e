import { describe, expect, test } from "vitest";
import { established } from "./tcp-peer.js";

// The handshake ends at 100 ms, and its round trip of 100 ms makes a reordering window of 25 ms.
const sent = (options, segments) =>
  established(options)
    .write(1000 * segments)
    .expectSegments(segments);

describe("RACK (RFC 8985 §6)", () => {
  const rack = { rack: true };

  test("one overtaking segment shows a loss, a quarter of the least round trip later", () => {
    const peer = sent(rack, 2).wait("100ms").ack(1, [1001, 2001]).expectSilence();
    peer.wait("500ms").expect({ seq: 1, length: 1000, at: 225 });
    expect(peer.socket.ssthresh).toBe(2000);
  });

  test.each([
    ["the option", {}],
    ["SACK", { rack: true, sack: false }],
  ])("without %s, that takes the timeout", (_, options) => {
    sent(options, 2).wait("100ms").ack(1, [1001, 2001]).wait("1s").expect({ seq: 1, at: 1100 });
  });

  test("a segment that comes within the window is not sent again", () => {
    const peer = sent(rack, 2).wait("100ms").ack(1, [1001, 2001]).wait("24ms").ack(2001);
    peer.wait("5s").expectSilence();
    expect(peer.socket.cwnd).toBe(10_000);
  });

  test("while it has seen no reordering, three overtaking segments need no wait", () => {
    const peer = sent(rack, 4).wait("100ms").ack(1, [1001, 3001]).expectSilence();
    peer.ack(1, [1001, 4001]).expect({ seq: 1, at: 200 });
  });

  test("once it has, any number of them wait for the window", () => {
    const peer = sent(rack, 2).wait("100ms").ack(1, [1001, 2001]).ack(2001);
    peer.write(8000).expectSegments(8).wait("100ms").ack(2001, [3001, 10_001]).expectSilence();
    peer.wait("100ms").expect({ seq: 2001, at: 325 });
  });

  test("each segment has its own deadline", () => {
    const peer = sent(rack, 1).wait("10ms").write(1000).wait("10ms").write(1000).expectSegments(2);
    peer.wait("100ms").ack(1, [2001, 3001]).wait("100ms");
    peer.expect({ seq: 1, at: 225 }, { seq: 1001, at: 235 });
  });

  test("a lost retransmission shows when a later one arrives (§3.5)", () => {
    const peer = sent(rack, 10).wait("100ms").ack(1, [2001, 10_001]).expect({ seq: 1 }, { seq: 1001 });
    peer.wait("100ms").ack(1, [1001, 10_001]).expect({ seq: 1, at: 300 });
  });

  test("an ACK that comes too soon for a retransmission says nothing of the segments before it", () => {
    const peer = sent(rack, 10).wait("100ms").ack(1, [1001, 4001]).expect({ seq: 1 });
    peer.wait("1ms").ack(4001).wait("500ms").expectSilence();
  });

  test("nor does one that echoes the first copy's timestamp", () => {
    const peer = established({ rack: true, timestamps: true }, { timestamp: 1 }).write(10_000);
    const timestampEcho = peer.sent[0].timestamp;
    peer
      .expectSegments(10)
      .wait("100ms")
      .send({ sack: [1001, 4001], timestamp: 2, timestampEcho });
    peer.expect({ seq: 1 }).wait("150ms").send({ ack: 4001, timestamp: 3, timestampEcho });
    peer.wait("500ms").expectSilence();
  });

  /** Loses the first of two segments, and returns how long after the second one's SACK it goes again. */
  function windowOf(peer, start) {
    peer
      .write(2000)
      .expectSegments(2)
      .wait("100ms")
      .ack(start, [start + 1000, start + 2000]);
    const sackedAt = peer.simulator.now / 1e6;
    const [{ at }] = peer.wait("200ms").sent;
    peer.expect({ seq: start }).ack(start + 2000);
    return at - sackedAt;
  }

  test("each round trip with a D-SACK widens the window by a quarter, up to the smoothed round trip", () => {
    const peer = established(rack);
    const windows = [1, 2001, 4001, 6001, 8001].map((start) => {
      const window = windowOf(peer, start);
      peer.ack(start + 2000, [start, start + 1000]);
      return window;
    });
    expect(windows).toEqual([25, 50, 75, 100, 100]);
  });

  test("two D-SACKs in one round trip widen it once", () => {
    const peer = sent(rack, 4).wait("100ms").ack(2001).ack(2001, [1, 1001]).ack(2001, [1001, 2001]).ack(4001);
    expect(windowOf(peer, 4001)).toBe(50);
  });

  test("it narrows again after 16 recoveries without one", () => {
    const peer = sent(rack, 1).wait("100ms").ack(1001).ack(1001, [1, 1001]);
    const windows = Array.from({ length: 17 }, (_, round) => windowOf(peer, 1001 + 2000 * round));
    expect(windows).toEqual([...Array(16).fill(50), 25]);
  });
});

describe("tail loss probes (RFC 8985 §7)", () => {
  const probing = { tailLossProbe: true };
  // Two round trips, and 2 ms for the timer.
  const WAIT = 202;

  test("the last segment goes again after two round trips, once, and a whole timeout follows", () => {
    sent(probing, 5)
      .wait("2s")
      .expect({ seq: 4001, length: 1000, at: 100 + WAIT }, { seq: 1, at: 1100 + WAIT });
  });

  test("new data is the probe if there is any, although the window is full", () => {
    const peer = established(probing).write(20_000).expectSegments(10);
    peer.wait("500ms").expect({ seq: 10_001, at: 100 + WAIT });
    peer.ack(11_001).expectSegments(9);
    expect(peer.socket.retransmissions).toBe(0);
  });

  test("a lone segment leaves time for a delayed ACK", () => {
    sent(probing, 1)
      .wait("900ms")
      .expect({ seq: 1, at: 100 + 2 * 100 + 200 });
  });

  test("the probe is never later than the timeout would be", () => {
    sent({ ...probing, minRto: "350ms" }, 1)
      .wait("500ms")
      .expect({ seq: 1, at: 450 });
  });

  test("an ACK of new data, and new data sent, each put it off", () => {
    sent(probing, 5)
      .wait("100ms")
      .ack(2001)
      .wait("500ms")
      .expect({ seq: 4001, at: 200 + WAIT });
    const peer = sent(probing, 2).wait("50ms").write(1000).expectSegments(1);
    peer.wait("500ms").expect({ seq: 2001, at: 150 + WAIT });
  });

  test("a lost FIN is probed for", () => {
    const peer = sent(probing, 1).close().expect({ flags: "fin ack" }).wait("100ms").ack(1001);
    peer.wait("500ms").expect({ flags: "fin ack", seq: 1001, at: 600 });
  });

  test("there is none without SACK, or once a segment is SACKed", () => {
    sent({ ...probing, sack: false }, 5)
      .wait("1500ms")
      .expect({ seq: 1, at: 1100 });
    sent(probing, 5).wait("100ms").ack(1, [1001, 2001]).wait("1s").expect({ seq: 1, at: 1100 });
  });

  test.each([
    ["with RACK", { ...probing, rack: true }],
    ["alone", probing],
  ])("%s, the probe's SACK starts a recovery of the rest of the tail", (_, options) => {
    const peer = sent(options, 10)
      .wait("100ms")
      .ack(7001)
      .wait("250ms")
      .expect({ seq: 9001, at: 200 + WAIT });
    peer.wait(`${WAIT - 150}ms`).ack(7001, [9001, 10_001]);
    peer.expect({ seq: 7001, at: 300 + WAIT }, { seq: 8001, at: 300 + WAIT });
    peer.wait("100ms").ack(10_001).wait("5s").expectSilence();
  });

  test.each([
    ["covers", 3002],
    ["stops short of", 3001],
  ])("so does one that %s the FIN that the probe carried", (_, end) => {
    const peer = established({ ...probing, rack: true, initialWindow: 2 })
      .write(3000)
      .close()
      .expectSegments(2);
    peer.wait("100ms").ack(1001).expect({ seq: 2001, flags: "fin ack" }).wait("250ms");
    peer.expect({ seq: 2001, length: 1000, flags: "fin ack" }).wait("100ms").ack(1001, [2001, end]);
    peer.wait("30ms").expect({ seq: 1001 });
  });

  describe("after a probe that was acknowledged (§7.4.2)", () => {
    const probed = () => sent(probing, 2).wait("300ms").expect({ seq: 1001 }).ack(2001);
    const thresholdAfterMore = (peer) =>
      peer.write(8000).expectSegments(8).wait("100ms").ack(3001).socket.ssthresh;

    test("the flight is halved, since it made good a loss", () => {
      expect(thresholdAfterMore(probed())).toBe(8000 / 2);
    });

    test.each([
      ["a D-SACK", [1001, 2001]],
      ["a bare duplicate ACK", undefined],
    ])("%s shows that nothing was lost", (_, sack) => {
      expect(thresholdAfterMore(probed().ack(2001, sack))).toBe(established().socket.ssthresh);
    });
  });
});

describe("a FIN beyond a hole", () => {
  const fin = { flags: "fin ack", seq: 2001 };

  test.each([{ rack: true }, { tailLossProbe: true }])("is SACKed with %o, alone or with data", (options) => {
    const peer = established(options)
      .send(fin)
      .expect({ ack: 1, sack: [2001, 2002] });
    peer.send({ seq: 1001, length: 1000 }).expect({ ack: 1, sack: [1001, 2002] });
    peer.send({ seq: 1, length: 1000 }).expect({ ack: 2002, sack: undefined });
    expect([peer.data.map(({ length }) => length), peer.events]).toEqual([[1000, 1000], ["end"]]);
    established(options)
      .send({ ...fin, length: 500 })
      .expect({ ack: 1, sack: [2001, 2502] });
  });

  test("is not by default", () => {
    established().send(fin).expect({ ack: 1, sack: undefined });
  });
});
