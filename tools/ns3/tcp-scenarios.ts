function link(a: string, b: string, rate: string, delay: string, more: object = {}): object {
  return { between: [a, b], rate, delay, ...more };
}

function tcp(from: string, to: string, more: object = {}): object {
  return { type: "tcp", from, to, ...more };
}

/** One flow across a fast access link and then a bottleneck. */
function path(
  stop: string,
  [access, rate, delay]: readonly [string, string, string],
  bottleneck: object,
  flow: object = {},
  more: object = {},
): object {
  const links = [
    link("a", "r", access, "100us", { queue: "10000p" }),
    link("r", "b", rate, delay, bottleneck),
  ];
  return { stop, rng: "mrg32k3a", nodes: ["a", "r", "b"], links, flows: [tcp("a", "b", flow)], ...more };
}

/** One flow across three bottlenecks, and another across each. */
function parkingLot(): object {
  const hops = [0, 1, 2];
  const nodes = [0, 1, 2, 3].flatMap((at) => [`r${at}`, `h${at}`]);
  const links = [
    ...[0, 1, 2, 3].map((at) => link(`h${at}`, `r${at}`, "100Mbps", "1ms")),
    ...hops.map((at) => link(`r${at}`, `r${at + 1}`, "10Mbps", "5ms", { queue: "50p" })),
  ];
  const flows = [
    tcp("h0", "h3"),
    ...hops.map((at) => tcp(`h${at}`, `h${at + 1}`, { start: `${100 * (at + 1)}ms` })),
  ];
  return { stop: "30s", rng: "mrg32k3a", nodes, links, flows };
}

const SLOW = ["100Mbps", "10Mbps", "20ms"] as const;
const NEWRENO = { congestion: "newreno" };
const NO_SACK = { tcp: { sack: false } };
const PROMPT_ACKS = { tcp: { delayedAck: "0s" } };
const UNFRIENDLY = { tcp: { renoFriendly: false } };
const lossOf = (rate: number): object => ({
  loss: [{ at: "b", model: "rate", unit: "packet", rate, stream: 1 }],
});
const REGULAR_LOSS = {
  loss: [{ at: "b", model: "receive-list", packets: Array.from({ length: 850 }, (_, at) => 1000 * at + 50) }],
};
const managed = (type: string): object => ({ queue: "1p", qdisc: { type } });

const VARIANTS = {
  "Westwood+": "westwood",
  Hybla: "hybla",
  Veno: "veno",
  Scalable: "scalable",
  YeAH: "yeah",
  HighSpeed: "highspeed",
  "H-TCP": "htcp",
};

/** A full link hides how a control grows and backs off, so each also meets regular losses, for which its paper gives the mean window. */
function variants(): Record<string, object> {
  return Object.fromEntries(
    Object.entries(VARIANTS).flatMap(([name, congestion]) => [
      [`${name}, 10 Mbit/s, 40 ms`, path("60s", SLOW, { queue: "50p" }, { congestion })],
      [
        `${name}, every 1,000th lost`,
        path("100s", ["1Gbps", "100Mbps", "20ms"], REGULAR_LOSS, { congestion }),
      ],
    ]),
  );
}

/** TCP scenarios that stress different mechanisms, for comparison with ns-3. */
export const TCP_SCENARIOS: Readonly<Record<string, object>> = {
  "CUBIC, 10 Mbit/s, 40 ms": path("60s", SLOW, { queue: "50p" }),
  "NewReno, 10 Mbit/s, 40 ms": path("60s", SLOW, { queue: "50p" }, NEWRENO),
  "Vegas, 10 Mbit/s, 40 ms": path("60s", SLOW, { queue: "50p" }, { congestion: "vegas" }),
  "Vegas, `delayedAck: 0s`": path("60s", SLOW, { queue: "50p" }, { congestion: "vegas" }, PROMPT_ACKS),
  "BBR, 10 Mbit/s, 40 ms": path("60s", SLOW, { queue: "200p" }, { congestion: "bbr" }),
  "CUBIC, long delay: 600 ms": path("120s", ["100Mbps", "10Mbps", "300ms"], { queue: "500p" }),
  "NewReno, long delay: 600 ms": path("120s", ["100Mbps", "10Mbps", "300ms"], { queue: "500p" }, NEWRENO),
  "CUBIC, 100 Mbit/s, 100 ms": path("20s", ["1Gbps", "100Mbps", "50ms"], { queue: "1000p" }),
  "CUBIC, fast link: 1 Gbit/s, 2 ms": path("3s", ["10Gbps", "1Gbps", "1ms"], { queue: "300p" }),
  "CUBIC, three bottlenecks": parkingLot(),
  "CUBIC, three bottlenecks, `renoFriendly: false`": { ...parkingLot(), ...UNFRIENDLY },
  "CUBIC, no SACK": path("60s", SLOW, { queue: "50p" }, {}, NO_SACK),
  "NewReno, no SACK": path("60s", SLOW, { queue: "50p" }, NEWRENO, NO_SACK),
  "NewReno, no SACK, 0.5% loss": path("200s", SLOW, lossOf(0.005), NEWRENO, NO_SACK),
  "NewReno, 1% loss": path("200s", SLOW, lossOf(0.01), NEWRENO),
  "CUBIC, 1% loss": path("200s", SLOW, lossOf(0.01)),
  "CUBIC, 1% loss, `renoFriendly: false`": path("200s", SLOW, lossOf(0.01), {}, UNFRIENDLY),
  "CUBIC, CoDel": path("60s", SLOW, managed("codel")),
  "NewReno, CoDel": path("60s", SLOW, managed("codel"), NEWRENO),
  "CUBIC, FQ-CoDel": path("60s", SLOW, managed("fq-codel")),
  "CUBIC, PIE": path("60s", SLOW, managed("pie")),
  "NewReno, PIE": path("60s", SLOW, managed("pie"), NEWRENO),
  "CUBIC, 1 MB transfer": path("20s", SLOW, { queue: "100p" }, { bytes: 1_000_000 }),
  "CUBIC, CSMA": path("20s", ["100Mbps", "10Mbps", "5us"], { type: "csma" }),
  ...variants(),
};
