import { Packet, PieQueueDisc } from "@packetloom/network";
import { describe, expect, test } from "vitest";
import { link, PROTOCOL } from "./link.js";

/** Stands in for IP with ECN. */
class Markable {
  size = 0;
  markedCongested() {
    return this;
  }
}

/** A link that sends a packet each millisecond, behind PIE. Times are in milliseconds. */
function managed(options) {
  const { simulator, sender, receiver } = link("point-to-point", { queue: "1p" });
  const pie = new PieQueueDisc({ limit: "10000p", ...options });
  sender.queueDisc = pie;
  const log = { dropped: [], marked: [], waits: [] };
  for (const fate of ["dropped", "marked"])
    pie[fate].connect(() => log[fate].push({ at: simulator.now / 1e6, probability: pie.probability }));
  pie.dequeued.connect((_, wait) => log.waits.push(wait / 1e6));
  const send = (count, canMark) => {
    for (let sent = 0; sent < count; sent++) {
      const packet = new Packet(simulator, 998);
      if (canMark) packet.addHeader(new Markable());
      sender.send(packet, receiver.address, PROTOCOL);
    }
  };
  const wait = (time) => simulator.run({ until: simulator.now + Math.round(time * 1e6) });
  /** Offers `load` times what the link carries, and returns what happened meanwhile. */
  const offer = (load, time, canMark = false) => {
    for (const list of Object.values(log)) list.length = 0;
    for (let sent = 0; sent < load * time; sent++) {
      send(1, canMark);
      wait(1 / load);
    }
    return { ...log, meanWait: log.waits.reduce((sum, each) => sum + each, 0) / log.waits.length };
  };
  return { pie, send, wait, offer };
}

describe("PIE (RFC 8033)", () => {
  test.each([
    [1.2, 15],
    [2, 15],
    [1.5, 50],
  ])("at %d times the link's rate, drops the excess and holds the mean wait at %i ms", (load, target) => {
    const { offer } = managed(target === 15 ? {} : { target: `${target}ms` });
    offer(load, 10_000);
    const { meanWait, dropped } = offer(load, 10_000);
    expect(Math.abs(meanWait / target - 1)).toBeLessThan(0.1);
    expect(dropped.length / (load * 10_000)).toBeCloseTo(1 - 1 / load, 1);
  });

  test("moves its probability by α and β, in small steps while that is small (§4.2)", () => {
    const { pie, send, wait } = managed();
    send(500);
    // The wait grows by 15 ms with each update, from the target.
    const step = (update) => 0.125 * 0.015 * update + 1.25 * 0.015;
    let expected = 0;
    wait(0.5);
    for (const [update, divisor] of [2048, 512, 128, 32, 32, 8, 8, 8, 2].entries()) {
      expected += step(update) / divisor;
      wait(15);
      expect(pie.probability).toBeCloseTo(expected, 10);
    }
  });

  test("rises by at most 0.02 at a time from 0.1 on (§5.5)", () => {
    const { pie, send, wait } = managed();
    send(1000);
    wait(400.5);
    const before = pie.probability;
    wait(15);
    expect(pie.probability - before).toBeCloseTo(0.02, 10);
  });

  test("lets a burst of 150 ms pass, and another once the queue has been quiet (§4.4)", () => {
    const { offer, pie } = managed();
    for (let burst = 0; burst < 2; burst++) {
      const { dropped } = offer(10, 300);
      expect(dropped[0].at % 15_000).toBeGreaterThanOrEqual(150);
      expect(dropped[0].at % 15_000).toBeLessThan(180);
      offer(0.5, 14_700);
      expect(pie.probability).toBe(0);
    }
    expect(managed({ maxBurst: 0 }).offer(10, 149).dropped.length).toBeGreaterThan(0);
  });

  test("forgets congestion while no packet comes at all", () => {
    const { offer, wait, send, pie } = managed();
    offer(2, 2000);
    expect(pie.probability).toBeGreaterThan(0.3);
    wait(3_600_000);
    send(1);
    expect(pie.probability).toBe(0);
  });

  test("drops nothing from an almost empty queue, whatever its probability (§4.1)", () => {
    const { offer, wait, pie } = managed();
    offer(2, 10_000);
    while (pie.packets > 0) wait(1);
    expect(offer(0.5, 40).dropped).toEqual([]);
    expect(pie.probability).toBeGreaterThan(0.2);
  });

  test("marks what it can below a probability of 0.1, and drops from there on (§5.1)", () => {
    const { marked, dropped } = managed().offer(1.2, 3000, true);
    expect(Math.min(marked.length, dropped.length)).toBeGreaterThan(0);
    expect(marked.filter(({ probability }) => probability >= 0.1)).toEqual([]);
    expect(dropped.filter(({ probability }) => probability < 0.1)).toEqual([]);
  });

  test("marks nothing without ECN", () => {
    const { marked, dropped } = managed({ ecn: false }).offer(1.05, 3000, true);
    expect(marked).toEqual([]);
    expect(dropped.length).toBeGreaterThan(0);
  });
});
