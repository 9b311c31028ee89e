import { parseScenario, resolveScenario, Simulation } from "@packetloom/scenario";
import { describe, expect, test } from "vitest";

const link = (more) => ({ between: ["a", "b"], rate: "10Mbps", delay: "20ms", ...more });
const flow = (more) => ({ type: "tcp", from: "a", to: "b", ...more });
const resolve = (more) => resolveScenario({ stop: "20s", nodes: ["a", "b"], links: [link()], ...more });
const run = (more) => new Simulation(resolve(more)).run();
const linux = { profile: "linux" };
/** Loses the packets that b would receive in these positions. The SYN is 0, and the first segment of data 2. */
const losing = (...packets) => [link({ loss: [{ at: "b", model: "receive-list", packets }] })];

/** Both directions of a connection are flows; these are the ones that carry data. */
const transfers = ({ flows }) => flows.filter(({ from }) => from === "a");
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const millisecondsOf = ({ details }) => details.completionTime / 1e6;
/** The share of a point-to-point frame that is payload. */
const PAYLOAD = 1448 / 1502;

describe("a profile", () => {
  test("that is given in place of the mapping is refused with the right form", () => {
    expect(() => resolve({ tcp: "linux" })).toThrow("write { profile: linux }");
  });
  test("is written out as its options, and those that are given win", () => {
    expect(resolve({ tcp: { ...linux, minRto: "1s", rack: false } }).tcp).toMatchObject({
      minRto: "1s",
      rack: false,
      delayedAck: "40ms",
      synTimeout: "1s",
      tailLossProbe: true,
    });
  });

  test("resolves to a scenario that resolves to itself", () => {
    const flows = [
      flow({ tcp: { profile: "default", rack: true }, congestion: { type: "vegas", alpha: 3 } }),
    ];
    const resolved = resolve({ tcp: { ...linux, undo: false }, flows });
    expect(resolveScenario(JSON.parse(JSON.stringify(resolved)))).toEqual(resolved);
  });

  // Two SYNs are lost, one of each flow. Then a handshake and one small segment take three delays of 20 ms.
  test.each([
    ["no profile", {}, undefined, [3, 3]],
    ["one for all flows", linux, undefined, [1, 1]],
    ["one for the first flow", {}, linux, [1, 3]],
    ["the default for the first flow", linux, { profile: "default" }, [3, 1]],
    ["an option beside it", { ...linux, synTimeout: "2s" }, undefined, [2, 2]],
    ["an option of the first flow", linux, { synTimeout: "2s" }, [2, 1]],
    ["both for the first flow", {}, { ...linux, synTimeout: "2s" }, [2, 3]],
    ["an option alone", { synTimeout: "5s" }, undefined, [5, 5]],
    ["another option of the first flow", { ...linux, synTimeout: "2s" }, { rack: false }, [2, 2]],
  ])("with %s, a lost SYN costs the seconds that it should", (_, tcp, own, seconds) => {
    const flows = [flow({ bytes: 10, tcp: own }), flow({ bytes: 10 })];
    const times = transfers(run({ tcp, links: losing(0, 1), flows })).map(millisecondsOf);
    expect(times).toEqual(seconds.map((wait) => expect.closeTo(1000 * wait + 60, -1)));
  });

  test.each([
    ["2s", "finished"],
    ["500ms", "reset"],
  ])("with timeWait: %s, a FIN that comes again after 1 s leaves its sender %s", (timeWait, outcome) => {
    const { flows } = run({ tcp: { timeWait }, links: losing(3), flows: [flow({ bytes: 10 })] });
    expect(flows[1]).toMatchObject({ from: "b", tcp: { timeouts: 1, outcome } });
  });
});

describe("a congestion control's own options", () => {
  test("Vegas keeps between alpha and beta segments in the queue", () => {
    const queuedWith = (alpha) => {
      const flows = [flow({ congestion: { type: "vegas", alpha, beta: alpha + 2, gamma: alpha } })];
      const [{ lastDelay }] = run({ stop: "10s", tcp: { delayedAck: "0s" }, flows }).flows;
      // A frame takes 1.2 ms, and that of the segment itself is no wait.
      return (lastDelay / 1e6 - 20) / 1.2 - 1;
    };
    for (const alpha of [4, 30]) expect(Math.abs(queuedWith(alpha) - (alpha + 1))).toBeLessThanOrEqual(1);
  });

  test("without HyStart, CUBIC's slow start ends only when the queue overflows", () => {
    const lostWith = (hystart) =>
      run({
        stop: "1s",
        links: [link({ queue: "300p" })],
        flows: [flow({ congestion: { type: "cubic", hystart } })],
      }).flows[0].lostPackets;
    expect(lostWith(true)).toBe(0);
    expect(lostWith(false)).toBeGreaterThan(0);
  });
});

test.each([15, 40])("PIE holds the wait of five flows near a target of %i ms, on a busy link", (target) => {
  const links = [link({ queue: "1p", qdisc: { type: "pie", target: `${target}ms` } })];
  const flows = transfers(run({ links, flows: Array(5).fill(flow({ congestion: "newreno" })) }));
  const sum = (figure) => flows.reduce((total, one) => total + Number(figure(one)), 0);
  const waits = flows.map(({ details }) => details.delay.p50 / 1e6 - 20 - 2 * 1.2);
  for (const wait of waits) expect(Math.abs(wait / target - 1)).toBeLessThan(0.35);
  expect((sum(({ details }) => details.usefulBytes) * 8) / 20).toBeGreaterThan(0.9 * 10e6 * PAYLOAD);
});

test.each([
  ["tcp: { profile: linus }", "", '5:17: tcp.profile: must be default or linux, not "linus"'],
  ["tcp: { rack: maybe }", "", "5:14: tcp.rack: must be true or false"],
  ["tcp: { synTimeout: 0s }", "", "5:20: tcp.synTimeout: must be above zero"],
  ["tcp: { synTimeout: 3 }", "", '5:20: tcp.synTimeout: "3" has no unit'],
  ["tcp: { timeWait: -1s }", "", '5:18: tcp.timeWait: "-1s" is negative'],
  ["", "tcp: { rak: true }", '4:45: flows[0].tcp.rak: unknown key; did you mean "rack"?'],
  ["", "tcp: { profile: bsd }", "4:54: flows[0].tcp.profile: must be default or linux"],
  [
    "",
    "congestion: { type: vegas, alfa: 5 }",
    '4:65: flows[0].congestion.alfa: unknown key; did you mean "alpha"?',
  ],
  [
    "",
    "congestion: { type: vegas, alpha: 5, beta: 2 }",
    "4:50: flows[0].congestion: beta must be a number of at least 5",
  ],
  ["", "congestion: { type: newreno, alpha: 5 }", "4:67: flows[0].congestion.alpha: unknown key"],
  [
    "",
    "congestion: { type: dctcp, gain: 2 }",
    "4:71: flows[0].congestion.gain: must be a number from 0 to 1",
  ],
  ["", "congestion: { alpha: 5 }", "4:50: flows[0].congestion.type: is missing"],
])("`%s%s` is refused at its place", (top, keys, message) => {
  const text = [
    "stop: 10s",
    "nodes: [a, b]",
    "links: [{ between: [a, b], rate: 10Mbps, delay: 1ms }]",
    `flows: [{ type: tcp, from: a, to: b, ${keys} }]`,
    top,
  ].join("\n");
  expect(() => parseScenario(text, "s.yaml")).toThrow(`s.yaml:${message}`);
});

test.each(["default", "linux"])(
  "with the %s profile, 32 DCTCP senders get 1 MB through a marking switch in about 10 ms",
  (profile) => {
    const qdisc = { type: "red", minThreshold: 20, maxThreshold: 20, weight: 1 };
    const { flows } = new Simulation(
      resolveScenario({
        stop: "20s",
        tcp: { profile, minRto: "1ms", ecn: true },
        topology: { type: "star", hosts: 33, link: { rate: "1Gbps", delay: "25us", queue: "1p", qdisc } },
        flows: Array.from({ length: 32 }, (_, at) =>
          flow({ from: `h${at + 1}`, to: "h0", bytes: 31_250, congestion: "dctcp" }),
        ),
      }),
    ).run();
    const times = flows.filter(({ to }) => to === "h0").map(millisecondsOf);
    expect(times).toHaveLength(32);
    // The bytes alone take 8.3 ms.
    expect(Math.max(...times)).toBeLessThan(12);
  },
);

describe("100 writes of 30 kB with a least timeout of 200 ms", () => {
  const writing = (profile) =>
    run({
      stop: "110s",
      tcp: { profile, minRto: "200ms" },
      flows: [
        flow({
          type: "on-off",
          protocol: "tcp",
          size: 30_000,
          rate: "240kbps",
          offTime: "0s",
          onTime: "200s",
          bytes: 3e6,
        }),
      ],
    });

  test("need no retransmission with the Linux profile", () => {
    const result = writing("linux");
    expect(result.flows[0]).toMatchObject({ details: { usefulBytes: 3e6 }, tcp: { retransmissions: 0 } });
    expect(codes(result)).toEqual([]);
  });

  test("race the delayed ACK without it, and a warning says so", () => {
    const result = writing("default");
    expect(result.flows[0].lostPackets).toBe(0);
    expect(result.warnings).toMatchObject([
      { code: "timeout-races-delayed-ack", count: result.flows[0].tcp.retransmissions },
    ]);
  });
});

test.each([
  [{ profile: "linux", sack: false }, ["needs-sack"]],
  [{ tailLossProbe: true, sack: false }, ["needs-sack"]],
  [{ profile: "linux", sack: false, rack: false, tailLossProbe: false }, []],
  [{ sack: false }, []],
])("the mechanisms that need SACK are not switched off in silence: %o", (tcp, expected) => {
  const links = [{ between: ["a", "b"], rate: "10Mbps", delay: "1ms" }];
  expect(codes(run({ stop: "1s", nodes: ["a", "b"], links, tcp, flows: [flow({ bytes: 5000 })] }))).toEqual(
    expected,
  );
});

describe("with the Linux profile", () => {
  /** The share of the link that the flow gets from `from` to `to` seconds. */
  function shareOf(scenario, rate, from, to) {
    const [early, late] = [from, to].map((stop) => run({ ...scenario, stop: `${stop}s` }).flows[0]);
    const bits = 8 * (late.details.usefulBytes - early.details.usefulBytes);
    return { ...late, share: bits / (to - from) / (rate * PAYLOAD) };
  }

  test("a sender fills a long, fast link of its own, and never overflows its queue", () => {
    const links = [link({ rate: "100Mbps", delay: "50ms" })];
    const { share, lostPackets } = shareOf(
      { tcp: { ...linux, buffer: "16MB" }, links, flows: [flow()] },
      100e6,
      2,
      4,
    );
    expect(share).toBeGreaterThan(0.99);
    expect(lostPackets).toBe(0);
  });

  test("CUBIC keeps 90% of a link that holds back 1% of packets by 3 ms, where the default loses half", () => {
    const links = [link({ rate: "20Mbps", holdBack: { chance: "1%", by: "3ms" } })];
    const shareWith = (tcp) =>
      (8 * run({ tcp, links, flows: [flow()] }).flows[0].details.usefulBytes) / 20 / 20e6;
    expect(shareWith(linux)).toBeGreaterThan(0.9);
    expect(shareWith({})).toBeLessThan(0.5);
  });

  test.each([[[11]], [[10, 11]], [[7, 8, 9, 10, 11]]])(
    "the loss of %j, the tail of ten segments, needs no timeout",
    (packets) => {
      const [withIt, without] = [linux, {}].map(
        (tcp) => run({ tcp, links: losing(...packets), flows: [flow({ bytes: 14_480 })] }).flows[0],
      );
      expect(withIt.tcp).toMatchObject({ retransmissions: packets.length, timeouts: 0, outcome: "finished" });
      expect(millisecondsOf(withIt)).toBeLessThan(400);
      expect(without.tcp.timeouts).toBe(1);
      expect(millisecondsOf(without)).toBeGreaterThan(1000);
    },
  );
});
