import { parseScenario, resolveScenario, Simulation, scenarioJsonSchema } from "@packetloom/scenario";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";

const text = (link = "", flow = "type: udp, interval: 1ms", top = "") =>
  `stop: 10s\nnodes: [a, b]\nlinks: [{ between: [a, b], <<: { rate: 100Mbps, delay: 1ms }, ${link} }]\nflows: [{ from: a, to: b, ${flow} }]\n${top}`;
const read = (...parts) => parseScenario(text(...parts), "s.yaml").scenario;
const flowsOf = (scenario) => new Simulation(scenario).run().flows;
const star = (flow, more = {}) =>
  resolveScenario({
    stop: "1s",
    topology: { type: "star", hosts: 4, link: { rate: "1Gbps", delay: "1ms" } },
    flows: [{ type: "udp", interval: "100ms", ...flow }],
    ...more,
  });
const pairsOf = ({ flows }) => flows.map(({ from, to }) => `${from}>${to}`).join(" ");

test.each([
  [
    ["loss: 1%"],
    [
      "loss: [{ at: a, model: rate, unit: packet, rate: 0.01 }, { at: b, model: rate, unit: packet, rate: 0.01 }]",
    ],
  ],
  [["loss: 0.07%"], ["loss: 0.0007"]],
  [
    ["loss: [{ at: b, model: RateErrorModel, unit: ERROR_UNIT_PACKET, rate: 5 % }]"],
    ["loss: [{ at: b, model: rate, unit: packet, rate: 0.05 }]"],
  ],
  [["qdisc: fq-codel"], ["qdisc: { type: fq-codel }"]],
  [["qdisc: fq_codel"], ["qdisc: { type: 'ns3::FqCoDelQueueDisc' }"]],
  [["qdisc: { type: RED, ecn: no }, type: PointToPoint"], ["qdisc: { type: red, ecn: false }"]],
  [["delay: 0, mtu: 9kB"], ["delay: 0s, mtu: 9000"]],
  [
    ["", "type: TCP, congestion: Cubic, bytes: 10MB"],
    ["", "type: tcp, bytes: 10000000"],
  ],
  [
    ["", "type: tcp, congestion: TcpNewReno, port: '80'", "tcp: { buffer: 64KiB }\nip: IPv6"],
    ["", "type: tcp, congestion: newreno, port: 80", "tcp: { buffer: 65536 }\nip: 6"],
  ],
  [
    ["", "type: OnOff, rate: 1Mbps, onTime: { distribution: LogNormal, median: 1s, sigma: 1 }"],
    ["", "type: on-off, rate: 1Mbps, onTime: { distribution: log-normal, median: 1s, sigma: 1 }"],
  ],
])("%j means %j", (short, long) => expect(read(...short)).toEqual(read(...long)));

test("units may be spelt out, in either case", () => {
  const [flow] = flowsOf(
    read("rate: 10 Mbit, delay: 2 sec, queue: 100 packets", "type: udp, size: 1220, rate: 10mbps, count: 1"),
  );
  expect(flow.minDelay).toBe(2e9 + 1e6);
});

test.each([
  [["rate: 1e6"], '"1000000" has no unit; write 1Mbps'],
  [["rate: 10gb"], "write 10Gbps or 10GB/s"],
  [["rate: 10MBPS"], "write 10Mbps or 10MB/s"],
  [["delay: '1,5ms'"], "write 1.5ms"],
  [["delay: 1,5ms"], 's.yaml:3:70: a comma ends a value here, so "1,5ms" is not one number; write 1.5ms'],
  [["delay: soon"], "write a number with ns, us, ms, s, min or h"],
  [["queue: 100"], "write 100p or 100B"],
  [["loss: 5"], "for a percentage write 5%"],
  [["loss: 120%"], "a percentage up to 100%"],
  [["qdisc: pie2"], 'links[0].qdisc: must be fifo, red, pie, codel or fq-codel, not "pie2"'],
  [["", "type: tcp, bytes: 1,000,000"], "write 1000000"],
  [["", "type: tcp, bytes: '1,000'"], "write 1000 or 1.000"],
  [["", "type: tcp, bytes: 10Mb"], "write 10MB if you mean bytes, since a small b is bits"],
  [["", "type: tcp, bytes: 1.5B"], "is not a whole number of bytes"],
  [["", "type: udp"], "flows[0].interval: is missing; give it, or a rate"],
  [["", "type: udp, rate: 1Mbps, interval: 1ms"], "also has a rate; give only one of them"],
  [["", "type: tcp, discardAtStop: true"], "needs a stop"],
  [["", "type: on-off, rate: 1Mbps, tcp: { sack: false }"], "flows[0].tcp: is for TCP; write protocol: tcp"],
])("%j is refused with %s", (parts, message) => {
  let said = "accepted";
  try {
    read(...parts);
  } catch (error) {
    said = error.message;
  }
  expect(said.slice(-message.length - 20)).toContain(message);
});

test.each([
  '{"format": "packetloom-result", "flows": []}',
  '<?xml version="1.0" ?>\n<FlowMonitor>\n</FlowMonitor>',
])("a result is pointed to report", (content) =>
  expect(() => parseScenario(content)).toThrow("packetloom report shows it"),
);

describe("a UDP flow", () => {
  test.each([
    ["rate: 2Mbps", 2500],
    // 512 bits take 5.12 ns, which no whole interval gives.
    ["rate: 100Gbps, size: 64, stop: 51.2us", 10_000],
  ])("with %s sends %i packets", (keys, count) =>
    expect(flowsOf(read("", `type: udp, ${keys}`))[0].txPackets).toBe(count),
  );

  test("with exponential intervals is Poisson: it waits in a queue as Pollaczek and Khinchine say", () => {
    // Frames take 80 µs and come every 160 µs, so the mean wait is ρ / (2 (1 − ρ)) = 0.5 frames.
    const [flow] = flowsOf(
      read("delay: 0", "type: udp, size: 970, interval: { distribution: exponential, mean: 160us }"),
    );
    expect(flow.txPackets / 62_500).toBeCloseTo(1, 1);
    expect(Number(flow.delaySum) / flow.rxPackets / 80_000).toBeCloseTo(1.5, 1);
  });
});

test("a flow's tcp keys hold for it alone", () => {
  const scenario = resolveScenario({
    ...parse(text().replace(/<<: \{(.*?)\},/, "$1")),
    tcp: { timestamps: false },
    flows: [{ tcp: { mss: 500 } }, {}].map((own) => ({
      type: "tcp",
      from: "a",
      to: "b",
      bytes: 5000,
      ...own,
    })),
  });
  const largest = flowsOf(scenario)
    .slice(0, 2)
    .map(({ packetSizeHistogram: { bins } }) => 20 * bins.at(-1).index);
  expect(largest).toEqual([540, 1480]);
});

describe("lists and patterns of nodes", () => {
  test.each([
    [{ from: ["h0", "h1"], to: ["h1", "h2"] }, "h0>h1 h0>h2 h1>h2"],
    [{ from: "h?", to: "h0" }, "h1>h0 h2>h0 h3>h0"],
    [{ from: "h*", to: "h1" }, "hub>h1 h0>h1 h2>h1 h3>h1"],
    [{ from: ["h0", "h1"], to: ["h3", "h2"], pattern: "pairs" }, "h0>h3 h1>h2"],
  ])("%j is %s", (ends, pairs) => expect(pairsOf(star(ends))).toBe(pairs));

  test("a node's exact name wins", () =>
    expect(pairsOf(star({ from: "h*", to: "h1" }, { nodes: ["h*"] }))).toBe("h*>h1"));

  test("a permutation gives each node another, and follows the seed and the run", () => {
    const seen = new Set();
    fc.assert(
      fc.property(fc.nat(), fc.nat(), (seed, run) => {
        const scenario = star({ from: "h?", to: "h?", pattern: "permutation" }, { seed, run });
        expect(scenario.flows.map(({ to }) => to).sort()).toEqual(["h0", "h1", "h2", "h3"]);
        expect(scenario.flows.filter(({ from, to }) => from === to)).toEqual([]);
        seen.add(pairsOf(scenario));
      }),
      { numRuns: 200 },
    );
    // Four things have nine derangements.
    expect(seen.size).toBe(9);
  });

  test("get a port each, or share the one that is given", () => {
    expect(star({ from: "h?", to: "h0" }).flows.map(({ port }) => port)).toEqual([5000, 5001, 5002]);
    const simulation = new Simulation(star({ from: "h?", to: "h0", port: 9 }));
    simulation.run();
    expect(simulation.flows[2].receivers[0].receivedPackets).toBe(30);
  });

  test.each([
    [{ from: "x*", to: "h0" }, 'flows[0].from: no node\'s name fits "x*"'],
    [{ from: ["h1", "h2"], to: "hO" }, 'flows[0].to: unknown node "hO"; did you mean "h0"?'],
    [
      { from: "h?", to: ["h0"], pattern: "pairs" },
      "flows[0].pattern: pairs needs as many receivers as senders, and there are 1 for 4",
    ],
    [{ from: ["h0"], to: "h0" }, "flows[0].to: names no node but the sender"],
  ])("%j is refused, once", (ends, message) =>
    expect(() => star(ends)).toThrow(expect.objectContaining({ message })),
  );

  test("are refused past the limit before they are written out", () => {
    const topology = { type: "star", hosts: 20_000, link: { rate: "1Gbps", delay: "1ms" } };
    expect(() => star({ from: "h*", to: "h*" }, { topology })).toThrow("the limit is 1000000");
  });

  test("keep the places of later entries", () => {
    const document = parseScenario(`stop: 1s
topology: { type: star, hosts: 3, link: { rate: 1Gbps, delay: 1ms } }
flows:
  - { type: tcp, from: "h?", to: hub }
  - { type: tcp, from: h0, to: hub, start: 2s }`);
    expect(new Simulation(document.scenario).warnings.map(document.locate)).toMatchObject([
      { path: ["flows", 1, "start"], position: { line: 5 } },
    ]);
  });
});

test("every short form passes the editors' schema, and its resolved scenario runs again as it is", () => {
  const data = parse(`
stop: 2 sec
topology: { type: star, hosts: 3, link: { rate: 10mbps, delay: 0, loss: 1%, qdisc: codel, queue: 1 packet } }
flows:
  - { type: udp, from: "h?", to: [hub], rate: 3 Mbit, size: 1kB }
  - { type: udp, from: "h?", to: "h?", pattern: permutation, interval: { distribution: uniform, min: 1ms, max: 8ms } }
  - { type: tcp, from: h0, to: h1, bytes: 64KiB, tcp: { sack: false } }`);
  const validate = new Ajv({ strict: false }).compile(scenarioJsonSchema());
  const scenario = resolveScenario(data);
  const saved = JSON.parse(JSON.stringify(scenario));
  expect([
    validate(data),
    validate(saved),
    validate({ ...data, flows: [{ type: "on-off", from: "a", to: "b" }] }),
  ]).toEqual([true, true, false]);
  expect(resolveScenario(saved)).toEqual(scenario);
});
