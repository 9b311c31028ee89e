import { InternetStackHelper, Ipv4AddressHelper } from "@packetloom/internet";
import { CsmaHelper, createNodes, VariableLinkHelper } from "@packetloom/network";
import fc from "fast-check";
import { expect, test } from "vitest";
import { IncastWorkload } from "../src/index.js";
import { world } from "./workload-world.js";

/** One transfer along a chain of links, each of which is [rate, delay]. */
function alone(hops, bytes, options = {}, network = {}) {
  const { simulator, nodes } = world(
    hops.map(([rate, delay], at) => [`n${at}`, `n${at + 1}`, rate, delay]),
    network,
  );
  const workload = new IncastWorkload([nodes.n0], nodes[`n${hops.length}`], {
    port: 1,
    sizes: bytes,
    ...options,
  });
  simulator.run();
  const { completionTime, idleTime } = workload.getStats().transfers;
  return { idle: idleTime[0], slowdown: completionTime[0] / idleTime[0] };
}

const hops = (mostDelay) =>
  fc.array(
    fc.tuple(
      fc.constantFrom("10Mbps", "100Mbps", "1Gbps", "10Gbps", "40Gbps"),
      fc.constantFrom(0, 1e3, 1e4, 1e6, mostDelay),
    ),
    { minLength: 1, maxLength: 4 },
  );
const bytes = fc
  .double({ min: 0, max: 6, noNaN: true })
  .chain((most) => fc.integer({ min: 1, max: Math.ceil(10 ** most) }));
const anySize = fc.oneof(bytes, fc.integer({ min: 1, max: 1e5 }), fc.integer({ min: 1, max: 1e6 }));

test("one segment takes a handshake, and then one crossing behind the handshake's ACK", () => {
  // A byte takes 1 µs. With PPP's 2 bytes a SYN has 62, an ACK 54, and the data 1,054.
  expect(alone([["8Mbps", "5ms"]], 1000)).toEqual({
    idle: 3 * 5e6 + (2 * 62 + 54 + 1054) * 1e3,
    slowdown: 1,
  });
});

test("a lone transfer has a slowdown of 1, whatever its size and the rates and delays of its path", () => {
  const control = fc.constantFrom("cubic", "newreno", "dctcp");
  fc.assert(
    fc.property(hops(20e6), anySize, control, fc.constantFrom(4, 6), (path, size, congestion, ip) => {
      const { slowdown } = alone(path, size, { congestion }, { ip });
      expect(slowdown).toBeGreaterThan(0.995);
      expect(slowdown).toBeLessThan(1.02);
    }),
    { numRuns: 150 },
  );
});

test("no option of TCP, and no long round trip, takes it noticeably below 1", () => {
  const options = fc.record(
    {
      profile: fc.constant("linux"),
      congestion: fc.constantFrom("bbr", "bbr3", "vegas", "htcp"),
      initialWindow: fc.constantFrom(1, 2, 3, 4, 32, 100),
      buffer: fc.constantFrom(5000, 30_000, 65_536, 200_000),
      mss: fc.constantFrom(536, 1000),
      timestamps: fc.boolean(),
      windowScaling: fc.boolean(),
      pacing: fc.boolean(),
      delayedAck: fc.constantFrom(0, "1ms"),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(hops(150e6), anySize, options, (path, size, own) => {
      // BBR's window is never below four segments.
      fc.pre(!(own.congestion?.startsWith("bbr") && own.initialWindow < 4));
      expect(alone(path, size, own).slowdown).toBeGreaterThan(0.99);
    }),
    { numRuns: 150 },
  );
});

test("the idle time is the same for every congestion control", () => {
  const times = ["cubic", "bbr", "dctcp", "vegas"].map(
    (congestion) => alone([["1Gbps", "5ms"]], 1e6, { congestion }).idle,
  );
  expect(new Set(times).size).toBe(1);
});

test("of equal paths it takes the fastest, so that no transfer is below 1", () => {
  const { simulator, nodes } = world(
    [
      ["a", "in", "1Gbps", "0s"],
      ["b", "out", "1Gbps", "0s"],
      ["in", "far", "1Gbps", "5ms"],
      ["far", "out", "1Gbps", "5ms"],
      ["in", "near", "1Gbps", "1ms"],
      ["near", "out", "1Gbps", "1ms"],
    ],
    { ecmp: true },
  );
  const workload = new IncastWorkload([nodes.a], nodes.b, { port: 1, sizes: 100, interval: "1s", count: 40 });
  simulator.run();
  const { completionTime, idleTime } = workload.getStats().transfers;
  // Three crossings of 2 ms or of 10 ms.
  expect(new Set(idleTime.map((time) => Math.round(time / 1e6)))).toEqual(new Set([6]));
  expect(new Set(completionTime.map((time) => Math.round(time / 1e6)))).toEqual(new Set([6, 14, 22, 30]));
});

test.each([
  [
    "a LAN has an idle time",
    (nodes) => new CsmaHelper({ rate: "8Mbps", delay: "5ms" }).install(nodes),
    70 + 78 * 2 + 1070,
    [],
  ],
  [
    "a link that varies is warned of",
    (nodes) => new VariableLinkHelper({ rate: "8Mbps", delay: "5ms", jitter: "1ms" }).install(nodes),
    54 + 62 * 2 + 1054,
    ["slowdown-approximate"],
  ],
])("%s", (_, link, wireBytes, codes) => {
  const { simulator, warnings } = world([]);
  const nodes = createNodes(simulator, ["a", "b"]);
  new InternetStackHelper().install(nodes);
  new Ipv4AddressHelper().assign(link(nodes));
  const workload = new IncastWorkload([nodes[0]], nodes[1], { port: 1, sizes: 1000 });
  simulator.run();
  expect([workload.getStats().transfers.idleTime, Object.keys(warnings())]).toEqual([
    [15e6 + wireBytes * 1e3],
    codes,
  ]);
});
