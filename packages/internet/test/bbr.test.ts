import { Bbr, Bbr3 } from "@packetloom/internet";
import { describe, expect, test } from "vitest";
import { bottleneck, PAYLOAD } from "./congestion-bench.js";

/** A flow, by default over 10 Mbit/s and 40 ms, with its state after each ACK and its spells in each mode. Times are in seconds. */
function watched(Control, options) {
  const [acks, spells] = [[], []];
  class Watched extends Control {
    observe(state, ack) {
      super.observe(state, ack);
      const { mode, bandwidth } = this;
      const at = state.now / 1e9;
      const last = spells.at(-1);
      if (last) last.length = at - last.at;
      if (last?.mode !== mode) spells.push({ mode, at, length: 0, acks: [] });
      const seen = {
        mode,
        at,
        bandwidth,
        gain: state.pacingRate / bandwidth,
        window: state.cwnd / state.mss,
        inFlight: state.bytesInFlight / state.mss,
        hasLoss: ack.lostBytes > 0,
      };
      acks.push(seen);
      spells.at(-1).acks.push(seen);
    }
  }
  const control = new Watched();
  const spellsOf = (wanted) => spells.slice(0, -1).filter(({ mode }) => mode === wanted);
  return { ...bottleneck(control, options), control, acks, spells, spellsOf };
}

function flooded(Control, seconds, options) {
  const flow = watched(Control, options).flood();
  return { ...flow, ...flow.run(seconds) };
}

/** In segments. */
const BDP = (10e6 * 0.04) / 8 / 1502;
const gainsOf = (acks) => [...new Set(acks.map(({ gain }) => Number(gain.toFixed(4))))].sort();

describe.each([Bbr, Bbr3])("%o", (Control) => {
  test("finds the bandwidth, and fills the link with a short queue and no loss", () => {
    const { control, share, rtt, socket } = flooded(Control, 15);
    expect(control.bandwidth / (10e6 * PAYLOAD)).toBeCloseTo(1, 1);
    expect(socket.retransmissions).toEqual(0);
    expect(share).toBeGreaterThan(0.95);
    expect(rtt).toBeLessThan(1.35 * 40);
  });

  test("measures the bare round trip for 200 ms, once its last measure is ten seconds old", () => {
    const probes = flooded(Control, 35).spellsOf("probe-rtt");
    expect(probes.length).toBe(3);
    for (const [index, { at, length }] of probes.entries()) {
      const before = probes[index - 1] ?? { at: 0, length: 0 };
      expect(at - before.at - before.length).toBeGreaterThan(10);
      expect(length).toBeGreaterThan(0.2);
      expect(length).toBeLessThan(0.2 + 3 * 0.04);
    }
  });

  test("needs no such measure when requests come 11 s apart", () => {
    const { socket, run, spells } = watched(Control);
    run(0.1);
    for (let request = 0; request < 5; request++) {
      socket.write(1e6);
      // A megabyte takes 0.83 s.
      expect(run(request === 0 ? 1.2 : 0.95).share).toBeGreaterThan(request === 0 ? 0.69 : 0.87);
      run(11);
    }
    expect(spells.map(({ mode }) => mode)).not.toContain("probe-rtt");
  });

  test("follows the bandwidth down and up", () => {
    const { run, devices, control } = flooded(Control, 3);
    for (const rate of [4, 16]) {
      devices[0].rate = `${rate}Mbps`;
      run(8);
      expect(control.bandwidth / (rate * 1e6 * PAYLOAD)).toBeCloseTo(1, 1);
    }
  });
});

describe("BBR", () => {
  test("starts up, drains, and then probes, each at the draft's gains", () => {
    const { spells } = flooded(Bbr, 12);
    expect(
      spells.map(({ mode, acks }) => [mode, gainsOf(mode === "startup" ? acks.slice(-5) : acks)]),
    ).toEqual([
      ["startup", [2.8854]],
      ["drain", [0.3466]],
      ["probe-bandwidth", [0.75, 1, 1.25]],
      ["probe-rtt", [1]],
      ["probe-bandwidth", [0.75, 1, 1.25]],
    ]);
    expect(spells[3].acks.filter(({ window }) => window !== 4)).toEqual([]);
  });

  test("keeps 90% of a link that loses 2%", () => {
    expect(flooded(Bbr, 20, { loss: 0.02 }).share).toBeGreaterThan(0.9);
  });
});

describe("BBRv3", () => {
  test("goes through the draft's cycle at its gains, less the margin of 1%", () => {
    const { spells } = flooded(Bbr3, 8);
    const gains = { startup: 2.77, drain: 0.5, down: 0.9, cruise: 1, refill: 1, up: 1.25 };
    expect(spells.map(({ mode }) => mode).join(" ")).toMatch(
      /^startup drain (down )?cruise (refill up down cruise ?){3}/,
    );
    for (const { mode, acks } of spells) expect(acks.at(-1).gain).toBeCloseTo(0.99 * gains[mode], 6);
  });

  test.each([
    ["two to three seconds, on a long path", { rtt: 100 }, 2, 3.01],
    // A round takes up to twice the bare round trip while the queue drains.
    ["62 or 63 rounds, on a short one", { rate: 100, rtt: 10 }, 0.62, 0.8],
    ["as many rounds as its window has segments, if that is small", {}, (BDP - 1) * 0.04, (BDP + 2) * 0.055],
  ])("waits between probes for %s", (_, options, least, most) => {
    const { spellsOf } = flooded(Bbr3, options.rate ? 4 : 9.9, { ...options, queue: 400 });
    const refills = spellsOf("refill");
    const waits = spellsOf("up").flatMap(({ at, length }, index) =>
      refills[index + 1] ? [refills[index + 1].at - at - length] : [],
    );
    expect(waits.length).toBeGreaterThan(0);
    expect(waits.filter((wait) => wait < least || wait > most)).toEqual([]);
  });

  test("keeps half of the path's worth in flight while it measures the round trip", () => {
    const [{ acks }] = flooded(Bbr3, 12).spellsOf("probe-rtt");
    expect(acks.filter(({ window }) => Math.abs(window - BDP / 2) > 1)).toEqual([]);
  });

  test("loses under 2% at a short queue, where version 1 loses more, and still fills the link", () => {
    const [first, third] = [Bbr, Bbr3].map((Control) => flooded(Control, 20, { queue: 5 }));
    const sent = (20 * 10e6) / 8 / 1502;
    expect(third.socket.retransmissions).toBeLessThan(
      Math.min(0.02 * sent, first.socket.retransmissions / 2),
    );
    expect(third.share).toBeGreaterThan(0.85);
  });

  test("after a probe that lost too much, stops the next at that level, and goes on at once if that was safe", () => {
    const { run, loseShare, spells, control } = flooded(Bbr3, 1);
    while (control.mode !== "up") run(0.01);
    const from = spells.length - 1;
    loseShare(0.2);
    run(0.03);
    loseShare(0);
    run(3);
    const [lossy, , cruise, , cautious] = spells.slice(from);
    expect(
      spells
        .slice(from)
        .map(({ mode }) => mode)
        .join(" "),
    ).toMatch(/^up down cruise refill up down (cruise )?refill up/);
    const again = spells.slice(from + 5).find(({ mode }) => mode === "refill");
    // A plateau takes three rounds to show, and a cruise over thirty.
    expect(lossy.length).toBeLessThan(0.12);
    expect(cautious.length).toBeLessThan(0.12);
    expect(again.at - cautious.at).toBeLessThan(0.2);
    // In between, it leaves 15% of that level free for others.
    expect(cruise.acks.at(-1).window).toBeLessThanOrEqual(0.851 * cautious.acks.at(-1).window);
  });

  test("slows by at most 30% for each round with losses while it cruises, and forgets that at the next probe", () => {
    const { run, loseShare, control, acks } = flooded(Bbr3, 1);
    while (control.mode !== "up") run(0.01);
    while (control.mode !== "cruise") run(0.01);
    const { bandwidth } = control;
    acks.length = 0;
    loseShare(0.3);
    run(0.2);
    loseShare(0);
    while (control.mode !== "refill") run(0.01);
    const steps = acks.slice(1).map((ack, at) => ack.bandwidth / acks[at].bandwidth);
    expect(Math.min(...acks.map((ack) => ack.bandwidth))).toBeLessThan(0.85 * bandwidth);
    expect(Math.min(...steps)).toBeGreaterThan(0.699);
    expect(control.bandwidth).toBeGreaterThanOrEqual(bandwidth);
  });
});
