import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { SimpleNetDeviceHelper } from "@packetloom/network";
import { defineModel, resolveScenario, Simulation } from "@packetloom/scenario";
import { describe, expect, test } from "vitest";

const link = (a, b, more) => ({ between: [a, b], rate: "10Mbps", delay: "1ms", ...more });
const lan = (between, more) => ({ type: "csma", between, rate: "100Mbps", delay: "1us", ...more });
const udp = (from, to, more) => ({ type: "udp", from, to, size: 100, interval: "10ms", count: 10, ...more });
const resolve = (scenario) =>
  resolveScenario({
    stop: "5s",
    nodes: [...new Set(scenario.links.flatMap(({ between }) => between))],
    ...scenario,
  });
const build = (scenario) => new Simulation(resolve(scenario));
const run = (scenario) => build(scenario).run();
const chain = (second, first) => [link("a", "r", first), link("r", "b", second)];
const nodesThatSaw = ({ probes }, flowId = 1) =>
  probes
    .filter(({ flows }) => flows.some((seen) => seen.flowId === flowId && seen.packets > 0))
    .map(({ node }) => node);

describe("the flow monitor", () => {
  test.each([4, 6])("counts an IPv%i datagram that loses two fragments as one lost packet", (ip) => {
    const loss = [{ at: "b", model: "receive-list", packets: [0, 2] }];
    const [flow] = run({
      ip,
      stop: "100s",
      links: chain({ loss }),
      flows: [udp("a", "b", { size: 4000, count: 2 })],
    }).flows;
    expect(flow).toMatchObject({
      txPackets: 2,
      rxPackets: 1,
      lostPackets: 1,
      timesForwarded: 3,
      losses: [{ reason: "error-model", bytes: ip === 4 ? 4028 : 4048 }],
    });
  });

  test("counts three IPv4 and five IPv6 packets as two flows, with one sequence of ids", () => {
    const result = run({
      ip: "dual",
      links: chain(),
      flows: [udp("a", "b", { count: 3 }), udp("a", "b", { count: 5, ip: 6 })],
    });
    expect(result.flows).toMatchObject([
      { flowId: 1, classifier: "Ipv4FlowClassifier", rxPackets: 3 },
      { flowId: 2, classifier: "Ipv6FlowClassifier", rxPackets: 5, key: { destinationAddress: "fd00:2::2" } },
    ]);
    expect(result.probes.map(({ flows }) => flows[0].flowId)).toEqual([1, 2, 1, 2, 1, 2]);
  });

  test.each([
    ["queue-disc", 4, chain({ rate: "10kbps", queue: "1p", qdisc: { type: "fifo", limit: "1p" } }), "r"],
    [
      "address-unresolved",
      13,
      [link("a", "r"), lan(["r", "b"], { loss: [{ at: "b", model: "outage", periods: [{ start: "0s" }] }] })],
      "r",
    ],
    ["interface-down", 5, chain({ delay: "50ms", down: [{ at: "b", start: "20ms" }] }), "b"],
  ])("gives %s the code %i at once", (reason, reasonCode, links, node) => {
    expect(run({ links, flows: [udp("a", "b")] }).flows[0].losses).toContainEqual(
      expect.objectContaining({ reason, reasonCode, node }),
    );
  });

  test.each([
    [4, 7],
    [6, 10],
  ])("gives a reassembly timeout in IPv%i the code %i", (ip, reasonCode) => {
    // The fragments come over 100 s apart.
    const scenario = {
      ip,
      stop: "400s",
      links: [link("a", "b", { rate: "100bps" })],
      flows: [udp("a", "b", { size: 2800, count: 1 })],
    };
    expect(run(scenario).flows[0].losses).toMatchObject([
      { reason: "fragment-timeout", reasonCode, packets: 1 },
    ]);
  });

  test.each(["point-to-point", "csma"])("sees checksums catch flipped bits on a %s link", (type) => {
    const loss = [{ at: "b", model: "bit-flip", rate: 1e-5 }];
    const [flow] = run({
      stop: "30s",
      links: [link("a", "b", { type, loss })],
      flows: [udp("a", "b", { size: 970, count: 2000 })],
    }).flows;
    // 1 − (1 − 10⁻⁵)^8000 is 7.7%, or 154 ± 12 packets.
    expect(flow.inFlightPackets).toEqual(0);
    expect(Math.abs(flow.lostPackets - 154)).toBeLessThan(48);
    expect(flow.packetsDropped[2]).toBeGreaterThan(0.9 * flow.lostPackets);
  });

  test.each([4, 6])("counts an IPv%i packet in a tunnel once", (ip) => {
    const loss = [{ at: "m", model: "receive-list", packets: [3] }];
    const links = [
      link("a", "in"),
      link("in", "m", { loss }),
      link("m", "out"),
      link("out", "b"),
      { type: "tunnel", between: ["in", "out"] },
    ];
    const result = run({
      ip: "dual",
      links,
      routes: [{ at: "in", to: "b", via: "out" }],
      flows: [udp("a", "b", { ip })],
    });
    expect(result.flows).toMatchObject([
      { txPackets: 10, rxPackets: 9, timesForwarded: 18, losses: [{ node: "m" }] },
    ]);
    expect(nodesThatSaw(result)).toEqual(["a", "in", "out", "b"]);
  });
});

describe("routes", () => {
  const diamond = (more) => [
    link("a", "s"),
    link("b", "t"),
    link("s", "x", more),
    link("s", "y"),
    link("x", "t"),
    link("y", "t"),
  ];

  test.each([undefined, "x"])("go round a link that is down, at %s, and come back", (at) => {
    const result = run({
      links: diamond({ down: [{ start: "25ms", stop: "65ms", at }] }),
      flows: [udp("a", "b")],
    });
    const seenAt = (name) => result.probes.find(({ node }) => node === name).flows[0].packets;
    expect([seenAt("x"), seenAt("y"), result.flows[0].rxPackets]).toEqual([6, 4, 10]);
  });

  test("follow metrics", () =>
    expect(nodesThatSaw(run({ links: diamond({ metric: 2 }), flows: [udp("a", "b")] }))).not.toContain("x"));

  test("with ECMP keep each flow on one path, and use both evenly", () => {
    const result = run({
      ecmp: true,
      links: diamond(),
      flows: Array.from({ length: 200 }, (_, at) =>
        udp("a", "b", { start: `${100 * at}us`, interval: "100ms" }),
      ),
    });
    const paths = result.flows.map(({ flowId }) =>
      nodesThatSaw(result, flowId)
        .filter((node) => "xy".includes(node))
        .join(),
    );
    expect(new Set(paths)).toEqual(new Set(["x", "y"]));
    expect(Math.abs(paths.filter((path) => path === "x").length - 100)).toBeLessThan(29);
  });

  test.each([4, 6])("in IPv%i cross bridges, whose losses have a place", (ip) => {
    const loss = [{ at: "s2", model: "outage", periods: [{ start: "25ms", stop: "45ms" }] }];
    const links = [
      lan(["a", "s1"]),
      lan(["s1", "s2"], { loss, encapsulation: "llc" }),
      lan(["s2", "r"]),
      link("b", "r"),
    ];
    expect(run({ ip, bridges: ["s1", "s2"], links, flows: [udp("a", "b")] }).flows).toMatchObject([
      { rxPackets: 8, timesForwarded: 8, losses: [{ node: "s2", packets: 2 }] },
    ]);
  });
});

describe("traffic", () => {
  test.each([
    [4, 86],
    [6, 106],
  ])("a ping over IPv%i takes the time of %i bytes and the delay, each way", (ip, bytes) => {
    const rtt = 2 * (1e6 + 800 * bytes);
    expect(run({ ip, links: [link("a", "b")], flows: [{ type: "ping", from: "a", to: "b" }] }).pings).toEqual(
      [{ from: "a", to: "b", sent: 5, received: 5, errors: 0, minRtt: rtt, meanRtt: rtt, maxRtt: rtt }],
    );
  });

  test.each([
    [4, "broadcast"],
    [4, "multicast"],
    [6, "multicast"],
  ])("an IPv%i %s goes out on the link of its receivers", (ip, type) => {
    const simulation = build({
      ip,
      links: [link("a", "x"), lan(["a", "b", "c"])],
      flows: [udp("a", ["b", "c"], { type })],
    });
    expect(simulation.run().flows).toEqual([]);
    expect(simulation.flows[0].receivers.map(({ receivedPackets }) => receivedPackets)).toEqual([10, 10]);
  });

  test("on/off runs over TCP, and loses nothing on a lossy link", () => {
    const loss = [{ at: "b", model: "gilbert-elliott", goodToBad: 0.02, badToGood: 0.5 }];
    const simulation = build({
      stop: "100s",
      links: chain({ loss }),
      flows: [{ type: "on-off", protocol: "tcp", from: "a", to: "b", rate: "1Mbps", bytes: 500_000 }],
    });
    expect(simulation.run().flows[0].lostPackets).toBeGreaterThan(10);
    expect(simulation.flows[0].receivers[0].receivedBytes).toBe(500_000);
  });

  /** The bottleneck's use, and its mean queue in packets, after the first second. */
  function steady(scenario, flows) {
    const simulation = build({
      ...scenario,
      flows: flows.map((flow) => ({ type: "tcp", from: "a", to: "b", ...flow })),
    });
    const { simulator, monitor, stopTime } = simulation;
    const [device] = simulation.links[1];
    const lengths = [];
    for (let time = 1e9; time < stopTime; time += 1e6)
      simulator.scheduleAt(time, () => lengths.push(device.queue.packets + (device.queueDisc?.packets ?? 0)));
    simulator.scheduleAt(1e9, () => monitor.reset());
    const sent = simulation.run().flows.filter(({ from }) => from === "a");
    const total = (field) => sent.reduce((sum, flow) => sum + flow[field], 0);
    return {
      use: (8e9 * total("rxBytes")) / (stopTime - 1e9) / device.rate,
      queue: lengths.reduce((a, b) => a + b) / lengths.length,
      lost: total("lostPackets"),
    };
  }

  test("BBR fills a bottleneck with a short queue, where CUBIC fills the queue", () => {
    const scenario = { stop: "30s", links: chain({ delay: "20ms", queue: "300p" }, { rate: "100Mbps" }) };
    const [bbr, cubic] = ["bbr", "cubic"].map((congestion) => steady(scenario, [{ congestion }]));
    // The bandwidth-delay product is 35 packets.
    expect(bbr.lost).toEqual(0);
    expect(bbr.use).toBeGreaterThan(0.95);
    expect(bbr.queue).toBeLessThan(10);
    expect(cubic.queue).toBeGreaterThan(200);
  });

  test("BBR keeps its rate under 1% loss", () => {
    const loss = [{ at: "b", model: "rate", unit: "packet", rate: 0.01 }];
    expect(
      steady({ stop: "30s", links: chain({ delay: "20ms", loss }, { rate: "100Mbps" }) }, [
        { congestion: "bbr" },
      ]).use,
    ).toBeGreaterThan(0.9);
  });

  test("DCTCP holds the queue near its marking threshold", () => {
    const qdisc = { type: "red", minThreshold: 20, maxThreshold: 20, weight: 1 };
    const links = chain(
      { rate: "1Gbps", delay: "50us", queue: "1p", qdisc },
      { rate: "10Gbps", delay: "50us", queue: "1000p" },
    );
    const { use, queue, lost } = steady({ stop: "1500ms", links }, [
      { congestion: "dctcp" },
      { congestion: "dctcp" },
    ]);
    expect(lost).toEqual(0);
    expect(use).toBeGreaterThan(0.98);
    expect(Math.abs(queue - 20)).toBeLessThan(5);
  });

  test.each(["red", "codel", "fq-codel"])("with ECN, %s keeps the queue short and loses nothing", (type) => {
    const qdisc = type === "red" ? { type, maxProbability: 0.1 } : { type };
    const { use, queue, lost } = steady(
      {
        stop: "20s",
        tcp: { ecn: true },
        links: chain({ delay: "5ms", queue: "1p", qdisc }, { rate: "100Mbps" }),
      },
      [{}],
    );
    expect(lost).toEqual(0);
    expect(use).toBeGreaterThan(0.9);
    expect(queue).toBeLessThan(16);
  });
});

test.each([
  [{ ip: 6, links: [link("a", "b", { mtu: 576 })] }, "links[0].mtu: IPv6 needs at least 1280"],
  [
    { links: [link("a", "b", { type: "radio" })] },
    'links[0].type: must be point-to-point, csma or tunnel, not "radio"',
  ],
  [{ links: [lan(["a", "b"], { encapsulation: "llc", mtu: 1500 })] }, "LLC allows at most 1492"],
  [{ nodes: 65_535, links: [lan("n*")] }, "65535 nodes do not fit"],
  [{ links: [link("a", "b", { qdisc: { type: "red", minThreshold: 20 } })] }, "is above maxThreshold"],
  [
    { bridges: ["s", "t"], links: [lan(["s", "t"]), lan(["t", "s"])] },
    "links[1]: this link closes a loop of bridges",
  ],
  [{ bridges: ["a"], links: [link("a", "b")] }, "must have type: csma"],
  [{ bridges: ["a"], links: [lan(["a", "b"])], flows: [udp("b", "a")] }, "is a bridge, and has no address"],
  [{ links: [{ type: "tunnel", between: ["a", "b"] }] }, "needs a link before this one"],
  [
    { links: chain(), routes: [{ at: "a", to: "b", via: "b" }] },
    'routes[0].via: "b" shares no link with "a"',
  ],
  [
    { links: chain(), hosts: [{ node: "a", via: "tap", address: "10.200.1.1/24" }] },
    "real hosts need realtime: true",
  ],
  [
    { links: chain(), realtime: true, hosts: [{ node: "a", via: "tap", address: "10.200.1.1" }] },
    "hosts[0].address: ",
  ],
  [
    { links: chain(), realtime: true, hosts: [{ node: "a", via: "emu", address: "10.200.1.1/24" }] },
    "hosts[0].device: is missing",
  ],
  [
    { links: chain(), realtime: true, hosts: [{ node: "a", via: "tap", device: "a;b" }] },
    "hosts[0].device: must be up to 15",
  ],
  [{ links: chain(), flows: [udp("a", "b", { ip: 6 })] }, "write ip: dual"],
  [{ links: chain(), flows: [udp("a", ["b"], { type: "broadcast" })] }, "all on one link"],
  [
    { links: chain(), flows: [udp("a", ["r"], { type: "multicast", group: "10.0.0.1" })] },
    "must be an IPv4 multicast address",
  ],
  [
    { links: chain(), flows: [{ type: "tcp", from: "a", to: "b", congestion: "tahoe" }] },
    "must be cubic, newreno,",
  ],
])("refuses what cannot work (%#)", (scenario, message) => expect(() => resolve(scenario)).toThrow(message));

describe("generated topologies", () => {
  const generated = (topology, more) =>
    resolveScenario({
      stop: "5s",
      topology: { link: { rate: "1Gbps", delay: "1us" }, ...topology },
      ...more,
    });

  test.each([
    [{ type: "dumbbell", pairs: 3 }, 8, 7, "s0", "d2", 3],
    [{ type: "star", hosts: 5 }, 6, 5, "h0", "h4", 2],
    [{ type: "tree", fanout: 3, depth: 2 }, 13, 12, "n4", "n12", 4],
    [{ type: "grid", rows: 3, columns: 4 }, 12, 17, "r0c0", "r2c3", 5],
    [{ type: "fat-tree", k: 4 }, 36, 48, "h0", "h15", 6],
    [{ type: "leaf-spine", leaves: 4, spines: 2, hosts: 8 }, 38, 40, "h0", "h7", 2],
    [{ type: "leaf-spine", leaves: 4, spines: 2, hosts: 8 }, 38, 40, "h7", "h8", 4],
  ])(
    "%j has %i nodes and %i links, and from %s to %s is %i hops",
    (topology, nodes, links, from, to, hops) => {
      const scenario = generated(topology, { flows: [udp(from, to, { count: 1 })] });
      expect([
        scenario.nodes.length,
        scenario.links.length,
        new Simulation(scenario).run().flows[0].timesForwarded + 1,
      ]).toEqual([nodes, links, hops]);
    },
  );

  test("ECMP on a fat-tree uses every core switch", () => {
    const result = new Simulation(
      generated({ type: "fat-tree", k: 4 }, { ecmp: true, flows: Array(60).fill(udp("h0", "h15")) }),
    ).run();
    expect(
      result.probes.filter(({ node, flows }) => node.startsWith("core") && flows.length > 0).length,
    ).toBe(4);
  });

  test.each([
    [{ type: "fat-tree", k: 3 }, "topology: k must be even"],
    [{ type: "tree", fanout: 10, depth: 9 }, "to 1200000"],
    [{ type: "leaf-spine", leaves: 2000, spines: 2000, hosts: 1 }, "leaves × spines"],
  ])("%j is refused", (topology, message) => {
    expect(() => generated(topology)).toThrow(message);
  });
});

test("a closed connection's memory is freed, even during TIME-WAIT", async () => {
  setFlagsFromString("--expose-gc");
  const simulation = build({
    links: chain(),
    flows: [{ type: "tcp", from: "a", to: "b", bytes: 10_000, interval: "20ms", count: 50 }],
  });
  const [{ sender, receivers }] = simulation.flows;
  const sockets = [];
  for (const source of [sender.opening, receivers[0].accepted])
    source.connect((socket) => sockets.push(new WeakRef(socket)));
  simulation.run();
  await new Promise(setImmediate);
  runInNewContext("gc")();
  expect([
    receivers[0].receivedBytes,
    sockets.length,
    sockets.filter((socket) => socket.deref()).length,
  ]).toEqual([500_000, 100, 0]);
});

test("a plug-in's link joins any number of nodes, and one that cannot is told so", () => {
  const hub = (most) =>
    defineModel({}, (_, { nodes, delay }) =>
      new SimpleNetDeviceHelper({ delay }).install(nodes.slice(0, most)),
    );
  const plugins = [{ name: "my", links: { hub: hub(9), pair: hub(2) } }];
  const build = (type) => {
    const links = [{ type, between: "n*", rate: "1Mbps", delay: "1ms" }];
    return new Simulation(
      resolveScenario(
        { stop: "1s", nodes: 4, links, flows: [{ type: "udp", from: "n0", to: "n3", interval: "100ms" }] },
        plugins,
      ),
      { plugins },
    );
  };
  expect(build("my/hub").run().flows[0].rxPackets).toBe(10);
  expect(() => build("my/pair")).toThrow("links[0].between: my/pair made 2 devices for 4 nodes");
});
