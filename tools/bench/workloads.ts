import type { CompareMode } from "../ns3/compare.js";

/** A benchmark scenario, and how alike the two simulators' results must be. */
export interface Workload {
  readonly mode: CompareMode;
  make(scale: number): object;
}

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
function udp(scale: number): object {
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
function tcp(scale: number): object {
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

/** `scale` times 1,000 nodes in an 8-ary tree, and one short flow for every four nodes. */
function tree(scale: number): object {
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

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  udp: { mode: "exact", make: udp },
  tcp: { mode: "close", make: tcp },
  tree: { mode: "exact", make: tree },
};
