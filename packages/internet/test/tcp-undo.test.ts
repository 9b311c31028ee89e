import { describe, expect, test } from "vitest";
import { established } from "./tcp-peer.js";

const UNREDUCED = { cwnd: 10_000, ssthresh: established().socket.ssthresh };
const windowOf = ({ socket: { cwnd, ssthresh } }) => ({ cwnd, ssthresh });

describe("D-SACK (RFC 2883 §4)", () => {
  const received = (options = { dsack: true }) =>
    established({ delayedAck: 0, ...options })
      .send({ length: 500 })
      .send({ length: 500 })
      .expectSegments(2);

  test("reports a duplicate segment, and only once", () => {
    const peer = received()
      .send({ seq: 1, length: 500 })
      .expect({ ack: 1001, sack: [1, 501] });
    peer.send({ seq: 501, length: 500 }).expect({ ack: 1001, sack: [501, 1001] });
    peer.send({ length: 500 }).expect({ ack: 1501, sack: undefined });
  });

  test.each([{}, { dsack: true, sack: false }])("does not with %o", (options) => {
    received(options).send({ seq: 1, length: 500 }).expect({ ack: 1001, sack: undefined });
  });

  test("puts it before the blocks beyond a hole", () => {
    const peer = received().send({ seq: 1501, length: 500 }).expectSegments(1);
    peer.send({ seq: 1, length: 500 }).expect({ ack: 1001, sack: [1, 501, 1501, 2001] });
  });

  test("follows a duplicate beyond a hole with the block that holds it", () => {
    const peer = received();
    for (const seq of [1501, 2001, 3001]) peer.send({ seq, length: 500 }).expectSegments(1);
    peer.send({ seq: 1501, length: 500 }).expect({ ack: 1001, sack: [1501, 2001, 1501, 2501, 3001, 3501] });
  });

  test("reports only the part of a segment that it had", () => {
    received()
      .send({ seq: 501, length: 1000 })
      .expect({ ack: 1501, sack: [501, 1001] });
  });

  test("of two such parts, reports the first", () => {
    const peer = received();
    for (const seq of [1501, 2501]) peer.send({ seq, length: 500 }).expectSegments(1);
    peer.send({ seq: 1001, length: 2000 }).expect({ ack: 3001, sack: [1501, 2001] });
  });
});

describe("undoing by D-SACK (RFC 3708)", () => {
  /** Ten segments, of which the first `late` ones are overtaken by the rest and go again. */
  function recovered(late, options = { undo: true }) {
    const peer = established(options).write(10_000).expectSegments(10).wait("100ms");
    peer
      .ack(1, [1 + 1000 * late, 10_001])
      .expectSegments(late)
      .ack(10_001);
    expect(windowOf(peer)).toEqual({ cwnd: 5000, ssthresh: 5000 });
    return peer;
  }

  test("the report of the one retransmission brings back the window and the threshold", () => {
    expect(windowOf(recovered(1).ack(10_001, [1, 1001]))).toEqual(UNREDUCED);
  });

  test("not without the option", () => {
    expect(recovered(1, {}).ack(10_001, [1, 1001]).socket.cwnd).toBe(5000);
  });

  test("every retransmission must be reported, and one reported twice is not two", () => {
    const peer = recovered(2).ack(10_001, [1, 1001]).ack(10_001, [1, 1001]);
    expect(peer.socket.cwnd).toBe(5000);
    expect(windowOf(peer.ack(10_001, [1001, 2001]))).toEqual(UNREDUCED);
  });

  test("a segment that the network doubled shows nothing", () => {
    expect(recovered(1).ack(10_001, [5001, 6001]).socket.cwnd).toBe(5000);
  });

  test("nor does one report of a segment that went three times", () => {
    const peer = established({ undo: true }).write(10_000).expectSegments(10);
    peer.wait("3500ms").expect({ seq: 1 }, { seq: 1 }).ack(10_001).ack(10_001, [1, 1001]);
    expect(peer.socket.ssthresh).toBe(5000);
  });
});

describe("undoing by timestamps (RFC 3522, RFC 4015)", () => {
  /** Sends a window. `answer` echoes the timestamp of that window, unless it is given another. */
  function stamped(bytes, options, synAck) {
    const peer = established({ undo: true, timestamps: true, ...options }, { timestamp: 1, ...synAck });
    const first = peer.write(bytes).sent[0].timestamp;
    const answer = (ack, fields) => peer.send({ ack, timestamp: 2, timestampEcho: first, ...fields });
    return { peer: peer.expectSegments(10), answer };
  }

  test("after a needless timeout it goes on with new data, at the old window", () => {
    const { peer, answer } = stamped(12_000);
    peer.wait("1100ms").expect({ seq: 1 });
    answer(1001).expect({ seq: 10_001 }, { seq: 11_001 });
    // The ACK also counts for slow start.
    expect(windowOf(peer)).toEqual({ ...UNREDUCED, cwnd: 11_000 });
  });

  test("an echo of the retransmission leaves the reduction", () => {
    const { peer, answer } = stamped(12_000);
    const timestampEcho = peer.wait("1100ms").sent.pop().timestamp;
    answer(1001, { timestampEcho }).expect({ seq: 1001 }, { seq: 2001 });
    expect(windowOf(peer)).toEqual({ cwnd: 2000, ssthresh: 5000 });
  });

  test("so does an old echo that covers everything, since all the ACKs may have been lost (§3.3)", () => {
    const { peer, answer } = stamped(10_000);
    peer.wait("1100ms");
    expect(answer(10_001).socket.ssthresh).toBe(5000);
  });

  test("so does an ACK that echoes a congestion mark", () => {
    const { peer, answer } = stamped(10_000, { ecn: true }, { flags: "syn ack ece" });
    peer.wait("1100ms");
    expect(answer(1001, { flags: "ack ece" }).socket.ssthresh).toBe(5000);
  });

  test("a needless fast retransmit is undone when the first copy is acknowledged", () => {
    const { peer, answer } = stamped(10_000);
    peer.wait("100ms");
    answer(1, { sack: [1001, 4001] }).expect({ seq: 1 });
    expect(peer.socket.ssthresh).toBe(5000);
    expect(windowOf(answer(4001).expectSilence())).toEqual(UNREDUCED);
  });

  test.each([false, true])("two late segments are undone together, with rack: %s", (rack) => {
    const { peer, answer } = stamped(10_000, { rack });
    peer.wait("100ms");
    answer(1, { sack: [2001, 9001] }).expect({ seq: 1 }, { seq: 1001 });
    answer(1001, { sack: [2001, 9001] });
    expect(windowOf(answer(10_001).expectSilence())).toEqual(UNREDUCED);
  });

  test("the ACK of an earlier recovery's retransmission does not undo the next recovery", () => {
    const { peer, answer } = stamped(14_000, { rack: true });
    const stampOf = (seq) => peer.sent.findLast((segment) => segment.seq === seq).timestamp;
    // Segment 1 is lost, and then 10,001 and 12,001, which are sent in its recovery.
    peer.wait("100ms");
    answer(1, { sack: [1001, 10_001] }).wait("100ms");
    answer(1, { sack: [11_001, 12_001, 1001, 10_001] }).wait("10ms");
    answer(10_001, { sack: [13_001, 14_001, 11_001, 12_001], timestampEcho: stampOf(1) }).wait("50ms");
    expect(stampOf(12_001)).toBeGreaterThan(stampOf(10_001));
    const { ssthresh } = peer.socket;
    expect(ssthresh).toBeLessThan(5000);
    answer(12_001, { sack: [13_001, 14_001], timestampEcho: stampOf(10_001) });
    expect(peer.socket.ssthresh).toBe(ssthresh);
  });
});

describe("F-RTO (RFC 5682)", () => {
  const timedOut = (options, bytes = 20_000) =>
    established({ frto: true, ...options })
      .write(bytes)
      .expectSegments(10)
      .wait("1100ms")
      .expect({ seq: 1, at: 1100 });

  describe.each([true, false])("with sack: %s", (sack) => {
    test("the first ACK brings two new segments, and a second that moves on ends the recovery", () => {
      const peer = timedOut({ sack }).ack(1001).expect({ seq: 10_001 }, { seq: 11_001 });
      // Ten are in flight, and slow start makes the old window eleven.
      peer.ack(2001).expect({ seq: 12_001 });
      expect(windowOf(peer)).toEqual({ ...UNREDUCED, cwnd: 11_000 });
    });

    test("a duplicate in its place shows real losses, which go again from a window of three", () => {
      const peer = timedOut({ sack }).ack(1001).expectSegments(2);
      peer.ack(1001, sack ? [10_001, 11_001] : undefined);
      expect(peer.sent[0]).toMatchObject({ seq: 1001 });
      expect(peer.socket.cwnd).toBe(3000);
      expect(peer.socket.ssthresh).toBe(5000);
    });

    test("with no new data, it recovers as usual", () => {
      const peer = timedOut({ sack }, 10_000).ack(1001).expect({ seq: 1001 }, { seq: 2001 });
      expect(peer.ack(2001).socket.ssthresh).toBe(5000);
    });

    test("a first ACK that covers everything shows nothing", () => {
      expect(timedOut({ sack }).ack(10_001).ack(11_001).socket.ssthresh).toBe(5000);
    });
  });

  test("without the option, the first ACK brings retransmissions", () => {
    timedOut({ frto: false }).ack(1001).expect({ seq: 1001 }, { seq: 2001 });
  });

  test("without SACK, a duplicate as the first ACK ends the test (§2.1, 2a)", () => {
    timedOut({ sack: false }).ack(1).ack(1001).expect({ seq: 1001 }, { seq: 2001 });
  });

  test("with SACK it does not, and a SACK of old data counts as moving on (§3.1)", () => {
    const peer = timedOut().ack(1, [2001, 3001]).expectSilence();
    peer.ack(1001, [2001, 3001]).expect({ seq: 10_001 }, { seq: 11_001 });
    expect(peer.ack(1001, [2001, 4001]).socket.ssthresh).toBe(UNREDUCED.ssthresh);
  });

  test("a timeout within a fast recovery is not tested, so that a real loss keeps its reduction (§3.1, 1)", () => {
    const peer = established({ frto: true }).write(20_000).expectSegments(10).wait("100ms");
    peer.ack(1, [1001, 4001]).expect({ seq: 1 }).wait("1100ms").expect({ seq: 1 });
    peer.ack(4001).expect({ seq: 4001 }, { seq: 5001 }, { seq: 6001 });
    expect(peer.ack(5001).socket.ssthresh).toBeLessThanOrEqual(5000);
  });
});
