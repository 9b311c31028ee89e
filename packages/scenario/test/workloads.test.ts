import { describe, expect, test } from "vitest";
import { foreseeWarnings, resolveScenario, Simulation } from "../src/index.js";

const FILES = {
  "sizes.txt": "1000 0\n3000 100\n",
  "list.csv": "start,from,to,bytes\n2,h1,h0,2kB\n1,h0,h1,1kB\n",
  "typo.csv": "0,h0,h1,1\n0,h0,H2,1\n",
};
const readFile = (path) => {
  if (!FILES[path]) throw new Error(`cannot read ${path}`);
  return new TextEncoder().encode(FILES[path]);
};
const WORKLOAD = { type: "workload", among: "h?", load: 0.2, sizes: "sizes.txt", stop: "20ms" };
const STAR = { stop: "1s", topology: { type: "star", hosts: 4, link: { rate: "100Mbps", delay: "10us" } } };

const resolve = (flows, more) => resolveScenario({ ...STAR, flows, ...more }, [], readFile);
const run = (flows, more) => new Simulation(resolve(flows, more)).run();
const codesOf = (warnings) => warnings.map(({ code }) => code);
const plannedOf = ({ transfers: { start, from, to, bytes } }) => ({ start, from, to, bytes });

describe("a workload", () => {
  test.each([4, 6])("over IPv%s has the completion times that the monitor finds, and no warning", (ip) => {
    const { workloads, flows, warnings } = run([{ ...WORKLOAD, ip }], { ip: "dual" });
    const [{ transfers }] = workloads;
    const sending = flows.filter(({ key }) => key.destinationPort === 5000);
    expect([warnings, sending[0].classifier]).toEqual([[], `Ipv${ip}FlowClassifier`]);
    // 80 Mbit/s for 20 ms, in transfers of 2,000 bytes.
    expect(Math.abs(transfers.start.length - 100)).toBeLessThan(40);
    expect(
      sending.map(({ timeFirstTxPacket, from, to, details }) => [
        timeFirstTxPacket,
        from,
        to,
        details.usefulBytes,
        details.completionTime,
      ]),
    ).toEqual(
      transfers.start.map((start, row) => [
        start,
        ...["from", "to", "bytes", "completionTime"].map((name) => transfers[name][row]),
      ]),
    );
  });

  test("has the same rows with no flows, and other flows stay", () => {
    const udp = { type: "udp", from: "h0", to: "h1", rate: "1Mbps" };
    const [watched, unwatched] = [true, false].map((monitored) => run([{ ...WORKLOAD, monitored }, udp]));
    expect(unwatched.workloads).toEqual(watched.workloads);
    expect(unwatched.flows.map(({ key }) => key.destinationPort)).toEqual([5001]);
    expect(run([{ ...WORKLOAD, monitored: false }])).toMatchObject({ flows: [], warnings: [] });
  });

  test("keeps its transfers beside other flows and controls, and has others in another run", () => {
    const [first] = run([WORKLOAD]).workloads;
    const others = [
      { type: "tcp", from: "h0", to: "h1", bytes: 1e5 },
      { ...WORKLOAD, among: ["h0", "h1"] },
    ];
    const { workloads } = run([
      ...others,
      { ...WORKLOAD, congestion: "bbr", tcp: { profile: "linux" } },
      WORKLOAD,
    ]);
    expect(workloads.map(({ name }) => name)).toEqual([
      "workload among h0, h1",
      "workload among h?",
      "workload among h? (2)",
    ]);
    expect(plannedOf(workloads[1])).toEqual(plannedOf(first));
    for (const other of [workloads[2], run([WORKLOAD], { run: 2 }).workloads[0]])
      expect(other.transfers.start[0]).not.toBe(first.transfers.start[0]);
  });

  test("leaves out the monitor's warm-up", () => {
    const [all, late] = ["0s", "10ms"].map(
      (startTime) => run([WORKLOAD], { monitor: { startTime } }).workloads[0].transfers,
    );
    expect(late.completionTime).toEqual(all.completionTime.filter((_, row) => all.start[row] >= 10e6));
    expect(codesOf(run([WORKLOAD], { monitor: { startTime: "500ms" } }).warnings)).toEqual(["no-transfers"]);
  });

  test("that is too large for flows has none, and says so", () => {
    // 5,000 transfers a second.
    const large = { ...WORKLOAD, stop: "5s" };
    const simulation = new Simulation(resolve([large], { stop: "6s" }));
    simulation.simulator.run({ until: "1ms" });
    expect([codesOf(simulation.warnings), simulation.getResult().flows]).toEqual([
      ["workload-not-monitored"],
      [],
    ]);
    expect(simulation.warnings[0].message).toContain("25,000");
    for (const more of [{ monitored: true }, { monitored: false }, { count: 19_000 }])
      expect(foreseeWarnings(resolve([{ ...large, ...more }], { stop: "6s" }))).toEqual([]);
  });

  test.each([
    [{ among: "*" }, {}, ["workload-at-switches"]],
    [{ among: "h*" }, {}, ["workload-at-switches"]],
    [{ among: ["h?", "hub"] }, {}, []],
    [{ stop: undefined }, { stop: "50ms" }, ["transfers-unfinished"]],
    [{ start: "2s", stop: "3s" }, {}, ["never-starts"]],
    [{ sizes: "1TB" }, {}, ["no-transfers"]],
  ])("with %j and %j warns of %j", (own, more, codes) => {
    expect(codesOf(run([{ ...WORKLOAD, load: 0.5, ...own }], more).warnings)).toEqual(codes);
  });

  test("that would take days is foreseen", () => {
    const flow = { ...WORKLOAD, stop: undefined, monitored: false };
    expect(codesOf(foreseeWarnings(resolve([flow], { stop: "100d" })))).toEqual(["long-run"]);
  });

  test("has no slowdown across a bridge, and says so", () => {
    const links = ["a", "b"].map((name) => ({
      type: "csma",
      between: [name, "s"],
      rate: "1Gbps",
      delay: "1us",
    }));
    const flows = [{ type: "incast", from: "a", to: "b", sizes: 100 }];
    const scenario = resolveScenario({ stop: "1s", nodes: ["a", "b", "s"], bridges: ["s"], links, flows });
    const { workloads, warnings } = new Simulation(scenario).run();
    expect(workloads[0].transfers).toMatchObject({ outcome: ["finished"], idleTime: [null] });
    expect(codesOf(warnings)).toEqual(["slowdown-unknown"]);
  });
});

test("a resolved scenario runs again, or names the file that it lacks", () => {
  const first = run([
    {
      ...WORKLOAD,
      load: "20%",
      sizes: { distribution: "pareto", scale: "1kB", shape: 0.9, bound: "20kB" },
      sizeClasses: ["2kB"],
    },
    { type: "incast", from: "h?", to: "h0", sizes: "sizes.txt", fanIn: 2, interval: "1ms", count: 3 },
    { type: "replay", path: "list.csv", timeUnit: "ms", start: "10ms" },
  ]);
  expect(first.workloads.map(({ sizeClasses }) => sizeClasses)).toEqual([[2000], undefined, undefined]);
  expect(first.workloads[1].transfers.to).toEqual(Array(6).fill("h0"));
  expect(plannedOf(first.workloads[2])).toEqual({
    start: [11e6, 12e6],
    from: ["h0", "h1"],
    to: ["h1", "h0"],
    bytes: [1000, 2000],
  });
  const saved = JSON.parse(JSON.stringify(first.scenario));
  expect(new Simulation(resolveScenario(saved, [], readFile)).run().workloads).toEqual(first.workloads);
  expect(() => new Simulation(resolveScenario(saved))).toThrow("the file sizes.txt has not been read");
});

test.each([
  [
    { load: 50 },
    "flows[0].load: must be a share of a link's rate, such as 0.5, above 0 and up to 4, not 50; for a percentage write 50%",
  ],
  [{ load: undefined }, "flows[0].load: is missing"],
  [{ sizes: undefined }, "flows[0].sizes: is missing"],
  [{ sizes: 0 }, "flows[0].sizes: must be a whole number from 1"],
  [{ sizes: "10kb" }, 'flows[0].sizes: "10kb" is not a number of bytes'],
  [{ sizes: "none.txt" }, "flows[0].sizes: cannot read none.txt"],
  [{ sizes: "list.csv" }, "flows[0].sizes: list.csv:2: this line has 4 values"],
  [
    { sizes: { distribution: "pareto", scale: 1000, shape: 1 } },
    "flows[0].sizes: a Pareto distribution with a shape of 1 has no finite mean",
  ],
  [{ sizes: { distribution: "uniform", min: "2kB", max: "1kB" } }, "flows[0].sizes.min: 2000 is above max"],
  [
    { sizes: { distribution: "exponential", mean: "1ms" } },
    'flows[0].sizes.mean: "1ms" is not a number of bytes',
  ],
  [{ among: "h0" }, "flows[0].among: names only one node"],
  [{ among: "x*" }, `flows[0].among: no node's name fits "x*"`],
  [{ among: ["h0", "H1"] }, 'flows[0].among: unknown node "H1"; did you mean "h1"?'],
  [{ among: ["h0", "alone"] }, 'flows[0].among: "alone" has no link'],
  [{ from: "h0" }, "flows[0].from: unknown key"],
  [{ port: 5001 }, "flows[0].port: another flow has port 5001 too"],
  [{ ip: 6 }, "flows[0].ip: the scenario has only IPv4"],
])("a workload with %j is refused", (own, message) => {
  const other = { type: "udp", from: "h0", to: "h1", rate: "1Mbps" };
  expect(() => resolve([{ ...WORKLOAD, ...own }, other], { nodes: ["alone"] })).toThrow(message);
});

test.each([
  [{ type: "incast", from: "h0", to: "h0", sizes: 1 }, "flows[0].from: names no node but the receiver"],
  [
    { type: "incast", from: "h?", to: "h0", sizes: 1, fanIn: 4 },
    "flows[0].fanIn: is more than the 3 senders",
  ],
  [{ type: "incast", from: "h?", to: "h0", sizes: 1, count: 2 }, "flows[0].count: needs an interval"],
  [{ type: "replay", path: "typo.csv" }, 'flows[0].path: typo.csv:2: unknown node "H2"; did you mean "h2"?'],
  [{ type: "replay", path: "list.csv" }, 'flows[0].path: list.csv:2: the start "2" has no unit'],
])("%j is refused", (flow, message) => expect(() => resolve([flow])).toThrow(message));

test.each([
  ["10ms", 40],
  ["1s", 4000],
  ["3s", 6000],
])(
  "with synTimeout %s, a lost SYN and then a lost first segment cost %i ms (RFC 6298 §5.7)",
  (synTimeout, ms) => {
    const loss = [{ at: "b", model: "receive-list", packets: [0, 3] }];
    const scenario = resolveScenario({
      stop: "10s",
      tcp: { synTimeout, minRto: "10ms" },
      nodes: ["a", "b"],
      links: [{ between: ["a", "b"], rate: "1Gbps", delay: "10us", loss }],
      flows: [{ type: "tcp", from: "a", to: "b", bytes: 100 }],
    });
    expect(new Simulation(scenario).run().flows[0].details.completionTime / 1e6).toBeCloseTo(ms, 0);
  },
);
