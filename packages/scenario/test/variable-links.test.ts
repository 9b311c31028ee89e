import { parseResult, resultToCsv, resultToJson, resultToTable, resultToXml } from "@packetloom/flow-monitor";
import { formatProblem, resolveScenario, Simulation } from "@packetloom/scenario";
import { filesIn, linkScenario, loadScenario } from "@packetloom/scenario/node";
import { expect, test } from "vitest";
import { sandbox } from "../../cli/test/command.js";

// With the headers of UDP, IP and PPP, such a datagram takes 1 ms at 8 Mbit/s.
const flow = (more) => ({
  type: "udp",
  from: "a",
  to: "b",
  size: 970,
  interval: "10ms",
  count: 1000,
  ...more,
});
const BOTH_WAYS = [flow(), flow({ from: "b", to: "a" })];
const scenarioOf = (link, flows = [flow()], more = {}) =>
  resolveScenario({
    stop: "20s",
    nodes: ["a", "b"],
    links: [{ between: ["a", "b"], rate: "8Mbps", delay: "5ms", ...link }],
    flows,
    ...more,
  });
const run = (...parts) => new Simulation(scenarioOf(...parts)).run();

function load(link, files, flows = "") {
  const { cwd } = sandbox({
    ...files,
    "s.yaml": `stop: 1s\nnodes: [a, b]\nlinks:\n  - { between: [a, b], ${link} }\n${flows}`,
  });
  return { cwd, read: () => loadScenario(`${cwd}/s.yaml`).scenario };
}

test("a duplicate is counted as that, and as nothing else, in every output", () => {
  const result = run({ duplicate: "100%" });
  expect(result.flows).toMatchObject([
    {
      txPackets: 1000,
      rxPackets: 1000,
      rxBytes: 998_000,
      lostPackets: 0,
      duplicatePackets: 1000,
      details: { reorderedPackets: 0 },
    },
  ]);
  for (const write of [resultToJson, resultToXml])
    expect(parseResult(write(result)).result.flows[0].duplicatePackets).toBe(1000);
  expect(resultToCsv(result)).toMatch(/,duplicatePackets\n.*,1000\n/);
  expect(resultToTable(result)).toMatch(/Duplicates\n.* 1,000$/);
  expect(resultToTable(run({}))).not.toContain("Duplicates");
});

test("a packet is lost only if both of its copies are", () => {
  const [{ rxPackets, lostPackets, duplicatePackets }] = run({ duplicate: 1, loss: "50%" }, [
    flow({ interval: "2ms", count: 8000 }),
  ]).flows;
  expect(rxPackets + lostPackets).toBe(8000);
  for (const count of [lostPackets, duplicatePackets]) expect(Math.abs(count - 2000)).toBeLessThan(120);
});

test("an echo, a tunnel and fragments make no duplicates", () => {
  const links = [
    { between: ["a", "b"], rate: "8Mbps", delay: "5ms" },
    { type: "tunnel", between: ["a", "b"] },
  ];
  const { flows } = run(
    {},
    [flow({ type: "echo", size: 4000 }), { type: "ping", from: "a", to: "b", count: 3 }],
    { links, monitor: { icmp: true } },
  );
  expect(flows.map(({ duplicatePackets }) => duplicatePackets)).toEqual([0, 0, 0, 0]);
});

test("TCP delivers every byte over a link with all faults at once", () => {
  const faults = {
    jitter: { distribution: "exponential", mean: "1ms" },
    keepOrder: false,
    holdBack: { chance: "1%", by: "3ms" },
    duplicate: "1%",
    loss: "1%",
  };
  const [data] = run(faults, [{ type: "tcp", from: "a", to: "b", bytes: "1MB" }]).flows;
  expect([data.details.usefulBytes, data.tcp.outcome]).toEqual([1e6, "finished"]);
  expect(Math.min(data.duplicatePackets, data.details.reorderedPackets)).toBeGreaterThan(0);
});

test("from gives a direction its own rate, delay, loss, queue and queue disc", () => {
  const from = {
    a: { rate: "8Mbps", delay: "1ms" },
    b: { rate: "1Mbps", delay: "20ms", loss: "100%", queue: "1p", qdisc: "codel" },
  };
  const scenario = scenarioOf({ rate: undefined, delay: undefined, from }, BOTH_WAYS);
  const simulation = new Simulation(resolveScenario(JSON.parse(JSON.stringify(scenario))));
  expect(
    simulation.links[0].map(({ queue, queueDisc, rate }) => [
      queue.maxSize.limit,
      queueDisc?.constructor.name,
      rate,
    ]),
  ).toEqual([
    [100, undefined, 8e6],
    [1, expect.stringContaining("CoDel"), 1e6],
  ]);
  expect(simulation.run().flows).toMatchObject([{ maxDelay: 2e6, rxPackets: 1000 }, { lostPackets: 1000 }]);
});

test("changes hold for both directions", () => {
  const { flows, warnings } = run({ changes: [{ time: "5s", rate: "2Mbps", delay: "30ms" }] }, BOTH_WAYS);
  expect(flows.map(({ delaySum }) => delaySum)).toEqual(
    Array(2).fill(500n * 6_000_000n + 500n * 34_000_000n),
  );
  expect(warnings).toEqual([]);
});

test("a generated topology's links can vary", () => {
  const topology = { type: "star", hosts: 2, link: { rate: "8Mbps", delay: "1ms", duplicate: 1 } };
  const scenario = resolveScenario({
    stop: "1s",
    topology,
    flows: [flow({ from: "h0", to: "h1", count: 10 })],
  });
  expect(new Simulation(scenario).run().flows).toMatchObject([{ rxPackets: 10, duplicatePackets: 30 }]);
});

test("a full link delivers what its trace adds up to, and its result names the file", () => {
  // Before 1 s, the times 1, 1, 4 and 10 come 100 times each, but for the last.
  const { cwd, read } = load(
    "trace: t.txt, delay: 0s",
    { "t.txt": "1\n1\n4\n10\n" },
    "flows: [{ type: udp, from: a, to: b, size: 722, interval: 100us }]",
  );
  const result = new Simulation(read()).run();
  expect(result.flows[0].rxBytes).toBe(399 * 1500);
  const stored = JSON.parse(resultToJson(result)).scenario;
  expect(new Simulation(resolveScenario(stored, [], filesIn(cwd))).run().flows).toEqual(result.flows);
  expect(() => new Simulation(resolveScenario(stored))).toThrow("t.txt has not been read");
});

test.each([
  ["trace: t.txt, delay: 0s", '4:31: links[0].trace: t.txt:2: "x" is not a time'],
  ["delay: 0s, rate: 1Mbps, from: { a: { trace: none.txt } }", "links[0].from.a.trace: cannot read"],
  ["trace: t.txt, rate: 1Mbps, delay: 0s", "links[0].trace: stands in place of rate"],
  ["delay: 0s, from: { a: { rate: 1Mbps } }", 'links[0].rate: is missing for the direction that leaves "b"'],
  ["delay: 0s, rate: 1Mbps, from: { c: { rate: 1Mbps } }", 'links[0].from.c: unknown node "c"'],
  [
    "delay: 0s, rate: 1Mbps, changes: [{ time: 2s, delay: 1s }, { time: 1s, delay: 2s }]",
    "changes[1].time: 1s comes after 2s",
  ],
  ["delay: 0s, rate: 1Mbps, changes: [{ time: 2s }]", "changes[0]: changes nothing"],
  ["delay: 0s, rate: 1Mbps, jitter: 5", "links[0].jitter: "],
  ["delay: 0s, rate: 1Mbps, duplicate: 5", "for a percentage write 5%"],
  ["type: csma, delay: 0s, rate: 1Mbps, jitter: 1ms", "links[0].jitter: unknown key"],
])("%s is refused", (link, message) => {
  const problems = (() => {
    try {
      return load(link, { "t.txt": "1\nx\n" }).read();
    } catch (error) {
      return error.problems.map(formatProblem).join("\n");
    }
  })();
  expect(problems).toContain(message);
});

test.each([
  [{}, { rate: "1Gbps", delay: "0s", queue: "10000p" }],
  // 120 Mbit/s for 50 ms is 500 packets of 1,500 bytes.
  [{ rate: "120Mbps", delay: "25ms" }, { queue: "500p" }],
  [
    { rate: "1Mbps", qdisc: "fq-codel" },
    { queue: "1p", qdisc: { type: "fq-codel", limit: "1000p" } },
  ],
  [
    { rate: "1Mbps", up: { qdisc: "codel", queue: "50p" } },
    { from: { client: { queue: "1p", qdisc: { limit: "50p" } }, server: { queue: "100p" } } },
  ],
  [{ down: { loss: "1%" } }, { loss: [{ at: "client", rate: 0.01 }] }],
])("the link for real programs that %j describes", (options, link) =>
  expect(linkScenario(options).links).toMatchObject([link]),
);
