import { parseResult, resultToJson, resultToXml, totalMetrics } from "@packetloom/flow-monitor";
import { Ipv4 } from "@packetloom/internet";
import { Aodv, Dsdv } from "@packetloom/manet";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseScenario, resolveScenario, Simulation, scenarioJsonSchema } from "../src/index.js";
import { useWireless } from "../src/wireless.js";

const refusedAtFirst = (() => {
  try {
    return resolveScenario({ stop: "1s", nodes: 2, links: [{ type: "wifi" }] });
  } catch (error) {
    return error.message;
  }
})();
useWireless();

const build = (data) => new Simulation(resolveScenario(data));
const wifi = (between, more) => ({ type: "wifi", between, standard: "802.11a", ...more });
const udp = (from, to, more) => ({ type: "udp", from, to, size: 200, interval: "100ms", ...more });
const line = (spacing) => [{ type: "grid", spacing, columns: 1000 }];
const lossesOf = ({ losses }) => losses.map(({ node, reason }) => `${node} ${reason}`);

test("until the wireless models are loaded, the error says how to load them", () => {
  expect(refusedAtFirst).toMatch(/^links\[0\]\.type: the wireless models are not loaded; .*useWireless/);
});

test.each([4, 6])(
  "senders that start at one instant, with empty caches, all get through over IPv%d",
  (ip) => {
    for (let run = 1; run <= 30; run++) {
      const flows = [udp("n0", "n1", { count: 5 }), udp("n2", "n1", { count: 5 })];
      // The two cannot hear each other.
      const result = build({
        stop: "5s",
        run,
        ip,
        nodes: 3,
        placement: line(40),
        links: [wifi("n*")],
        flows,
      }).run();
      expect([result.flows.map(({ rxPackets }) => rxPackets), result.warnings]).toEqual([[5, 5], []]);
    }
  },
);

describe.each(["routed", "bridged"])("an access point that is %s", (how) => {
  test("joins its stations to a wired network, and to each other", () => {
    const { flows, warnings } = build({
      stop: "4s",
      nodes: ["s0", "ap", "s1", "server"],
      bridges: how === "bridged" ? ["ap"] : [],
      placement: line(30),
      links: [
        wifi(["ap", "s?"], { accessPoint: "ap", standard: "802.11n" }),
        { type: "csma", between: ["ap", "server"], rate: "1Gbps", delay: "1us" },
      ],
      flows: [
        ["s0", "server"],
        ["server", "s1"],
        ["s1", "s0"],
      ].map(([from, to]) => ({ type: "tcp", from, to, bytes: 200_000 })),
    }).run();
    expect([flows.map(({ tcp }) => tcp.outcome), warnings]).toEqual([Array(6).fill("finished"), []]);
    expect(flows.some(({ timesForwarded }) => timesForwarded > 0)).toBe(how === "routed");
  });
});

test("a broadcast is received or lost at each listener, at once", () => {
  const flows = [{ ...udp("n0", ["n1", "n2"]), type: "broadcast", count: 10 }];
  const result = build({
    stop: "2s",
    nodes: 3,
    placement: line(40),
    links: [wifi("n*")],
    flows,
    monitor: { groups: true },
  }).run();
  expect(result.flows.map((flow) => [flow.rxPackets, flow.lostPackets, lossesOf(flow)])).toEqual([
    [10, 0, []],
    [0, 10, ["n2 not-heard"]],
  ]);
});

test("a station that never associates is warned of, and its losses say so", () => {
  const { flows, warnings } = build({
    stop: "5s",
    nodes: 2,
    placement: line(80),
    links: [wifi("n*", { accessPoint: "n0" })],
    flows: [udp("n1", "n0")],
  }).run();
  expect([lossesOf(flows[0]), warnings.map(({ code }) => code)]).toEqual([
    ["n1 not-associated"],
    ["never-associated"],
  ]);
});

test.each([
  ["out-of-range", "n2", {}, {}],
  ["rate-too-high", "n1", { rate: "54Mbps" }, {}],
  ["routes-not-formed", "n2", {}, { routing: ["olsr"] }],
])("a newcomer is warned: %s", (code, to, options, more) => {
  const { warnings } = build({
    stop: "5s",
    nodes: 3,
    placement: line(40),
    links: [wifi("n*", options)],
    flows: [udp("n0", to)],
    ...more,
  }).run();
  expect(warnings.map((warning) => warning.code)).toEqual([code]);
});

test("from gives one radio its own rate, and airtime is the frames' durations", () => {
  const links = [wifi("n*", { rate: "54Mbps", from: { n2: { rate: "6Mbps" } } })];
  const flows = [udp("n0", "n1", { size: 1472 }), udp("n2", "n1", { size: 1472, start: "50ms" })];
  const result = build({
    stop: "2s",
    nodes: 3,
    placement: line(5),
    links,
    flows,
    monitor: { startTime: "1s" },
  }).run();
  expect(result.radios.map(({ airtime }) => airtime / 10_000)).toEqual([248, 28 + 44, 2072]);
  expect(totalMetrics(result.flows, result)).toMatchObject({
    deliveryRatio: 1,
    retries: 0,
    busiestAirtimeShare: 0.02072,
  });
});

test("a network of more than 254 nodes gets addresses, and later links keep theirs", () => {
  const links = [wifi("n*"), { between: ["n0", "n1"], rate: "1Mbps", delay: "1ms" }];
  const simulation = build({
    stop: "1s",
    nodes: 300,
    placement: line(5),
    links,
    flows: [udp("n298", "n299")],
  });
  const [{ key, rxPackets }] = simulation.run().flows;
  expect([String(key.destinationAddress), rxPackets]).toEqual(["172.16.1.44", 10]);
  expect(String(simulation.node("n1").get(Ipv4).interfaces[2].addresses[0])).toBe("10.0.2.2/24");
});

describe.each(["olsr", "aodv", "dsdv"])("%s", (type) => {
  const path = (...points) => points.map(([time, x, y]) => ({ time: `${time}s`, position: [x, y] }));

  test("repairs a route when its relay leaves and another comes, and its messages are overhead, not flows", () => {
    const { flows, routing, warnings } = build({
      stop: "90s",
      nodes: ["a", "b", "first", "second"],
      positions: { a: [0, 0], b: [80, 0] },
      mobility: [
        { at: "first", model: "waypoints", waypoints: path([40, 40, 0], [41, 40, 200]) },
        { at: "second", model: "waypoints", waypoints: path([38, 40, -200], [39, 40, -10]) },
      ],
      links: [wifi("*", { rate: "6Mbps" })],
      routing: [type],
      flows: [udp("a", "b", { start: "20s", count: 100 }), udp("a", "b", { start: "60s", count: 200 })],
    }).run();
    expect([flows.map(({ rxPackets, timesForwarded }) => [rxPackets, timesForwarded]), warnings]).toEqual([
      [
        [100, 100],
        [200, 200],
      ],
      [],
    ]);
    expect(routing.malformed).toEqual(0);
    expect(routing.packets).toBeGreaterThan(20);
  });

  const roaming = (run, speed, linkFeedback) => ({
    stop: "100s",
    run,
    nodes: 14,
    mobility: [{ model: "random-waypoint", area: { width: 200, length: 100 }, speed }],
    links: [wifi("n*", { rate: "12Mbps" })],
    routing: [{ type, linkFeedback }],
    flows: [
      udp("n?", "n?", {
        pattern: "permutation",
        stop: "60s",
        interval: { distribution: "exponential", mean: "300ms" },
      }),
    ],
    monitor: { maxPerHopDelay: "100s" },
  });

  function hasLoop(simulation) {
    const Protocol = type === "aodv" ? Aodv : Dsdv;
    const tables = simulation.scenario.nodes.map((name) => {
      const { routes } = simulation.node(name).get(Ipv4).findRoutingProtocol(Protocol);
      return new Map(
        routes.map(({ destination, nextHop }) => [(destination.value & 255) - 1, (nextHop.value & 255) - 1]),
      );
    });
    const circles = (at, goal, hops) =>
      at !== undefined &&
      at !== goal &&
      (hops > tables.length || circles(tables[at].get(goal), goal, hops + 1));
    return tables.some((table, from) => [...table.keys()].some((goal) => circles(from, goal, 0)));
  }

  test(`under random motion each packet has one fate${type === "olsr" ? "" : ", and the tables never hold a loop"}`, () => {
    fc.assert(
      fc.property(fc.nat(1e6), fc.integer({ min: 1, max: 40 }), fc.boolean(), (...settings) => {
        const simulation = build(roaming(...settings));
        const fates = new Map();
        for (const name of simulation.scenario.nodes) {
          const node = simulation.node(name);
          const note = (packet) =>
            packet.payloadSize === 200 &&
            !packet.payload &&
            fates.set(packet.uid, (fates.get(packet.uid) ?? 0) + 1);
          for (const trace of [node.get(Ipv4).localDeliver, node.get(Ipv4).drop])
            trace.connect((_, packet) => note(packet));
          node.deviceDrop.connect(note);
        }
        for (let step = 1; type !== "olsr" && step < 600; step++) {
          simulation.simulator.run({ until: `${step}00ms` });
          expect(hasLoop(simulation)).toBe(false);
        }
        const { flows } = simulation.run();
        const { txPackets, rxPackets, lostPackets } = totalMetrics(flows);
        expect([fates.size, new Set(fates.values()), rxPackets + lostPackets]).toEqual([
          txPackets,
          new Set([1]),
          txPackets,
        ]);
        expect(rxPackets).toBeGreaterThan(0);
      }),
      { numRuns: 12 },
    );
  });

  test("the same seed gives the same result, which JSON and XML keep, and which runs again", () => {
    const data = { ...roaming(1, 10, false), stop: "20s" };
    const result = build(data).run();
    const traced = build(JSON.parse(resultToJson(result)).scenario);
    for (const device of traced.links[0]) device.promiscSniffer.connect(() => {});
    expect(JSON.parse(resultToJson(traced.run()))).toEqual(JSON.parse(resultToJson(result)));
    const { radios, routing, positions } = result;
    for (const saved of [resultToJson(result), resultToXml(result)])
      expect(parseResult(saved).result).toMatchObject({ radios, routing, positions });
    expect(positions.map(({ points }) => [points[0][0], points.at(-1)[0]])).toEqual(
      Array(14).fill([0, 20e9]),
    );
  });
});

test("every model of motion and propagation can be written with its units, and passes the editors' schema", () => {
  const area = { width: "0.1km", length: 100 };
  const data = {
    stop: "10s",
    nodes: 7,
    positions: { n0: [1, "2m", 3], n1: [10, 10] },
    placement: [
      { at: ["n2", "n3"], type: "disc", radius: "5m", origin: [50, 50] },
      { at: "n6", type: "rectangle", ...area },
    ],
    mobility: [
      { at: "n0", model: "constant-velocity", velocity: [1, 0] },
      { at: "n1", model: "waypoints", waypoints: [{ time: "20s", position: [30, 10] }] },
      { at: "n2", model: "random-walk", area, speed: "3.6km/h" },
      { at: "n3", model: "gauss-markov", area, speed: "1m/s" },
      { at: ["n4", "n5"], model: "random-waypoint", area, speed: { min: 1, max: "2m/s" }, pause: "1s" },
    ],
    links: [
      { exponent: 2 },
      { model: "friis", frequency: "2400MHz" },
      { model: "two-ray", fading: { m: 3 } },
    ].map((propagation) => wifi("n*", { propagation, txPower: "100mW" })),
    flows: [udp("n0", "n1")],
  };
  expect(new Ajv({ strict: false }).validate(scenarioJsonSchema(), data)).toBe(true);
  const { positions, flows } = build(data).run();
  expect([positions[0].points.at(-1), positions[1].points.at(-1), flows[0].rxPackets]).toEqual([
    [10e9, 11, 2, 3],
    [10e9, 20, 10, 0],
    100,
  ]);
});

const SOUND = `stop: 1s
nodes: [a, b]
positions: { a: [0, 0], b: [9, 0] }
links:
  - { type: wifi, between: [a, b], standard: 802.11a, rate: 6Mbps }
`;
const area = "area: { width: 5, length: 5 }";

test.each([
  [", b: [9, 0]", "", '5:32: links[0].between[1]: "b" has a radio but no position'],
  ["b: [9, 0]", "b: [9]", "3:28: positions.b: must be [x, y] or [x, y, z]"],
  ["b: [9, 0]", "b: [9, 0], c: [1, 1]", 'positions.c: unknown node "c"'],
  ["6Mbps", "11Mbps", "5:61: links[0].rate: 802.11a has no rate of 11 Mbit/s; it has 6Mbps, 9Mbps"],
  ["802.11a", "802.11n", "links[0].rate: 802.11n takes an mcs"],
  ["802.11a", "a", "links[0].standard: must be 802.11a, 802.11b"],
  ["rate: 6Mbps", "channelWidth: 40MHz", "links[0].channelWidth: 802.11a has no channelWidth of 40MHz"],
  ["rate: 6Mbps", "txPower: 100", "links[0].txPower: 100 has no unit; write one such as 20dBm"],
  ["rate: 6Mbps", "accessPoint: c", 'links[0].accessPoint: unknown node "c"'],
  ["rate: 6Mbps", "from: { a: { mcs: 1 } }", "links[0].from.a.mcs: 802.11a takes a rate"],
  [
    "rate: 6Mbps",
    "propagation: { model: range, range: 5s }",
    'links[0].propagation.range: "5s" is not a length',
  ],
  ["stop: 1s", "stop: 1s\nbridges: [a]", '"a" is a bridge, and so must be this link\'s accessPoint'],
  ["stop: 1s", "stop: 1s\nrouting: [olsr, aodv]", "routing[1].type: routing[0] already runs on these nodes"],
  ["stop: 1s", "stop: 1s\nip: 6\nrouting: [{ type: OLSR }]", "olsr routes IPv4 only"],
  [
    "stop: 1s",
    `stop: 1s\nmobility: [{ model: random-walk, ${area}, speed: 1 }]`,
    '2:12: mobility[0]: node "b" starts at [9, 0], which is outside its area',
  ],
  [
    "stop: 1s",
    `stop: 1s\nmobility: [{ model: random-walk, at: z*, ${area}, speed: 1 }]`,
    "mobility[0].at: no node's name fits",
  ],
  ["stop: 1s", "stop: 1s\nmobility: [{ model: ns2, path: m.tcl }]", "m.tcl has not been read"],
])("with %j as %j, the error is %j", (from, to, message) => {
  expect(() => parseScenario(SOUND.replace(from, to))).toThrow(message);
});
