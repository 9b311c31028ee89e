/** Makes a benchmark scenario, `scale` times its usual size. */
export type Workload = (scale: number) => object;

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function dumbbell(pairs: number, rate: string, bottleneck: object): object {
  const nodes = ["left", "right", ...times(pairs, (i) => [`s${i}`, `d${i}`]).flat()];
  const access = times(pairs, (i) => [
    { between: [`s${i}`, "left"], rate, delay: `${500 + 37 * i}us` },
    { between: ["right", `d${i}`], rate, delay: "500us" },
  ]);
  return {
    rng: "mrg32k3a",
    nodes,
    links: [{ between: ["left", "right"], rate: "1Gbps", ...bottleneck }, ...access.flat()],
  };
}

/** 64 constant-rate flows over a lossy, overloaded bottleneck, for `scale` times 10 s. */
export function udp(scale: number): object {
  const seconds = Math.round(10 * scale);
  const loss = [{ at: "right", model: "rate", unit: "packet", rate: 0.001, stream: 1 }];
  const flows = times(64, (i) => ({
    type: "udp",
    from: `s${i}`,
    to: `d${i}`,
    size: 512,
    interval: `${240 + i}us`,
    start: `${1000 + i}ms`,
    stop: `${1 + seconds}s`,
  }));
  return {
    stop: `${13 + seconds}s`,
    ...dumbbell(64, "100Mbps", { delay: "10ms", queue: "500p", loss }),
    flows,
  };
}

/** 32 CUBIC flows over a 1 Gbit/s bottleneck, for `scale` times 10 s. */
export function tcp(scale: number): object {
  const flows = times(32, (i) => ({
    type: "tcp",
    from: `s${i}`,
    to: `d${i}`,
    congestion: "cubic",
    start: `${10 * i}ms`,
  }));
  return {
    stop: `${Math.round(10_000 * scale)}ms`,
    ...dumbbell(32, "1Gbps", { delay: "5ms", queue: "1000p" }),
    flows,
  };
}

/** One flow with `scale` segments in flight over 10 Gbit/s. One in 1,000 is lost, and its control does not give way. */
export function wideWindow(scale: number): object {
  const loss = [{ at: "b", model: "rate", unit: "packet", rate: 0.001 }];
  return {
    stop: "3s",
    tcp: { initialWindow: scale, buffer: 3 * 1448 * scale, growingBuffers: false },
    nodes: ["a", "b"],
    links: [{ between: ["a", "b"], rate: "10Gbps", delay: `${600 * scale}ns`, queue: `${3 * scale}p`, loss }],
    flows: [{ type: "tcp", from: "a", to: "b", congestion: { type: "scalable", increase: 0, decrease: 0 } }],
  };
}

/** The same workload with TCP's Linux profile. */
export function withLinuxProfile(workload: Workload): Workload {
  return (scale) => {
    const scenario: { tcp?: object } = workload(scale);
    return { ...scenario, tcp: { ...scenario.tcp, profile: "linux" } };
  };
}

/** `scale` times 1,000 nodes in an 8-ary tree, and one short flow for every four nodes. */
export function tree(scale: number): { readonly flows: readonly object[]; readonly [key: string]: unknown } {
  const size = Math.round(1000 * scale);
  const links = times(size - 1, (parentSlot) => ({
    between: [`n${Math.floor(parentSlot / 8)}`, `n${parentSlot + 1}`],
    rate: "10Gbps",
    delay: `${100 + ((parentSlot + 1) % 89)}us`,
    queue: "1000p",
  }));
  const flows = times(Math.floor(size / 4), (i) => ({
    type: "udp",
    from: `n${size - 1 - i}`,
    to: `n${(i * 7919) % Math.floor(size / 2)}`,
    size: 512,
    interval: "10ms",
    count: 100,
    start: `${1000 + 13 * i}us`,
  }));
  return { stop: "14s", nodes: times(size, (i) => `n${i}`), links, flows };
}

/** The same tree with `scale` times 1,000,000 nodes, and its first 1,000 flows. */
export function millionNodes(scale: number): object {
  const scenario = tree(1000 * scale);
  return { ...scenario, flows: scenario.flows.slice(0, 1000) };
}

/** 1,024 hosts on a k = 16 fat-tree with ECMP. Each sends `scale` times 500 kB by TCP to a host in another pod. */
export function fatTree(scale: number): object {
  const flows = times(1024, (i) => ({
    type: "tcp",
    from: `h${i}`,
    to: `h${(i + 64 * (1 + ((i % 64) % 15))) % 1024}`,
    bytes: Math.round(5e5 * scale),
    start: `${i}us`,
  }));
  return {
    stop: "10s",
    ecmp: true,
    topology: { type: "fat-tree", k: 16, link: { rate: "1Gbps", delay: "10us", queue: "200p" } },
    flows,
  };
}

/** `scale` times 100,000 TCP connections of 10 kB, across a dumbbell. */
export function churn(scale: number): object {
  const count = Math.round(2000 * scale);
  const flows = times(50, (i) => ({
    type: "tcp",
    from: `s${i}`,
    to: `d${i}`,
    bytes: 10_000,
    count,
    interval: "10ms",
    start: `${200 * i}us`,
  }));
  return {
    stop: `${count / 100 + 5}s`,
    topology: { type: "dumbbell", pairs: 50, link: { rate: "1Gbps", delay: "1ms" } },
    flows,
  };
}

/** Many classes at each call site: two IP versions, TCP and UDP, LANs, a bridge, a tunnel, queue discs and error models. */
export function mixed(scale: number): object {
  const loss = (at: string, model: object): object => ({ loss: [{ at, ...model }] });
  const wire = (between: string[], more: object = {}): object => ({
    between,
    rate: "1Gbps",
    delay: "200us",
    ...more,
  });
  const lan = { type: "csma", delay: "1us" };
  const links = [
    wire(["left", "right"], {
      rate: "500Mbps",
      delay: "5ms",
      queue: "5p",
      qdisc: { type: "fq-codel" },
    }),
    wire(["switch", "left"], lan),
    ...times(16, (i) =>
      i % 2
        ? wire([`s${i}`, "left"], { qdisc: { type: i % 4 === 1 ? "red" : "fifo" } })
        : wire([`s${i}`, "switch"], lan),
    ),
    ...times(16, (i) =>
      wire(
        [`d${i}`, "right"],
        loss(`d${i}`, i % 2 ? { model: "burst", rate: 1e-4 } : { model: "rate", unit: "byte", rate: 1e-7 }),
      ),
    ),
    { type: "tunnel", between: ["left", "right"], mtu: 1500 },
  ];
  const flows = times(16, (i) => ({
    from: `s${i}`,
    to: `d${i}`,
    ip: i % 4 < 2 ? 4 : 6,
    ...(i < 8
      ? { type: "udp", size: 512, interval: "200us" }
      : { type: "tcp", congestion: ["cubic", "newreno", "bbr"][i % 3] }),
  }));
  const nodes = ["left", "right", "switch", ...times(16, (i) => [`s${i}`, `d${i}`]).flat()];
  return {
    stop: `${10 * scale}s`,
    ip: "dual",
    nodes,
    bridges: ["switch"],
    links,
    routes: [{ at: "left", to: "d0", via: "right" }],
    flows,
  };
}
