import { CongestionControl } from "@packetloom/internet";
import { describe, expect, test } from "vitest";
import { established } from "./tcp-peer.js";

describe("receiving", () => {
  test("acknowledges the first segment at once, then every second one, or after 200 ms", () => {
    const peer = established().send({ length: 1000 }).expect({ ack: 1001 });
    peer.send({ length: 1000 }).expectSilence().send({ length: 1000 }).expect({ ack: 3001 });
    peer.send({ length: 1000 }).wait("1s").expect({ ack: 4001, at: 300 });
  });

  test("reports holes at once, newest block first (RFC 2018 §7)", () => {
    const peer = established();
    peer.send({ seq: 501, length: 500 }).expect({ ack: 1, sack: [501, 1001] });
    peer.send({ seq: 1501, length: 500 }).expect({ sack: [1501, 2001, 501, 1001] });
    peer.send({ seq: 2501, length: 500 }).expect({ sack: [2501, 3001, 1501, 2001, 501, 1001] });
    peer.send({ seq: 1001, length: 500 }).expect({ sack: [501, 2001, 2501, 3001] });
    peer.send({ seq: 1, length: 500 }).expect({ ack: 2001, sack: [2501, 3001] });
  });

  test("delivers each byte once when segments overlap", () => {
    const peer = established();
    const part = (from, to) => ({
      seq: 1 + from,
      bytes: Uint8Array.from({ length: to - from }, (_, at) => from + at),
    });
    for (const range of [
      [4, 6],
      [8, 9],
      [3, 10],
      [0, 5],
      [2, 12],
    ])
      peer.send(part(...range));
    expect(peer.data.flatMap((bytes) => [...bytes])).toEqual([...part(0, 12).bytes]);
  });

  test("closes its window while the application does not read, and reopens it unasked", () => {
    const peer = established({ buffer: 3000, delayedAck: 0 });
    peer.socket.pause();
    for (const window of [2000, 1000, 0, 0]) peer.send({ length: 1000 }).expect({ window });
    peer.socket.resume();
    peer.expect({ ack: 3001, window: 3000 });
    expect(peer.data.length).toBe(3);
  });

  test("scales both windows, but not a SYN's", () => {
    const peer = established(
      { initialWindow: 100 },
      { window: 2000, synOptions: { mss: 1460, windowScale: 2 } },
    );
    peer
      .write(20_000)
      .expect({ window: 4194304 / 128 }, {})
      .ack(2001)
      .expectSegments(8);
  });

  test("echoes the earliest unacknowledged timestamp, and refuses an old one (RFC 7323)", () => {
    const peer = established({ timestamps: true }, { timestamp: 50 });
    peer.send({ length: 1, timestamp: 60 }).expect({ timestampEcho: 60 });
    peer
      .send({ length: 1, timestamp: 61 })
      .send({ length: 1, timestamp: 62 })
      .expect({ ack: 4, timestampEcho: 61 });
    peer.send({ length: 1, timestamp: 59 }).expect({ ack: 4 });
  });
});

describe("sending", () => {
  test("starts with ten segments, and doubles", () => {
    established().write(40_000).expectSegments(10).ack(2001).expectSegments(4).ack(10_001).expectSegments(16);
  });

  test("a segment joins real bytes and payload that is only a length", () => {
    const peer = established({ nagle: true })
      .write(1)
      .write(Uint8Array.of(1, 2))
      .write(2)
      .write(Uint8Array.of(3));
    peer
      .expect({ length: 1 })
      .ack(2)
      .expect({ seq: 2, bytes: Uint8Array.of(1, 2, 0, 0, 3) });
  });

  test("without Nagle, small writes go at once", () =>
    void established().write(1).write(1).expectSegments(2));

  test("probes a shut window with backoff, for as long as the peer answers", () => {
    const peer = established({}, { window: 1000 }).write(3000).expectSegments(1).wait("100ms");
    peer.window = 0;
    peer
      .ack(1001)
      .wait("7500ms")
      .expect(...[1200, 3200, 7200].map((at) => ({ at, seq: 1001, length: 1 })));
    for (let probes = 0; probes < 30; probes++) peer.wait("60s").ack(1001);
    peer.sent.length = 0;
    peer.window = 5000;
    peer.ack(1001).expect({ seq: 1001, length: 1 }, { seq: 1002, length: 1000 }, { length: 999 });
    expect(peer.socket.cwnd).toBe(10_000);
  });

  test("waits for a worthwhile window, but not for ever", () => {
    const peer = established({}, { window: 2100 }).write(5000).expectSegments(2);
    peer.window = 100;
    peer.ack(2001).expectSilence().wait("1100ms").expect({ seq: 2001, length: 100 });
  });

  test("pacing spreads twice the window over a round trip", () => {
    established({ pacing: true })
      .write(4000)
      .wait("50ms")
      .expect(...[100, 105, 110, 115].map((at) => ({ at: expect.closeTo(at, 3) })));
  });

  test("starts again from the initial window after a pause", () => {
    established()
      .write(12_000)
      .ack(8001)
      .ack(12_001)
      .expectSegments(12)
      .wait("5s")
      .write(30_000)
      .expectSegments(10);
  });
});

describe("timeouts", () => {
  test("follow RFC 6298, and double", () => {
    // One sample of 100 ms gives 100 + 4 × 50.
    const peer = established({ minRto: "1ms" }).write(4000).expectSegments(4);
    peer.wait("2200ms").expect(...[400, 1000, 2200].map((at) => ({ at, seq: 1, length: 1000 })));
    expect([peer.socket.cwnd, peer.socket.ssthresh]).toEqual([1000, 2000]);
    // Karn: this ACK gives no sample, so the timeout stays at 2.4 s.
    peer.ack(1001).expect({ seq: 1001 }, { seq: 2001 }).wait("2500ms").expect({ seq: 1001, at: 4700 });
  });

  test("are at least a second by default, and end the connection at last", () => {
    const peer = established().write(1).expectSegments(1).wait("1001ms").expect({ at: 1100 });
    expect(peer.wait("1h").expectSegments(14).events).toEqual(["timeout"]);
  });
});

describe("recovery without SACK (RFC 6582)", () => {
  test("retransmits after three duplicate ACKs", () => {
    const peer = established({ sack: false }).write(5000).expectSegments(5);
    peer.ack(1).ack(1).expectSilence();
    peer.ack(1).expect({ seq: 1, length: 1000 });
    expect(peer.socket.ssthresh).toBe(2500);
  });

  test("sends new data for the first two, and again once half a window has left", () => {
    const peer = established({ sack: false }).write(50_000).expectSegments(10);
    peer.ack(1).expect({ seq: 10_001 }).ack(1).expect({ seq: 11_001 }).ack(1).expect({ seq: 1 });
    // The inflated window is 5 + 3 segments now, and 12 are out.
    peer.ack(1).ack(1).ack(1).ack(1).expectSilence().ack(1).expect({ seq: 12_001 });
  });

  test("a partial ACK repairs the next hole at once, with no second reduction", () => {
    const peer = established({ sack: false })
      .write(10_000)
      .expectSegments(10)
      .ack(1)
      .ack(1)
      .ack(1)
      .expect({ seq: 1 });
    peer.ack(4001).expect({ seq: 4001 }).ack(10_001).expectSilence();
    expect(peer.socket.ssthresh).toBe(5000);
  });
});

describe("recovery with SACK (RFC 6675, RFC 6937)", () => {
  test("resends just the holes, each once three segments above it have arrived", () => {
    const peer = established().write(10_000).expectSegments(10);
    peer.ack(1, [1001, 2001]).ack(1, [3001, 4001, 1001, 2001]).expectSilence();
    peer.ack(1, [3001, 5001, 1001, 2001]).expect({ seq: 1 });
    peer.ack(1, [3001, 10_001, 1001, 2001]).expect({ seq: 2001 }).ack(10_001).wait("1h").expectSilence();
  });

  test("sends for every second ACK while the window halves", () => {
    const peer = established({ initialWindow: 20 }).write(20_000).expectSegments(20);
    peer.ack(1, [1001, 4001]).expect({ seq: 1 }).write(20_000).expectSilence();
    const counts = Array.from(
      { length: 12 },
      (_, at) => peer.ack(1, [1001, 5001 + 1000 * at]).sent.splice(0).length,
    );
    expect(counts.join("")).toBe("101010101010");
  });

  test("notices a lost retransmission without a timeout, and reduces again", () => {
    const peer = established().write(10_000).ack(1, [1001, 10_001]).write(3000).expectSegments(14);
    peer.ack(1, [1001, 12_001]).expectSilence().ack(1, [1001, 13_001]).expect({ seq: 1 });
    expect(peer.socket.ssthresh).toBe(2500);
  });

  test("forgets SACKs that the receiver has gone back on", () => {
    const peer = established().write(3000).expectSegments(3).ack(1, [1001, 3001]).ack(1001);
    peer.wait("1100ms").expect({ seq: 1001 }).ack(2001).expect({ seq: 2001 });
  });
});

describe("ECN (RFC 3168)", () => {
  const withEcn = (options) => established({ ecn: true, ...options }, { flags: "syn ack ece" });

  test("is not used unless the peer agrees", () =>
    void established({ ecn: true }).write(1).expect({ ecn: 0 }));

  test("an echo halves the window once, and the next new segment says so", () => {
    const peer = withEcn()
      .write(30_000)
      .expect(...Array(10).fill({ ecn: 2 }));
    peer
      .send({ flags: "ack ece", ack: 2001 })
      .expectSilence()
      .send({ flags: "ack ece", ack: 7001 })
      .expect({ flags: "ack cwr" }, { flags: "ack" });
    expect(peer.socket.cwnd).toBe(5000);
    peer.wait("1100ms").expect({ seq: 7001, ecn: 0 });
  });

  test("a mark is echoed until CWR", () => {
    const peer = withEcn({ delayedAck: 0 });
    peer
      .send({ length: 1, tos: 3 })
      .send({ length: 1, tos: 2 })
      .send({ flags: "ack cwr", length: 1, tos: 2 });
    peer.expect({ flags: "ack ece" }, { flags: "ack ece" }, { flags: "ack" });
  });

  test("DCTCP echoes exactly the marked segments (RFC 8257 §3.2)", () => {
    const peer = withEcn({ congestion: "dctcp" });
    for (const tos of [2, 2, 3, 3, 2]) peer.send({ length: 10, tos });
    peer.expect(
      { ack: 11, flags: "ack" },
      { ack: 21, flags: "ack" },
      { ack: 31, flags: "ack ece" },
      { ack: 41, flags: "ack ece" },
      { ack: 51, flags: "ack" },
    );
  });
});

test("a user's congestion control sets the window, and trace sources report it", () => {
  class OneMore extends CongestionControl {
    grow(state) {
      state.cwnd += 1;
    }
    reduce() {
      return 3333;
    }
  }
  const peer = established({ congestion: () => new OneMore() }).write(20_000);
  const log = [];
  for (const name of ["cwndChange", "ssthreshChange", "rttSample"])
    peer.socket[name].connect((value) => log.push(`${name} ${value}`));
  peer.wait("40ms").ack(1001).wait("1100ms");
  expect(log).toEqual(["rttSample 40000000", "cwndChange 10001", "ssthreshChange 3333", "cwndChange 1000"]);
});
