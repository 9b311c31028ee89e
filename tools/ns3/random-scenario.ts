import { type RandomStream, Simulator } from "packetloom";

class Dice {
  readonly #stream: RandomStream;

  constructor(seed: number) {
    this.#stream = new Simulator({ seed }).randomStream("scenario");
  }

  /** From `min` to `max`, both included. */
  between(min: number, max: number): number {
    return min + Math.floor(this.#stream.next() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.#stream.next() < probability;
  }

  pick<T>(...choices: T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }

  /** Two different numbers below `count`. */
  pair(count: number): [number, number] {
    const first = this.between(0, count - 1);
    return [first, (first + this.between(1, count - 1)) % count];
  }
}

function randomLoss(dice: Dice, at: string): object {
  const stream = dice.between(0, 9);
  const packets = Array.from({ length: dice.between(1, 30) }, () => dice.between(0, 300));
  return dice.pick<object>(
    { at, model: "rate", unit: "packet", rate: dice.pick(0.01, 0.1, 0.5), stream },
    { at, model: "rate", unit: "byte", rate: dice.pick(1e-5, 2e-4), stream },
    { at, model: "rate", unit: "bit", rate: dice.pick(1e-6, 2e-5), stream },
    {
      at,
      model: "burst",
      rate: dice.pick(0.01, 0.1),
      minSize: dice.between(0, 2),
      maxSize: dice.between(2, 6),
      stream,
    },
    { at, model: "list", packets },
    { at, model: "receive-list", packets },
    { at, model: "binary" },
  );
}

function randomLink(dice: Dice, between: string[], isLossy: boolean, overflows: boolean): object {
  return {
    between,
    // The last two rates put the ends of frames on half nanoseconds.
    rate: dice.pick("1Mbps", "2Mbps", "3Mbps", "5Mbps", "10Mbps", "10Mbps", "100Mbps", "1024kbps", "128Mbps"),
    delay: dice.pick("0ms", "1ms", "1ms", "2ms", "5ms", "10ms", "500us"),
    queue: overflows ? dice.pick("1p", "2p", "5p", "20p", "100p", "1250B", "5000B") : "100000p",
    loss: between.filter(() => isLossy && dice.chance(0.2)).map((at) => randomLoss(dice, at)),
  };
}

function randomFlow(
  dice: Dice,
  nodes: readonly string[],
  targets: readonly string[],
  overhead: number,
): object {
  const to = dice.pick(...targets);
  const from = dice.pick(...nodes.filter((node) => node !== to));
  const start = dice.pick(0, 0, 1, 10, 100);
  return {
    type: "udp",
    from,
    to,
    // Round frames at round rates take round times, so that events coincide.
    size: dice.pick(125, 250, 500, 625, 1000, 1250, dice.between(100, 1500)) - overhead,
    interval: dice.pick("500us", "1ms", "1ms", "2ms", "4ms", "5ms", "10ms", "600ms"),
    start: `${start}ms`,
    stop: `${start + dice.pick(200, 500, 1000, 2000)}ms`,
    ...(dice.chance(0.25) && { count: dice.between(1, 300) }),
  };
}

/** What a random scenario may have besides a tree. */
export interface RandomScenarioOptions {
  /** Adds links that close cycles, so that routes must break ties as ns-3 does. */
  readonly cycles?: boolean | undefined;
  /** Not with `cycles`. */
  readonly ipv6?: boolean | undefined;
}

/** A small UDP scenario on a tree, which both simulators can run. One seed always gives the same. */
export function randomScenario(
  seed: number,
  { cycles = false, ipv6 = false }: RandomScenarioOptions = {},
): object {
  const dice = new Dice(seed);
  const ip = ipv6 ? 6 : 4;
  const nodes = Array.from({ length: dice.between(2, 12) }, (_, index) => `n${index}`);
  const pairs = nodes.slice(1).map((_, index) => [index + 1, dice.between(0, index)]);
  for (let extra = cycles ? dice.between(1, nodes.length) : 0; extra > 0; extra--)
    pairs.push(dice.pair(nodes.length));
  // In IPv6, ns-3 forwards a packet to itself if it comes by another interface than its address's. So there, flows end at leaves.
  const targets = nodes.filter((_, id) => !ipv6 || pairs.filter((pair) => pair.includes(id)).length === 1);
  // ns-3 notices an error model's drops only after maxPerHopDelay, so only runs without one may stop early.
  const stopsEarly = dice.chance(0.25);
  // It also counts queue drops of packets sent before the monitor started, so there queues must not overflow.
  const startsLate = dice.chance(0.15);
  const monitor = {
    startTime: startsLate ? dice.pick("10ms", "100ms") : "0s",
    maxPerHopDelay: "400s",
    delayBinWidth: dice.pick("1ms", "100us", "5ms"),
    jitterBinWidth: dice.pick("1ms", "100us", "10us"),
  };
  return {
    stop: stopsEarly ? dice.pick("150ms", "200ms", "501ms") : "900s",
    seed: dice.between(1, 1000),
    run: dice.between(1, 5),
    rng: "mrg32k3a",
    ip,
    monitor,
    nodes,
    links: pairs.map((pair) => {
      const ends = (dice.chance(0.5) ? pair : pair.toReversed()).map((index) => `n${index}`);
      return randomLink(dice, ends, !stopsEarly, !startsLate);
    }),
    flows: Array.from({ length: dice.between(1, 8) }, () =>
      randomFlow(dice, nodes, targets, ip === 4 ? 30 : 50),
    ),
  };
}
