import { describe, expect, test } from "vitest";
import { established, Peer } from "./tcp-peer.js";

describe("opening", () => {
  test("a SYN offers every option, and is repeated with backoff until the attempt is given up", () => {
    const peer = new Peer({ mss: undefined, timestamps: true }).connect();
    peer.expect({
      flags: "syn",
      seq: 0,
      window: 65535,
      timestampEcho: 0,
      synOptions: { mss: 1460, windowScale: 7, sackPermitted: true },
    });
    peer.wait("1h").expect(...[3, 9, 21, 45, 93, 153].map((second) => ({ flags: "syn", at: 1000 * second })));
    expect(peer.events).toEqual(["timeout"]);
  });

  test("a listener answers with only the options that were offered, and takes the peer's MSS", () => {
    const peer = new Peer({ timestamps: true }).listen();
    peer.send({ flags: "syn", seq: 0, synOptions: { mss: 400 } });
    peer.expect({ flags: "syn ack", seq: 0, ack: 1, timestamp: undefined, synOptions: { mss: 1000 } });
    peer.ack(1).write(500).expect({ length: 400 }, { length: 100 });
  });

  test("with no MSS option, segments are 536 bytes", () => {
    established({}, { synOptions: undefined }).write(600).expect({ length: 536 }, { length: 64 });
  });

  test("after a repeated SYN, the window starts at one segment", () => {
    const peer = new Peer().listen().send({ flags: "syn", seq: 0 }).send({ flags: "syn", seq: 0 });
    peer.expect({ flags: "syn ack" }, { flags: "syn ack" }).ack(1).write(5000).expectSegments(1);
  });

  test("both ends may open at once", () => {
    const peer = new Peer().connect().expectSegments(1);
    peer.send({ flags: "syn", seq: 0 }).expect({ flags: "syn ack", seq: 0, ack: 1 });
    peer.send({ flags: "syn ack", seq: 0 }).expect({ flags: "ack", seq: 1, ack: 1 });
    expect(peer.states).toEqual(["syn-sent", "syn-received", "established"]);
  });

  test("data written while connecting follows the handshake, with the FIN", () => {
    const peer = new Peer().connect().write(10).close().expectSegments(1);
    peer
      .send({ flags: "syn ack", seq: 0 })
      .expect({ flags: "ack", length: 0 }, { flags: "fin ack", length: 10 });
  });

  test("SYNs past the backlog are dropped", () => {
    const peer = new Peer().listen({ backlog: 2 });
    for (const sourcePort of [1, 2, 3]) peer.send({ flags: "syn", seq: 0, sourcePort });
    peer.expect({ destinationPort: 1 }, { destinationPort: 2 });
    peer.send({ sourcePort: 1 }).send({ flags: "syn", seq: 0, sourcePort: 3 }).expect({ destinationPort: 3 });
  });
});

describe("resets", () => {
  test("a closed port refuses everything but a reset", () => {
    const peer = new Peer();
    peer.send({ flags: "syn", seq: 0 }).expect({ flags: "rst ack", sequence: 0, ack: 1 });
    peer.send({ ack: 77 }).expect({ flags: "rst", seq: 77 });
    peer.send({ flags: "rst" }).expectSilence();
  });

  test("a wrong ACK of the SYN is reset, and a right reset refuses the connection", () => {
    const peer = new Peer().connect().expectSegments(1);
    peer.send({ flags: "syn ack", seq: 0, ack: 5 }).expect({ flags: "rst", seq: 5 });
    peer.send({ flags: "rst ack", ack: 5 });
    expect(peer.events).toEqual([]);
    peer.send({ flags: "rst ack" });
    expect(peer.events).toEqual(["refused"]);
  });

  test("only a reset at the very next sequence number ends a connection (RFC 5961)", () => {
    const peer = established();
    peer.send({ flags: "rst", seq: 1e8 }).expectSilence();
    peer.send({ flags: "rst", seq: 2 }).expect({ flags: "ack", ack: 1 });
    peer.wait("1s").send({ flags: "syn", seq: 9 }).expect({ flags: "ack", ack: 1 });
    peer.send({ flags: "rst" }).expectSilence();
    expect([peer.events, peer.states, peer.socket.write(1)]).toEqual([["reset"], ["closed"], 0]);
  });

  test("aborting sends a reset", () => {
    const peer = established().write(10).expectSegments(1);
    peer.socket.abort();
    peer.wait("1h").expect({ flags: "rst ack", seq: 11 });
  });

  test("an ACK of unsent data is answered and otherwise ignored", () => {
    const peer = established().send({ ack: 50, length: 5 }).expect({ ack: 1 });
    expect(peer.data).toEqual([]);
  });
});

describe("closing", () => {
  test("the first to close can still receive, and then waits, answering a repeated FIN", () => {
    const peer = established().close().expect({ flags: "fin ack", seq: 1 }).ack(2);
    peer.send({ ack: 2, bytes: Uint8Array.of(7) }).expect({ ack: 2 });
    peer.send({ flags: "fin ack", ack: 2 }).expect({ seq: 2, ack: 3 });
    peer.wait("100s").send({ flags: "fin ack", seq: 2, ack: 2 }).expect({ flags: "ack", seq: 2, ack: 3 });
    expect(peer.send({ flags: "rst" }).wait("239s").socket.state).toBe("time-wait");
    peer.wait("2s");
    expect([peer.states, peer.data, peer.events]).toEqual([
      ["fin-wait-1", "fin-wait-2", "time-wait", "closed"],
      [Uint8Array.of(7)],
      ["end", "closed"],
    ]);
  });

  test("the second to close can still send, and repeats its FIN", () => {
    const peer = established().send({ flags: "fin ack" }).expect({ ack: 2 });
    peer.write(10).expect({ length: 10 }).ack(11).close().expect({ flags: "fin ack", seq: 11 });
    peer.wait("1500ms").expect({ flags: "fin ack", seq: 11 }).ack(12);
    expect(peer.states).toEqual(["close-wait", "last-ack", "closed"]);
  });

  test("both ends may close at once", () => {
    const peer = established()
      .close()
      .expectSegments(1)
      .send({ flags: "fin ack" })
      .expect({ seq: 2, ack: 2 })
      .ack(2);
    expect(peer.states).toEqual(["fin-wait-1", "closing", "time-wait"]);
  });

  test("a FIN beyond a hole waits for it", () => {
    const peer = established().send({ flags: "fin ack", seq: 11 }).expect({ ack: 1 });
    expect(peer.events).toEqual([]);
    peer.send({ length: 10 }).expect({ ack: 12 });
    expect(peer.events).toEqual(["end"]);
  });

  test("a newer SYN ends TIME-WAIT, and an old one does not", () => {
    const peer = established().close().send({ flags: "fin ack", ack: 2 }).expectSegments(2).listen();
    peer.send({ flags: "syn", seq: 0 }).expect({ flags: "ack" });
    peer.send({ flags: "syn", seq: 5000 }).expect({ flags: "syn ack", ack: 5001 });
  });
});
