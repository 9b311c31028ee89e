import { carriesData, filterFlows, summarizeFlow, totalFlows } from "@packetloom/flow-monitor";
import { resolveScenario, Simulation } from "@packetloom/scenario";
import { describe, expect, test } from "vitest";

// At 8 Mbit/s a byte takes 1 µs, so a payload of 970 bytes makes a frame of 1 ms.
const udp = (more) => ({ type: "udp", from: "a", to: "b", size: 970, interval: "10ms", count: 100, ...more });
const losing = (packets, at = "b") => ({ loss: [{ at, model: "receive-list", packets }] });
const build = ({ link, ...rest }) =>
  new Simulation(
    resolveScenario({
      stop: "30s",
      nodes: ["a", "b"],
      links: [{ between: ["a", "b"], rate: "8Mbps", delay: "5ms", ...link }],
      ...rest,
    }),
  );
const run = (scenario) => build(scenario).run();

describe("goodput", () => {
  test.each([
    [4, 102_800],
    [6, 104_800],
  ])("leaves out the headers of IPv%i and UDP", (ip, rxBytes) => {
    const [flow] = run({ ip, flows: [udp({ size: 1000 })] }).flows;
    const { goodput, throughput } = summarizeFlow(flow);
    expect([flow.rxBytes, flow.details.usefulBytes]).toEqual([rxBytes, 100_000]);
    expect(goodput / throughput).toBeCloseTo(100_000 / rxBytes, 12);
  });

  test("has its completion time while a finished connection's last ACK is on its way", () => {
    const flows = [{ type: "tcp", from: "a", to: "b", bytes: 946 }];
    // Four crossings of 5 ms finish the connection, and the fifth is that ACK.
    const [early, late] = ["24ms", "1s"].map((stop) => run({ flows, stop }).flows[0]);
    expect(early).toMatchObject({ inFlightPackets: 1, tcp: { outcome: "finished" } });
    expect(early.details.completionTime).toBe(late.details.completionTime);
  });

  test("counts a fragmented datagram once", () => {
    expect(run({ flows: [udp({ size: 4000 })] }).flows[0].details.usefulBytes).toBe(400_000);
  });

  test("leaves out a TCP segment that arrives twice", () => {
    // With the ACKs lost, the sender times out and repeats what has arrived.
    const link = { loss: [{ at: "a", model: "outage", periods: [{ start: "30ms", stop: "1500ms" }] }] };
    const [data, acks] = run({ link, flows: [{ type: "tcp", from: "a", to: "b", bytes: 200_000 }] }).flows;
    expect(data.rxBytes - 52 * data.rxPackets).toBeGreaterThan(201_000);
    expect([data.details.usefulBytes, acks.details.usefulBytes, acks.details.completionTime]).toEqual([
      200_000,
      0,
      null,
    ]);
    expect([data, acks].filter(carriesData)).toEqual([data]);
    expect(data.details.completionTime).toBeGreaterThan(1.5e9);
  });
});

test("completion time runs to the last useful byte, and an unfinished transfer has none", () => {
  expect(run({ flows: [udp()] }).flows[0].details.completionTime).toBe(996e6);
  // A SYN and its answer of 62 bytes, an ACK of 54 at most, and a segment of 1,000, each 5 ms under way.
  const { completionTime } = run({ flows: [{ type: "tcp", from: "a", to: "b", bytes: 946 }] }).flows[0]
    .details;
  expect([16.124e6, 16.178e6]).toContain(completionTime);
  expect(
    run({ stop: "1s", flows: [{ type: "tcp", from: "a", to: "b" }] }).flows[0].details.completionTime,
  ).toBeNull();
});

test("percentiles hold whatever the bin width", () => {
  // Packet n waits n × 0.5 ms, so the packet of rank r has a delay of 6 + (r − 1) / 2 ms.
  const { delay, jitter } = run({
    link: { queue: "2000p" },
    monitor: { delayBinWidth: "10s" },
    flows: [udp({ interval: "500us", count: 1000 })],
  }).flows[0].details;
  for (const [name, rank] of Object.entries({ p50: 500, p95: 950, p99: 990, p999: 999 }))
    expect(Math.abs(delay[name] / (6e6 + (rank - 1) * 5e5) - 1)).toBeLessThan(0.01);
  expect(jitter).toEqual({ p50: 5e5, p95: 5e5, p99: 5e5, p999: 5e5 });
});

test("loss bursts are runs in order of sending", () => {
  const { lossBursts } = run({ link: losing([0, 5, 6, 7, 20, 98, 99]), flows: [udp()] }).flows[0].details;
  expect(lossBursts).toEqual([
    { length: 1, count: 2 },
    { length: 2, count: 1 },
    { length: 3, count: 1 },
  ]);
});

test("thousands of bursts, from two places, add up to the losses", () => {
  const link = { loss: [{ at: "b", model: "rate", unit: "packet", rate: 0.2 }] };
  const [{ details, lostPackets }] = run({ link, flows: [udp({ interval: "800us", count: 30_000 })] }).flows;
  expect(details.lossBursts.reduce((sum, { length, count }) => sum + length * count, 0)).toBe(lostPackets);
  expect(lostPackets).toBeGreaterThan(10_000);
});

test("packets that a shorter route overtakes are reordered", () => {
  // Until 45 ms the direct link is down, so five packets take the way of over 200 ms.
  const slow = { rate: "8Mbps", delay: "100ms" };
  const links = [
    { between: ["c", "b"], ...slow },
    { between: ["a", "c"], ...slow },
    { between: ["a", "b"], rate: "8Mbps", delay: "1ms", down: [{ start: "0s", stop: "46ms" }] },
  ];
  const [flow] = run({ nodes: ["a", "b", "c"], links, flows: [udp({ start: "1ms" })] }).flows;
  expect([flow.rxPackets, flow.details.reorderedPackets]).toEqual([100, 5]);
});

test("Jain's index of rates 1 and 3 is 16/20", () => {
  const flows = [udp({ size: 72, count: 2000 }), udp({ size: 272, count: 2000 })];
  expect(totalFlows(run({ flows }).flows).fairness).toBeCloseTo(0.8, 4);
});

test("ICMP has flows only when asked", () => {
  const flows = [{ type: "ping", from: "a", to: "b", count: 3 }];
  expect(run({ flows }).flows).toEqual([]);
  const found = run({ flows, monitor: { icmp: true } }).flows.map((flow) => [
    flow.from,
    flow.key.protocol,
    flow.rxPackets,
    flow.rxBytes,
  ]);
  expect(found).toEqual([
    ["a", 1, 3, 252],
    ["b", 1, 3, 252],
  ]);
});

describe.each([
  ["broadcast", 4],
  ["multicast", 4],
  ["multicast", 6],
])("%s over IPv%i", (type, ip) => {
  const nodes = ["a", "b", "c", "d"];
  const counts = (more) =>
    run({
      ip,
      nodes,
      monitor: { groups: true },
      flows: [udp({ type, to: ["b", "c", "d"], count: 10 })],
      ...more,
    }).flows.map((flow) => [
      flow.to,
      flow.txPackets,
      flow.rxPackets,
      flow.losses.map(({ node }) => node).join(),
    ]);

  test("has a flow for each receiver", () => {
    expect(counts({ link: { type: "csma", between: nodes, ...losing([2, 5], "d") } })).toEqual([
      ["b", 10, 10, ""],
      ["c", 10, 10, ""],
      ["d", 10, 8, "d"],
    ]);
  });

  test("reaches beyond a bridge, and all miss what the sender drops", () => {
    const links = nodes.map((node) => ({
      type: "csma",
      between: [node, "hub"],
      rate: "8Mbps",
      delay: "1us",
      down: node === "a" ? [{ start: "75ms" }] : [],
    }));
    const found = counts({ nodes: [...nodes, "hub"], bridges: ["hub"], links });
    expect(found.map(([to, , received]) => [to, received])).toEqual([
      ["b", 8],
      ["c", 8],
      ["d", 8],
    ]);
  });
});

test("a warm-up leaves every packet with one fate", () => {
  const [flow] = run({
    stop: "903ms",
    link: losing([49, 60]),
    monitor: { startTime: "495ms" },
    flows: [udp()],
  }).flows;
  expect([
    flow.txPackets,
    flow.rxPackets,
    flow.lostPackets,
    flow.inFlightPackets,
    flow.details.usefulBytes,
  ]).toEqual([41, 39, 1, 1, 39 * 970]);
});

test("a filter also takes its flows out of the probes", () => {
  const { flows, probes } = filterFlows(
    run({ flows: [{ type: "tcp", from: "a", to: "b", bytes: 10_000 }] }),
    carriesData,
  );
  expect(
    [flows, ...probes.map((probe) => probe.flows)].map((list) => list.map(({ flowId }) => flowId)),
  ).toEqual([[1], [1], [1]]);
});

describe("time series", () => {
  const monitor = { interval: "100ms" };

  test("of a flow and of its link", () => {
    const { flows, links } = run({
      monitor,
      link: losing([12]),
      flows: [udp({ start: "200ms", count: 20 })],
    });
    expect(flows[0].series).toMatchObject({
      first: 2,
      throughput: [798_400, 718_560],
      delay: [6e6, 6e6],
      lostPackets: [0, 1],
      cwnd: [null, null],
    });
    expect(links[0]).toEqual({
      node: "a",
      device: 0,
      peers: ["b"],
      first: 2,
      use: [0.1, 0.1],
      queue: [0, 0],
    });
  });

  test.each([[{}], [{ queue: "1p", qdisc: { type: "fifo" } }]])("average a queue over time: %j", (link) => {
    // Of ten packets sent together, they wait 0 + 1 + … + 9 ms in all.
    const { links } = run({ monitor, link, flows: [udp({ interval: "1ns", count: 10 })] });
    expect(links[0].queue[0]).toBeCloseTo(0.45, 5);
  });

  test("show the congestion window, and change no result", () => {
    const scenario = { stop: "2s", flows: [{ type: "tcp", from: "a", to: "b" }] };
    const [{ series, ...watched }] = run({ ...scenario, monitor: { interval: "1ms" } }).flows;
    expect(series.cwnd.find((bytes) => bytes !== null)).toBe(14_480);
    expect(watched).toEqual(run(scenario).flows[0]);
  });

  test.each([
    [2, 1e6],
    [20, 10e6],
    [40, 20e6],
    [400, 100e6],
    [2000, 100e6],
  ])("of %i packets fit the traffic and not the run, and equal those of that interval", (count, interval) => {
    // The traffic lasts 10 ms for each packet, less 4 ms. It may have an interval for each 8 packets, and at least 25.
    const scenario = { link: losing([12]), flows: [udp({ start: "7s", count })] };
    const fitted = run({ ...scenario, monitor: { mostIntervals: 250 } });
    const fixed = run({ ...scenario, monitor: { interval: `${interval}ns` } });
    expect(fitted).toMatchObject({ interval, warnings: [], links: fixed.links, flows: fixed.flows });
  });

  test("give a finished transfer the time that it would take alone", () => {
    const flows = [{ type: "tcp", from: "a", to: "b", bytes: 946 }];
    const idleTime = (more) => run({ flows, monitor: { interval: "1s" }, ...more }).flows[0].details.idleTime;
    // Three crossings of 5 ms: a SYN and its answer of 62 bytes, and then an ACK of 54 and a frame of 1,000.
    expect(idleTime()).toBeGreaterThanOrEqual(15e6 + (2 * 62 + 1000) * 1e3);
    expect(idleTime()).toBeLessThanOrEqual(15e6 + (2 * 62 + 54 + 1000) * 1e3);
    expect(idleTime({ link: losing([0]) })).toBe(idleTime());
    expect(idleTime({ link: { jitter: "1ms" } })).toBeUndefined();
  });

  test("refuse an interval that is far too short", () => {
    expect(() => build({ monitor: { interval: "1us" } })).toThrow(/monitor.interval: 1us is too short/);
  });
});

test("details can be switched off", () => {
  const [flow] = run({ monitor: { details: false }, flows: [udp()] }).flows;
  expect([flow.details, flow.series, summarizeFlow(flow).goodput]).toEqual([undefined, undefined, null]);
});
