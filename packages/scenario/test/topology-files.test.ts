import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { resultToJson } from "@packetloom/flow-monitor";
import { afterAll, expect, test } from "vitest";
import { foreseeWarnings, parseScenario, resolveScenario, Simulation } from "../src/index.js";
import { loadScenario } from "../src/node.js";

/** A and B are a degree apart, with two links. B and C are at one place, D has none, and E and F are cut off. */
const MAP = `graph [
  node [ id 0 label "A" Latitude 0 Longitude 0 ]
  node [ id 1 label "B" Latitude 0 Longitude 1 ]
  node [ id 2 label "C" Latitude 0 Longitude 1 ]
  node [ id 3 label "D" ]
  node [ id 4 label "E" ]
  node [ id 5 label "E" ]
  edge [ source 0 target 1 LinkSpeedRaw 8000000.0 ]
  edge [ source 0 target 1 LinkSpeedRaw 8000000.0 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 3 ]
]`;
const link = { rate: "80Mbps", delay: "3ms" };

const resolved = (topology, rest = {}, text = MAP) =>
  resolveScenario({ stop: "1s", topology: { type: "file", path: "map.gml", ...topology }, ...rest }, [], () =>
    Buffer.from(text),
  );
const datagram = (from, to) => ({ type: "udp", from, to, size: 970, count: 1, interval: "1ms" });
const codes = (warnings) => Object.fromEntries(warnings.map(({ code, count }) => [code, count]));

const folder = mkdtempSync(join(tmpdir(), "packetloom-topology-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("link gives only what the file lacks, and its other keys hold for all", () => {
  const { links } = resolved({ link: { ...link, queue: "7p", loss: "1%" } });
  expect(links.map(({ between, rate, delay }) => [...between, rate, delay])).toEqual([
    ["A", "B", "8Mbps", "0.555975ms"],
    ["A", "B", "8Mbps", "0.555975ms"],
    ["B", "C", "80Mbps", "0ms"],
    ["C", "D", "80Mbps", "3ms"],
  ]);
  expect(links.map(({ queue, loss }) => [queue, loss.length])).toEqual(Array(4).fill(["7p", 2]));
});

test("traffic crosses parallel links and one of no length, and the result says what was assumed", () => {
  const result = new Simulation(
    resolved({ link }, { flows: [datagram("A", "D"), datagram("A", "E")] }),
  ).run();
  // A frame of 1,000 bytes takes 1 ms at 8 Mbit/s, and 0.1 ms at 80.
  expect(result.flows[0].delaySum).toBe(1_000_000n + 555_975n + 100_000n + 100_000n + 3_000_000n);
  expect(codes(result.warnings)).toMatchObject({
    "topology-default-rate": 2,
    "topology-default-delay": 1,
    "topology-renamed-node": 1,
    "topology-self-loop": 1,
    "topology-parallel-links": 1,
    "topology-zero-length": 1,
    "topology-in-parts": 1,
    "no-route": 1,
  });
  expect(result.warnings[0].message).toBe(
    'topology: map.gml:10:3: the link between "B" and "C" has no rate, and takes 80Mbps from topology.link (and 1 more like it)',
  );
});

test.each([
  [false, 1],
  [true, 2],
])("with ecmp %s, flows take %i of two parallel links", (ecmp, used) => {
  const simulation = new Simulation(resolved({ link }, { ecmp, flows: Array(20).fill(datagram("A", "D")) }));
  const busy = new Set();
  for (const [at, [device]] of simulation.links.slice(0, 2).entries())
    device.macTx.connect(() => busy.add(at));
  simulation.run();
  expect(busy.size).toBe(used);
  expect(simulation.warnings.some(({ code }) => code === "topology-parallel-links")).toBe(!ecmp);
});

test("a result's scenario runs again without the file, and keeps its coordinates and warnings", () => {
  const first = resultToJson(
    new Simulation(resolved({ link }, { flows: [{ type: "tcp", from: "A", to: "D", bytes: 50_000 }] })).run(),
  );
  const { scenario } = parseScenario(JSON.stringify(JSON.parse(first).scenario));
  expect(scenario.coordinates).toEqual([
    { node: "A", latitude: 0, longitude: 0 },
    { node: "B", latitude: 0, longitude: 1 },
    { node: "C", latitude: 0, longitude: 1 },
  ]);
  expect(JSON.parse(resultToJson(new Simulation(scenario).run()))).toEqual(JSON.parse(first));
});

test("the scenario's own links can join the parts", () => {
  const partsWith = (...pairs) =>
    foreseeWarnings(
      resolved({ link }, { nodes: ["hub"], links: pairs.map((between) => ({ between, ...link })) }),
    ).find(({ code }) => code === "topology-in-parts")?.message;
  expect(partsWith()).toContain('3 parts. The largest has 4 of the 6 nodes, and no path to "E", or "E#2"');
  expect(partsWith(["A", "hub"], ["hub", "E"], ["E", "E#2"])).toBeUndefined();
});

test("a bare list of edges takes link without a warning, and one that has some values is told of the rest", () => {
  const warningsOf = (text) => codes(foreseeWarnings(resolved({ path: "edges.txt", link }, {}, text)));
  expect(warningsOf("a b\nb c")).toEqual({});
  expect(warningsOf("a b 1Gbps\nb c")).toEqual({ "topology-default-rate": 1 });
});

test("a file that has all values needs no link, and its extreme values stay exact", () => {
  const { links } = resolved(
    { path: "edges.txt" },
    {},
    "a b 1bps 1ns\nb c 999999999999999bps 1d\nc d 2.5Gbps 0s",
  );
  expect(links.map(({ rate, delay }) => `${rate} ${delay}`)).toEqual([
    "1bps 0.000001ms",
    "999.999999999999Tbps 86400000ms",
    "2.5Gbps 0ms",
  ]);
});

test("coordinates in the scenario replace the file's, and must name nodes", () => {
  const place = (node) => ({ coordinates: [{ node, latitude: 5, longitude: 6 }] });
  expect(resolved({ link }, place("A")).coordinates.map(({ latitude }) => latitude)).toEqual([5, 0, 0]);
  expect(() => resolved({ link }, place("Nowhere"))).toThrow('coordinates[0].node: unknown node "Nowhere"');
});

test("a path is taken from the scenario's folder, and errors name the place in both files", () => {
  mkdirSync(join(folder, "maps"));
  writeFileSync(join(folder, "maps/good.gml"), MAP);
  writeFileSync(join(folder, "maps/bad.gml"), "graph [\n  node [ ]\n]");
  const load = (keys) => () => {
    writeFileSync(join(folder, "s.yaml"), `stop: 1s\ntopology: { type: file, ${keys} }`);
    return loadScenario(join(folder, "s.yaml"));
  };
  expect(load("path: maps/good.gml, link: { rate: 1Gbps, delay: 1ms }")().scenario.nodes).toHaveLength(6);
  expect(load("path: maps/bad.gml")).toThrow(
    "s.yaml:2:31: topology.path: maps/bad.gml:2:3: this node has no id",
  );
  expect(load("path: none.gml")).toThrow(/s\.yaml:2:31: topology\.path: .*none\.gml/);
  expect(load("path: maps/good.gml, link: { rate: 1Gbps }")).toThrow(
    /s\.yaml:2:52: topology\.link\.delay: is missing, and 1 of the file's 4 links .* at maps\/good\.gml:11:3; add delay: 1ms to topology\.link/,
  );
  expect(load("path: maps/good.gml")).toThrow(/link\.rate: is missing.*\n.*link\.delay: is missing/);
});

test("with no way to read files, the error says which function has one", () => {
  expect(() => parseScenario("stop: 1s\ntopology: { type: file, path: a.gml }")).toThrow("openScenario");
});

test("the type may be in any case, and advice on a misspelt one names it", () => {
  expect(resolved({ type: "File", link }).nodes).toHaveLength(6);
  expect(() => resolved({ type: "graphml" })).toThrow("leaf-spine or file");
});
