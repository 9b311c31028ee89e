import {
  parseResult,
  resultToCsv,
  resultToJson,
  resultToTable,
  resultToXml,
  totalMetrics,
} from "@packetloom/flow-monitor";
import { parseScenario, resolveScenario, Simulation } from "@packetloom/scenario";
import { describe, expect, test } from "vitest";

const link = (a, b, more = {}) => ({ between: [a, b], rate: "10Mbps", delay: "1ms", ...more });
const tcp = (more = {}) => ({ type: "tcp", from: "a", to: "b", ...more });
const udp = (more = {}) => ({ type: "udp", from: "a", to: "b", size: 100, interval: "10ms", ...more });
const build = (more) =>
  new Simulation(resolveScenario({ stop: "20s", nodes: ["a", "b"], links: [link("a", "b")], ...more }));
const run = (more) => build(more).run();
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const OUTAGE = { down: [{ start: "1s", stop: "2s" }] };

describe.each([4, 6])("a sender with no route, in IPv%i", (ip) => {
  test.each([0, 1.5])("sends and loses each datagram, if it starts at %s s", (start) => {
    const { flows } = run({
      ip,
      links: [link("a", "b", OUTAGE)],
      flows: [udp({ start: `${start}s`, stop: "3s" })],
    });
    const lost = start === 0 ? 100 : 50;
    expect(flows).toMatchObject([
      {
        txPackets: 300 - 100 * start,
        lostPackets: lost,
        losses: [{ reason: "no-route", node: "a", packets: lost }],
      },
    ]);
  });

  test("uses the address that it has once the route is back, on whichever link that is", () => {
    const { flows } = run({
      ip,
      nodes: ["a", "r", "b", "c"],
      links: [link("a", "c"), link("a", "r"), link("r", "b", OUTAGE)],
      flows: [udp({ start: "1.5s", stop: "3s" }), tcp({ start: "1.5s", bytes: 100_000 })],
    });
    const sourceAddress = ip === 4 ? "10.0.2.1" : "fd00:2::1";
    expect(flows.filter(({ from }) => from === "a")).toMatchObject([
      {
        key: { sourceAddress, protocol: 6 },
        lostPackets: 1,
        details: { usefulBytes: 100_000 },
        tcp: { retransmissions: 1, timeouts: 1, outcome: "finished" },
      },
      { key: { sourceAddress, protocol: 17 }, txPackets: 150, rxPackets: 100 },
    ]);
    // The second SYN leaves 3 s after the first, and 100 kB take 83 ms.
    expect(flows[0].details.completionTime / 1e9).toBeCloseTo(3.09, 1);
  });

  test("counts pings too", () => {
    const { flows } = run({
      ip,
      monitor: { icmp: true },
      links: [link("a", "b", OUTAGE)],
      flows: [{ type: "ping", from: "a", to: "b", interval: "100ms", count: 30 }],
    });
    expect(flows[0]).toMatchObject({ txPackets: 30, rxPackets: 20, lostPackets: 10 });
  });
});

describe("TCP's flows", () => {
  test("say what was sent again, and how they ended", () => {
    const loss = [{ at: "b", model: "receive-list", packets: [5, 9] }];
    const result = run({
      links: [link("a", "b", { loss })],
      flows: [tcp({ bytes: 100_000 }), tcp({ start: "19s" })],
    });
    expect(result.flows.map(({ tcp }) => tcp.outcome)).toEqual(["finished", "finished", "open", "open"]);
    expect(result.flows[0].tcp).toMatchObject({ retransmissions: 2, timeouts: 0 });
    expect(totalMetrics(result.flows).finishedRatio).toBe(0.5);
    expect(resultToTable(result)).toMatch(
      /Retransmitted +Timeouts +Outcome\n +1 +2 +0 +finished\n +3 .* still open/,
    );
    expect(resultToCsv(result).split("\n")[1]).toMatch(/,2,0,finished,0$/);
  });

  test("leave the warm-up out of those counts", () => {
    const loss = [{ at: "b", model: "receive-list", packets: [5, 9, 500] }];
    const { flows } = run({
      monitor: { startTime: "200ms" },
      links: [link("a", "b", { loss })],
      flows: [tcp({ bytes: "1MB", tcp: { buffer: "20kB" } })],
    });
    expect(flows[0]).toMatchObject({ lostPackets: 1, tcp: { retransmissions: 1 } });
  });

  test.each([
    ["timed-out", { stop: "1000s", links: [link("a", "b", { loss: "100%" })] }, "connection-timed-out"],
    [
      "no-route",
      { stop: "1000s", links: [link("a", "b", { down: [{ start: "0s" }] })] },
      "connection-no-route",
    ],
    ["open", { links: [link("a", "b", { loss: "100%" })] }, "connection-unanswered"],
  ])("that never connect are %s, count as unfinished, and get one warning", (outcome, scenario, code) => {
    const result = run({
      ...scenario,
      flows: [tcp({ bytes: 1000, start: "1ms" }), tcp({ bytes: 1000, start: "1ms" })],
    });
    expect(result.flows.map(({ tcp }) => tcp.outcome)).toEqual([outcome, outcome]);
    expect(result.warnings).toMatchObject([
      { code, count: 2, message: expect.stringContaining("(and 1 more like it)") },
    ]);
    expect(totalMetrics(result.flows)).toMatchObject({ finishedRatio: 0, throughput: 0, goodput: 0 });
  });

  test("all happen when there are more than ports, each as a flow of its own", () => {
    const result = run({
      links: [link("a", "b", { rate: "1Gbps" })],
      flows: [tcp({ bytes: 1000, interval: "1ms", count: 17_000 })],
    });
    const transfers = result.flows.filter(({ from }) => from === "a");
    expect([transfers.length, result.flows.length, result.warnings]).toEqual([17_000, 34_000, []]);
    // A handshake and the data take three delays of 1 ms.
    expect(
      new Set(
        transfers.map(({ details }) => `${details.usefulBytes} ${Math.round(details.completionTime / 1e6)}`),
      ),
    ).toEqual(new Set(["1000 3"]));
  });

  test("are counted with the reason when no port is free", () => {
    const result = run({
      stop: "1s",
      links: [link("a", "b", { delay: "1s", queue: "20000p" })],
      flows: [tcp({ bytes: 1, interval: "1us", count: 17_000 })],
    });
    expect(result.flows).toHaveLength(16_384);
    expect(result.warnings).toMatchObject([{ code: "no-port", count: 17_000 - 16_384 }]);
  });

  test.each([{}, { type: "on-off", protocol: "tcp", rate: "5Mbps", offTime: 0 }])(
    "can send no new data from their stop on (%j)",
    (kind) => {
      const result = run({
        links: [link("a", "b", { rate: "1Mbps", queue: "20p" })],
        flows: [tcp({ ...kind, stop: "5s", discardAtStop: true })],
      });
      const [{ timeLastRxPacket, details, tcp: stats }] = result.flows;
      expect([stats.outcome, result.warnings]).toEqual(["finished", []]);
      // 5 s carry 603 kB, and the queue's 20 packets take 0.24 s more.
      expect(details.usefulBytes).toBeLessThan(640_000);
      expect(timeLastRxPacket).toBeLessThan(6.5e9);
    },
  );
});

test("a sender that goes on has no completion time, and one that has ended has", () => {
  const { flows } = run({ flows: [udp(), udp({ count: 10 }), udp({ type: "echo" })] });
  expect(
    flows.map(({ details }) => details.completionTime && Math.round(details.completionTime / 1e6)),
  ).toEqual([null, 91, null, null]);
});

const SLOW = { rate: "1Mbps", queue: "20p" };
const LONG_AND_FAST = { rate: "200Mbps", delay: "50ms" };
const multicast = {
  links: [link("a", "b", { type: "csma" })],
  flows: [udp({ type: "multicast", to: ["b"] })],
};
const overloaded = {
  stop: "40s",
  links: [link("a", "b", { rate: "1Mbps", queue: "1000p" })],
  flows: [udp({ size: 1470, interval: "5ms" })],
};

test.each([
  [
    "queue-disc-behind-queue",
    "queue: 1p",
    { links: [link("a", "b", { qdisc: "fq-codel" })] },
    { links: [link("a", "b", { qdisc: "fq-codel", queue: "1p" })] },
  ],
  [
    "queue-disc-behind-queue",
    "queue: 1p",
    { links: [link("a", "b", { qdisc: "red", rate: "10Gbps" })] },
    { links: [link("a", "b", { qdisc: "codel", rate: "10Gbps" })] },
  ],
  [
    "sender-overflows-own-queue",
    "longer queue",
    { links: [link("a", "b", LONG_AND_FAST)], flows: [tcp()] },
    { links: [link("a", "b", { ...LONG_AND_FAST, queue: "1700p" })] },
  ],
  [
    "buffer-limits-tcp",
    "raise buffer",
    { tcp: { buffer: "20kB" }, links: [link("a", "b", { delay: "20ms" })], flows: [tcp()] },
    { tcp: { buffer: "100kB" } },
  ],
  [
    "buffer-limits-tcp",
    "windowScaling",
    { tcp: { windowScaling: false }, links: [link("a", "b", { delay: "50ms" })], flows: [tcp()] },
    { tcp: {} },
  ],
  [
    "sends-after-stop",
    "discardAtStop",
    { links: [link("a", "b", SLOW)], flows: [tcp({ stop: "5s" })] },
    { tcp: { buffer: "40kB" } },
  ],
  [
    "transfer-cut-short",
    "later stop",
    { flows: [tcp({ bytes: "10MB", stop: "5s", discardAtStop: true })] },
    { flows: [tcp({ bytes: "10MB" })] },
  ],
  ["presumed-lost", "maxPerHopDelay", overloaded, { monitor: { maxPerHopDelay: "20s" } }],
  ["groups-not-monitored", "groups: true", multicast, { monitor: { groups: true } }],
  ["never-monitored", "earlier startTime", { monitor: { startTime: "30s" } }, { monitor: {} }],
  ["never-starts", "later stop", { flows: [udp({ start: "30s" })] }, { stop: "31s" }],
  [
    "no-flows",
    "earlier startTime",
    { flows: [udp({ stop: "1s" })], monitor: { startTime: "2s" } },
    { monitor: {} },
  ],
  ["no-flows", "there is a sender", { flows: [] }, { flows: [{ type: "ping", from: "a", to: "b" }] }],
  [
    "silent-flow",
    "monitor.startTime",
    { flows: [udp(), udp({ count: 3 })], monitor: { startTime: "2s" } },
    { monitor: {} },
  ],
  ["no-route", "no link", { links: [] }, { links: [link("a", "b")] }],
])("%s names its cure (%s), is kept in every format, and goes with the cure", (code, cure, fault, mended) => {
  const result = run({ flows: [udp()], ...fault });
  expect(result.warnings).toMatchObject([{ code, message: expect.stringContaining(cure) }]);
  for (const saved of [resultToJson(result), resultToXml(result)])
    expect(parseResult(saved).result.warnings).toEqual(result.warnings);
  expect(resultToTable(result)).toContain(`warning: ${result.warnings[0].message}`);
  expect(run({ flows: [udp()], ...fault, ...mended }).warnings).toEqual([]);
});

test.each([
  ["a sender that fills its own link", { links: [link("a", "b", { delay: "20ms" })], flows: [tcp()] }],
  [
    "senders that fill a link together",
    { tcp: { buffer: "20kB" }, links: [link("a", "b", { delay: "20ms" })], flows: [tcp(), tcp(), tcp()] },
  ],
  [
    "times and rates that are tiny, with their units",
    {
      stop: "50us",
      links: [link("a", "b", { delay: "5ns", rate: "100Gbps" })],
      flows: [udp({ start: "1ns", interval: "100ns" })],
    },
  ],
])("there is no warning for %s", (_, scenario) => expect(run(scenario).warnings).toEqual([]));

test("a run that would take days says so before it starts", () => {
  const { warnings } = build({ stop: "1h", flows: [udp({ interval: "1ns" })] });
  expect(warnings).toMatchObject([
    { path: ["flows", 0], message: expect.stringMatching(/3,600,000,000,000 packets.*10 days/) },
  ]);
  expect(build({ stop: "1h", flows: [udp({ interval: "1ns", count: 1000 })] }).warnings).toEqual([]);
});

test("series that would be too long in all are coarsened, and keep their totals", () => {
  const { scenario } = parseScenario(`
stop: 90s
monitor: { interval: 100us }
topology: { type: star, hosts: 4, link: { rate: 1Mbps, delay: 1ms } }
flows: [{ type: udp, from: "h*", to: "h*", pattern: permutation, size: 97, interval: 10s }]`);
  const result = new Simulation(scenario).run();
  // 4 flows and 8 devices last for 80 s: 9.6 million intervals of 100 µs, and 2.4 million of 400 µs.
  expect([result.interval, codes(result)]).toEqual([400_000, ["series-coarsened"]]);
  const total = (values) => (values.reduce((sum, value) => sum + value, 0) * result.interval) / 1e9;
  for (const { series } of result.flows) expect(total(series.throughput)).toBeCloseTo(9 * 1000, 6);
  for (const { use } of result.links) expect(total(use)).toBeCloseTo(9 * 1016e-6, 9);
});
