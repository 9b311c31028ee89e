import { parseDataRate, parseTime } from "@packetloom/core";
import { DeliveryTrace } from "@packetloom/network";
import { resolveScenario } from "../../resolve.js";
import type { Scenario } from "../../scenario.js";
import { filesIn } from "../files-in.js";

/** What one direction of a {@link linkScenario} is like. The values are written as in a scenario file. */
export interface LinkShape {
  /** By default 1 Gbit/s, with a queue that TCP does not fill. */
  readonly rate?: string | undefined;
  /** The path of a Mahimahi trace, in place of a rate. */
  readonly trace?: string | undefined;
  /** One way. Default 0. */
  readonly delay?: string | undefined;
  /** Such as `"1%"` or 0.01. */
  readonly loss?: string | number | undefined;
  /** Up to this much is added to each packet's delay. */
  readonly jitter?: string | undefined;
  /** The share of the packets that is delivered twice. */
  readonly duplicate?: string | number | undefined;
  /** By default it holds one round trip, of at least 10 ms, and at least 100 packets. */
  readonly queue?: string | undefined;
  /** Such as `"fq-codel"`. The queue is then the disc's, of at least 1,000 packets, and the device holds one. */
  readonly qdisc?: string | undefined;
}

/** A link's shape in both directions, and what differs in either. */
export interface LinkScenarioOptions extends LinkShape {
  /** From the client to the server. */
  readonly up?: LinkShape | undefined;
  /** From the server to the client. */
  readonly down?: LinkShape | undefined;
}

const UNLIMITED = { rate: "1Gbps", packets: 10_000 } as const;
const SHORTEST_ROUND_TRIP = 10e6;
const PACKET_BITS = 8 * 1500;
const readFile = filesIn(".");

function defined(shape: object): LinkShape {
  return Object.fromEntries(Object.entries(shape).filter(([, value]) => value !== undefined));
}

function withDefaults(both: LinkShape, own: LinkShape = {}): LinkShape {
  const isPacedAlone = (own.rate ?? own.trace) !== undefined;
  return {
    delay: "0s",
    ...defined({ ...both, ...(isPacedAlone && { rate: undefined, trace: undefined }) }),
    ...defined(own),
  };
}

function scenarioOf([up, down]: readonly object[]): Scenario {
  const isPlain = JSON.stringify(up) === JSON.stringify(down);
  const link = { between: ["client", "server"], ...(isPlain ? up : { from: { client: up, server: down } }) };
  const data = {
    stop: "1h",
    ip: "dual",
    realtime: true,
    nodes: link.between,
    links: [link],
    monitor: { icmp: true },
  };
  return resolveScenario(data, [], readFile);
}

function paced(shape: LinkShape): LinkShape {
  return (shape.rate ?? shape.trace) === undefined ? { ...shape, rate: UNLIMITED.rate } : shape;
}

function packetsInRoundTrip({ rate, trace }: LinkShape, roundTrip: number): number {
  if ((rate ?? trace) === undefined) return UNLIMITED.packets;
  const bits =
    trace === undefined
      ? parseDataRate(rate as string)
      : DeliveryTrace.parse(readFile(trace, DeliveryTrace.MOST_FILE_BYTES) ?? "").meanRate;
  return Math.ceil((bits * Math.max(roundTrip, SHORTEST_ROUND_TRIP)) / 1e9 / PACKET_BITS);
}

/** The scenario of one link between the nodes `client` and `server`, with both IP versions, for a `Testbed`. Throws a `ScenarioError`. */
export function linkScenario({ up, down, ...both }: LinkScenarioOptions = {}): Scenario {
  const shapes = [up, down].map((own) => withDefaults(both, own));
  // This finds the mistakes, so that the queues can be worked out from sound values.
  scenarioOf(shapes.map(paced));
  const roundTrip = shapes.reduce(
    (sum, { delay }) => sum + (Number(delay) === 0 ? 0 : parseTime(delay as string)),
    0,
  );
  return scenarioOf(
    shapes.map((shape) => {
      const { qdisc } = shape;
      const limit = shape.queue ?? `${Math.max(qdisc ? 1000 : 100, packetsInRoundTrip(shape, roundTrip))}p`;
      return {
        ...paced(shape),
        ...(qdisc ? { queue: "1p", qdisc: { type: qdisc, limit } } : { queue: limit }),
      };
    }),
  );
}
