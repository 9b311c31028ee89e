import {
  EmpiricalRandomVariable,
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "@packetloom/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  IncastWorkload,
  meanTransferSize,
  PoissonWorkload,
  ReplayWorkload,
  SizeDistribution,
  Workload,
} from "../src/index.js";
import { star, sum, world } from "./workload-world.js";

describe("the mean size", () => {
  test.each([
    ["a fixed size", 700, 700],
    ["uniform", new UniformRandomVariable({ min: 1000, max: 7000 }), 4000],
    // 1 from 0 to 1.5, and 2 from there to 2.
    ["uniform, with rounding", new UniformRandomVariable({ min: 0, max: 2 }), 1.25],
    ["exponential", new ExponentialRandomVariable({ mean: 1e6 }), 1e6],
    [
      "bounded exponential",
      new ExponentialRandomVariable({ mean: 1e4, bound: 1e4 }),
      1e4 * (1 - 1 / (Math.E - 1)),
    ],
    ["normal", new NormalRandomVariable({ mean: 1e5, variance: 1e6 }), 1e5],
    ["normal with no spread", new NormalRandomVariable({ mean: 500, variance: 0 }), 500],
    [
      "normal, half of it raised to 1",
      new NormalRandomVariable({ variance: 1e12 }),
      1e6 / Math.sqrt(2 * Math.PI) + 0.5,
    ],
    [
      "log-normal",
      new LogNormalRandomVariable({ mu: Math.log(1e4), sigma: 2.5 }),
      1e4 * Math.exp(2.5 ** 2 / 2),
    ],
    ["Pareto", new ParetoRandomVariable({ scale: 1000, shape: 2 }), 2000],
    [
      "bounded Pareto",
      new ParetoRandomVariable({ scale: 1e3, shape: 1, bound: 1e6 }),
      (1e3 * Math.log(1e3)) / 0.999,
    ],
    // Γ(3) is 2.
    ["Weibull", new WeibullRandomVariable({ scale: 1e5, shape: 0.5 }), 2e5],
    [
      "points",
      new SizeDistribution([
        [100, 0.5],
        [300, 1],
      ]),
      150,
    ],
    [
      "points from 0",
      new SizeDistribution([
        [0, 0],
        [2, 1],
      ]),
      1.25,
    ],
  ])("of %s", (_, sizes, mean) => expect(meanTransferSize(sizes) / mean).toBeCloseTo(1, 5));

  test("is refused where it is endless or unknown", () => {
    expect(() => meanTransferSize(new ParetoRandomVariable({ scale: 1, shape: 1 }))).toThrow(
      "no finite mean",
    );
    expect(() => meanTransferSize(new EmpiricalRandomVariable({ cdf: [[1, 1]] }))).toThrow(
      "give it as meanSize",
    );
  });
});

describe("Poisson arrivals", () => {
  test("give each node its load, at its own rate, evenly to the others", () => {
    const rates = fc.array(fc.constantFrom(1e8, 2e8, 4e8), { minLength: 2, maxLength: 4 });
    fc.assert(
      fc.property(rates, fc.integer({ min: 1, max: 5 }), fc.nat(1000), (own, percent, seed) => {
        const load = percent / 100;
        const { simulator, hosts } = star(own, { seed });
        const perSecond = (load * sum(own)) / 8000;
        const seconds = 1500 / perSecond;
        const sizes = new UniformRandomVariable({ min: 500, max: 1500 });
        const workload = new PoissonWorkload(hosts, {
          port: 1,
          load,
          sizes,
          stop: Math.round(1e9 * seconds),
        });
        simulator.run();
        const { transfers, offeredLoad } = workload.getStats();
        expect(workload.transfersPerSecond / perSecond).toBeCloseTo(1, 6);
        // All within five standard deviations.
        for (const [at, rate] of own.entries()) {
          const expected = (load * rate * seconds) / 8000 / (own.length - 1);
          for (const other of own.keys()) {
            const { length } = transfers.from.filter(
              (from, row) => from === `h${at}` && transfers.to[row] === `h${other}`,
            );
            expect(Math.abs(length - (at === other ? 0 : expected))).toBeLessThanOrEqual(
              at === other ? 0 : 5 * Math.sqrt(expected),
            );
          }
        }
        expect(offeredLoad).toBeCloseTo((8 * sum(transfers.bytes)) / seconds / sum(own), 6);
        expect(Math.abs(offeredLoad / load - 1)).toBeLessThan(0.135);
        // Of exponential gaps, 1/e are longer than the mean.
        const long = transfers.start.filter((time, row) => time - transfers.start[row - 1] > 1e9 / perSecond);
        expect(Math.abs(long.length / transfers.start.length - 1 / Math.E)).toBeLessThan(0.065);
        expect(new Set(transfers.outcome)).toEqual(new Set(["finished"]));
      }),
      { numRuns: 8 },
    );
  });

  test("are the same whatever the congestion control, and only their times change with the load", () => {
    const [cubic, dctcp, light] = [{}, { congestion: "dctcp" }, { load: 0.1 }].map((options) => {
      const { simulator, hosts } = star(["1Gbps", "1Gbps", "1Gbps"], { queue: "20p" });
      const sizes = new ExponentialRandomVariable({ mean: 2e4 });
      const workload = new PoissonWorkload(hosts, { port: 1, load: 0.5, sizes, count: 50, ...options });
      simulator.run();
      const { start, from, to, bytes } = workload.getStats().transfers;
      return { start, what: { from, to, bytes } };
    });
    expect(dctcp).toEqual(cubic);
    expect([light.what, light.start.length]).toEqual([cubic.what, 50]);
    expect(light.start.at(-1) / cubic.start.at(-1)).toBeCloseTo(5, 4);
  });

  test("keep to start and stop, and leave the warm-up out", () => {
    const { simulator, hosts } = star(["1Gbps", "1Gbps"]);
    const options = { port: 1, load: 0.1, sizes: 1000, start: "1s", stop: "1.02s", warmUp: "1.01s" };
    const workload = new PoissonWorkload(hosts, options);
    simulator.run();
    const { start } = workload.getStats().transfers;
    // 25,000 a second.
    expect(start[0]).toBeGreaterThanOrEqual(1.01e9);
    expect(start.at(-1)).toBeLessThan(1.02e9);
    expect(Math.abs(start.length - 250)).toBeLessThan(80);
  });

  const fabric = ["a", "b", "c", "d"].map((name, at) => [name, at < 2 ? "left" : "right", "1Gbps", "1us"]);
  const spine = (name) => ["left", "right"].map((leaf) => [leaf, name, "500Mbps", "1us"]);
  // Two thirds of what two hosts send crosses over, and 100 segments and 3 bare ones take 103 times 54 bytes more.
  test.each([
    [0.5, false, 'from "left" to "one" for 138% of its rate'],
    [0.5, true, undefined],
    [0.9, true, "for 125% of its rate"],
  ])("at a load of %s with ecmp %s warn of a link that cannot carry it: %s", (load, ecmp, text) => {
    const { simulator, nodes, warnings } = world([...fabric, ...spine("one"), ...spine("two")], { ecmp });
    new PoissonWorkload([nodes.a, nodes.b, nodes.c, nodes.d], { port: 1, load, sizes: 144_800, count: 1 });
    simulator.run();
    expect(warnings().overloaded?.replace(/"right" to/, '"left" to')).toEqual(
      text && expect.stringContaining(text),
    );
  });

  test("warn of a slow receiver, of too few transfers, and of a load that chance has changed", () => {
    const slow = star(["1Gbps", "100Mbps"]);
    new PoissonWorkload(slow.hosts, { port: 1, load: 0.2, sizes: 144_800, count: 3 });
    slow.simulator.run();
    expect(slow.warnings()).toEqual({
      overloaded: expect.stringContaining('from "hub" to "h1" for 208%'),
      "few-transfers": expect.stringContaining("3 transfers are too few"),
    });
    const rare = star(["1Gbps", "1Gbps"]);
    const sizes = new SizeDistribution([
      [1000, 1 - 1e-6],
      [1e10, 1],
    ]);
    new PoissonWorkload(rare.hosts, { port: 1, load: 0.3, sizes, count: 200 });
    rare.simulator.run();
    expect(Object.keys(rare.warnings())).toEqual(["load-differs"]);
  });
});

describe("an incast", () => {
  test("starts its senders at once, and the last waits for all the bytes to pass the receiver's link", () => {
    const { simulator, hosts } = star(Array(9).fill("1Gbps"));
    const workload = new IncastWorkload(hosts, hosts[0], {
      port: 1,
      sizes: 14_480,
      interval: "10ms",
      count: 2,
    });
    simulator.run();
    const { start, from, completionTime } = workload.getStats().transfers;
    expect(start).toEqual([...Array(8).fill(0), ...Array(8).fill(10e6)]);
    expect(from.slice(0, 8)).toEqual(hosts.slice(1).map(({ name }) => name));
    // 80 frames of 1,502 bytes, and three crossings of 20 µs.
    expect(Math.max(...completionTime) / (80 * 1502 * 8 + 60e3)).toBeCloseTo(1, 1);
  });

  test("draws different senders for each burst, and never the receiver", () => {
    const { simulator, hosts } = star(Array(6).fill("1Gbps"));
    const workload = new IncastWorkload(hosts, hosts, {
      port: 1,
      sizes: 1,
      fanIn: 3,
      interval: "1ms",
      stop: "60ms",
    });
    simulator.run();
    const { from, to } = workload.getStats().transfers;
    for (let row = 0; row < 180; row += 3)
      expect(new Set([...from.slice(row, row + 3), ...to.slice(row, row + 3)]).size).toBe(4);
    expect([from.length, new Set(from).size, new Set(to).size]).toEqual([180, 6, 6]);
  });

  test("counts the timeouts of a short queue, and says that they set its times", () => {
    const { simulator, hosts, warnings } = star(Array(9).fill("1Gbps"), { queue: "10p" });
    const workload = new IncastWorkload(hosts, hosts[0], { port: 1, sizes: 14_480 });
    simulator.run();
    const { completionTime, timeouts } = workload.getStats().transfers;
    expect(timeouts.map((count) => count > 0)).toEqual(completionTime.map((time) => time > 1e9));
    expect(Object.keys(warnings())).toEqual(["long-timeouts"]);
  });
});

describe("a replay", () => {
  test("makes its transfers in order of start, and accounts for each", () => {
    const { simulator, warnings } = world([
      ["a", "b", "8Mbps", "1ms"],
      ["c", "d", "8Mbps", "1ms"],
    ]);
    const transfers = ReplayWorkload.parse("9s,a,b,1\n2ms,b,a,10MB\n1ms,a,c,5\n0,c,d,1kB");
    const workload = new ReplayWorkload(simulator, { port: 1, transfers, start: "1s" });
    simulator.run({ until: "2s" });
    expect(workload.getStats().transfers).toMatchObject({
      start: [1e9, 1.001e9, 1.002e9],
      bytes: [1000, 5, 1e7],
      outcome: ["finished", "open", "open"],
      completionTime: [3e6 + (2 * 62 + 54 + 1054) * 1e3, null, null],
    });
    expect(warnings()).toEqual({
      "transfers-unfinished": expect.stringContaining("1 of 3 transfers had not finished"),
      "transfers-cut-off": expect.stringMatching(/1 of 3 transfers had no route .* from "a" to "c"/),
      "transfers-not-started": expect.stringContaining("1 of 4 transfers never started"),
    });
    simulator.run();
    expect(workload.getStats().transfers.outcome).toEqual(["finished", "timed-out", "finished", "finished"]);
    expect(warnings()).toEqual({
      "transfers-failed": expect.stringContaining('the first as timed-out from "a" to "c"'),
    });
  });

  test("counts what finds no port, and uses ports again that only wait", () => {
    const { simulator } = world([["a", "b", "10Gbps", "1us"]]);
    const at = (start, length) => Array.from({ length }, () => ({ start, from: "a", to: "b", bytes: 1 }));
    const workload = new ReplayWorkload(simulator, {
      port: 1,
      transfers: [...at(0, 16_390), ...at(1e9, 10)],
    });
    simulator.run();
    const { outcome } = workload.getStats().transfers;
    expect(outcome).toEqual([
      ...Array(16_384).fill("finished"),
      ...Array(6).fill("no-port"),
      ...Array(10).fill("finished"),
    ]);
  });
});

test("a subclass chooses its own transfers, and is asked for each only when the last has started", () => {
  const { simulator, hosts } = star(["1Gbps", "1Gbps"]);
  const asked = [];
  class Doubling extends Workload {
    next() {
      const count = asked.push(simulator.now);
      return count > 3 ? undefined : { start: count * 1e6, from: hosts[0], to: hosts[1], bytes: 2 ** count };
    }
  }
  const workload = new Doubling(hosts, { port: 1 });
  simulator.run();
  expect([asked, workload.getStats().transfers.bytes]).toEqual([
    [0, 1e6, 2e6, 3e6],
    [2, 4, 8],
  ]);
});
