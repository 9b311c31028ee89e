import { resolveScenario, Simulation } from "@packetloom/scenario";
import { describe, expect, test } from "vitest";

const link = (a, b, more) => ({ between: [a, b], rate: "10Mbps", delay: "1ms", ...more });
const udp = (from, to, more) => ({ type: "udp", from, to, size: 100, interval: "1ms", count: 1000, ...more });
const build = (scenario) =>
  new Simulation(resolveScenario({ stop: "5s", nodes: ["a", "b"], links: [link("a", "b")], ...scenario }));
const lossy = link("a", "b", { loss: [{ at: "b", model: "rate", unit: "packet", rate: 0.3 }] });

describe.each(["seedrandom", "mrg32k3a"])("with %s", (rng) => {
  const random = {
    type: "on-off",
    from: "a",
    to: "b",
    rate: "1Mbps",
    onTime: { distribution: "exponential", mean: "50ms" },
    offTime: "10ms",
  };
  const base = { rng, links: [lossy], flows: [random] };
  const figures = (scenario) => {
    const { txPackets, rxPackets, timeLastRxPacket } = build(scenario)
      .run()
      .flows.find(({ from }) => from === "a");
    return [txPackets, rxPackets, timeLastRxPacket];
  };

  test("one seed gives one result, and another seed or run gives another", async () => {
    expect(await build(base).runAsync()).toEqual(build(base).run());
    expect(figures({ ...base, seed: 2 })).not.toEqual(figures(base));
    expect(figures({ ...base, run: 2 })).not.toEqual(figures(base));
  });

  test("a new node, link and flow leave the others' random numbers alone", () => {
    const extra = link("x", "b", { loss: lossy.loss });
    const grown = {
      rng,
      nodes: ["x", "a", "b"],
      links: [extra, lossy],
      flows: [{ ...random, from: "x" }, random],
    };
    expect(figures(grown)).toEqual(figures(base));
  });
});

// Each has a mean of 10 ms, as the off time has.
test.each([
  { distribution: "uniform", min: "5ms", max: "15ms" },
  { distribution: "exponential", mean: "10ms" },
  { distribution: "normal", mean: "10ms", deviation: "2ms" },
  { distribution: "log-normal", median: "8.825ms", sigma: 0.5 },
  { distribution: "pareto", scale: "7.5ms", shape: 4 },
  { distribution: "weibull", scale: "11.284ms", shape: 2 },
])("an on time drawn from $distribution keeps a source on half the time", (onTime) => {
  const flow = { type: "on-off", from: "a", to: "b", rate: "800kbps", size: 100, onTime, offTime: "10ms" };
  const [{ txPackets }] = build({ stop: "60s", flows: [flow] }).run().flows;
  expect(Math.abs(txPackets / 30_000 - 1)).toBeLessThan(0.04);
});

test("two error models on one device both apply", () => {
  const loss = [
    { at: "b", model: "binary" },
    { at: "b", model: "receive-list", packets: [0, 1] },
  ];
  expect(
    build({ links: [link("a", "b", { loss })], flows: [udp("a", "b")] }).run().flows[0].lostPackets,
  ).toBe(501);
});

test("a sink keeps a port that a sender on its node would have taken", () => {
  const simulation = build({ flows: [udp("a", "b"), udp("b", "a", { port: 49153 })] });
  simulation.run();
  expect(simulation.flows.map(({ receivers }) => receivers[0].receivedPackets)).toEqual([1000, 1000]);
});

test("warns of flows that cannot arrive or never start, and runs the rest", () => {
  const simulation = build({
    nodes: ["a", "r", "b", "c", "d", "alone"],
    links: [link("a", "r"), link("r", "b"), link("c", "d")],
    flows: [
      udp("a", "b"),
      udp("a", "c"),
      udp("a", "alone"),
      udp("alone", "a"),
      udp("a", "b", { start: "5s" }),
    ],
  });
  expect(simulation.warnings.map(({ path }) => path.join("."))).toEqual([
    "flows.1.to",
    "flows.2.to",
    "flows.3.to",
    "flows.4.start",
  ]);
  expect(simulation.run().flows).toMatchObject([
    { rxPackets: 1000 },
    { losses: [{ reason: "no-route", node: "r", packets: 1000 }] },
  ]);
});
