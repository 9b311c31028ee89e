import {
  CoDelQueueDisc,
  FifoQueueDisc,
  FqCoDelQueueDisc,
  Packet,
  PieQueueDisc,
  RedQueueDisc,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { link, PROTOCOL } from "./link.js";

/** Stands in for IP: it names a flow, and may take a mark. */
class Label {
  size = 0;
  constructor(flow, canMark) {
    Object.assign(this, { flow, canMark });
  }
  flowHash() {
    return this.flow;
  }
  markedCongested() {
    return this.canMark ? this : undefined;
  }
}

/** A link that sends a packet each millisecond, behind `queueDisc`. Times are in milliseconds. */
function managed(queueDisc, options) {
  const { simulator, sender, receiver, received } = link("point-to-point", { queue: "1p", ...options });
  sender.queueDisc = queueDisc;
  const [dropped, marked, reasons] = [[], [], new Set()];
  queueDisc.dropped.connect(({ uid }) => dropped.push({ uid, at: simulator.now / 1e6 }));
  queueDisc.marked.connect(({ uid }) => marked.push({ uid, at: simulator.now / 1e6 }));
  sender.node.deviceDrop.connect((_, reason) => reasons.add(reason));
  const send = (count, { flow = 0, canMark = false, size = 998 } = {}) =>
    Array.from({ length: count }, () => {
      const packet = new Packet(simulator, size);
      packet.addHeader(new Label(flow, canMark));
      return sender.send(packet, receiver.address, PROTOCOL);
    });
  return { simulator, send, received, dropped, marked, reasons };
}

test("a FIFO holds what the device has no room for, and the link stays busy", () => {
  const { simulator, send, received, reasons } = managed(new FifoQueueDisc({ limit: "3p" }));
  expect(send(6)).toEqual([true, true, true, true, true, false]);
  simulator.run();
  expect([received.map(({ time }) => time / 1e6), [...reasons]]).toEqual([[1, 2, 3, 4, 5], ["queue-disc"]]);
});

test.each([FifoQueueDisc, RedQueueDisc, CoDelQueueDisc, FqCoDelQueueDisc, PieQueueDisc])(
  "%o keeps its limit and each flow's order, and gives each packet one fate",
  (QueueDisc) => {
    const burst = fc.record({
      at: fc.nat(300),
      count: fc.nat(60),
      flow: fc.nat(3),
      canMark: fc.boolean(),
      size: fc.constantFrom(0, 100, 1500),
    });
    fc.assert(
      fc.property(
        fc.array(burst),
        fc.constantFrom("150p", "9000B"),
        fc.constantFrom("1p", "3p", "4000B"),
        (bursts, limit, queue) => {
          const queueDisc = new QueueDisc({ limit, weight: 0.1, interval: "10ms" });
          const { simulator, send, received, dropped, reasons } = managed(queueDisc, { queue });
          const flowOf = [];
          for (const { at, count, ...kind } of bursts) {
            simulator.schedule(at * 1e6, () => {
              flowOf.push(...send(count, kind).map(() => kind.flow));
              expect(limit === "150p" ? queueDisc.packets : queueDisc.bytes).toBeLessThanOrEqual(
                Number.parseInt(limit, 10),
              );
            });
          }
          simulator.run();
          const byUid = (list) => list.map(({ uid }) => uid).sort((a, b) => a - b);
          expect([
            byUid([...received, ...dropped]),
            queueDisc.packets,
            queueDisc.bytes,
            reasons.has("queue-full"),
          ]).toEqual([[...flowOf.keys()], 0, 0, false]);
          const first = received.filter(({ uid }) => flowOf[uid] === 0);
          expect(first.map(({ uid }) => uid)).toEqual(byUid(first));
        },
      ),
    );
  },
);

describe("CoDel", () => {
  // The delay passes 5 ms at 5 ms. RFC 8289 then signals after 100 ms, and after 100/√1, 100/√2, 100/√3 more.
  test.each([
    [false, "dropped", "marked"],
    [true, "marked", "dropped"],
  ])("with ECN %s, packets are %s at shrinking intervals", (canMark, used, unused) => {
    const world = managed(new CoDelQueueDisc());
    world.send(350, { canMark });
    world.simulator.run();
    expect([world[used].map(({ at }) => at), world[unused]]).toEqual([[105, 205, 276, 334], []]);
  });

  test("lets a burst shorter than the interval pass", () => {
    const { simulator, send, dropped } = managed(new CoDelQueueDisc());
    send(100);
    simulator.run();
    expect(dropped).toEqual([]);
  });
});

describe("FQ-CoDel", () => {
  test("shares the link by bytes, and lets a new flow go first", () => {
    const { simulator, send, received } = managed(new FqCoDelQueueDisc());
    send(40, { flow: 1, size: 1000 });
    send(160, { flow: 2, size: 250 });
    simulator.schedule("20ms", () => send(1, { flow: 3, size: 7 }));
    simulator.run({ until: "40ms" });
    const bytesOf = (wanted) => received.filter(({ size }) => size === wanted).length * wanted;
    expect(Math.abs(bytesOf(1000) - bytesOf(250))).toBeLessThanOrEqual(4000);
    expect(received.find(({ size }) => size === 7).time).toBeLessThan(22.1e6);
  });

  test("when full, drops from the longest queue", () => {
    const { send, dropped } = managed(new FqCoDelQueueDisc({ limit: "10p" }));
    send(12, { flow: 1 });
    expect([send(1, { flow: 2 }), dropped.map(({ uid }) => uid)]).toEqual([[true], [2, 3, 4, 5, 6]]);
  });
});

describe("RED", () => {
  test("as a step, marks exactly what arrives at or above the threshold", () => {
    const { send, marked } = managed(new RedQueueDisc({ minThreshold: 5, maxThreshold: 5, weight: 1 }));
    send(10, { canMark: true });
    expect(marked.map(({ uid }) => uid)).toEqual([7, 8, 9]);
  });

  test("at a steady length, spaces its marks uniformly up to 1/p apart", () => {
    // Halfway between the thresholds p is 0.05, so the mean gap is (1/p + 1) / 2.
    const { simulator, send, marked } = managed(
      new RedQueueDisc({ minThreshold: 5, maxThreshold: 15, maxProbability: 0.1, weight: 1 }),
    );
    send(13, { canMark: true });
    for (let at = 1; at <= 20_000; at++) simulator.schedule(at * 1e6 + 1, () => send(1, { canMark: true }));
    simulator.run();
    expect(Math.abs(20_000 / marked.length - 10.5)).toBeLessThan(0.5);
  });

  test("forgets its average while the link is idle", () => {
    const queueDisc = new RedQueueDisc({ weight: 0.1 });
    const { simulator, send } = managed(queueDisc);
    send(20);
    expect(queueDisc.averageLength).toBeGreaterThan(5);
    simulator.run({ until: "1s" });
    send(1);
    expect(queueDisc.averageLength).toBeLessThan(0.001);
  });
});
