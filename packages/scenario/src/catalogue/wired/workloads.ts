import {
  IncastWorkload,
  meanTransferSize,
  type PlannedTransfer,
  PoissonWorkload,
  ReplayWorkload,
} from "@packetloom/applications";
import { parseTime, type TimeLike } from "@packetloom/core";
import { TCP_DEFAULTS } from "@packetloom/internet";
import * as z from "zod";
import { quote } from "../../problem.js";
import { likelyMeant } from "../../schema/explain.js";
import { byteCount, integer, names, positiveTime, readInto } from "../../schema/fields.js";
import { flowFields } from "../../schema/flow-schema.js";
import { flowTcp } from "../../schema/tcp-schema.js";
import { checkMembers, membersOf, shortList, statedRateOf } from "../../workloads/members.js";
import { NamedFiles, unread } from "../../workloads/named-files.js";
import { checkSizes, sizes, sizesOf } from "../../workloads/sizes.js";
import type { WorkloadSpec } from "../../workloads/spec.js";
import type { Catalogue } from "../catalogue.js";
import type { SpecNamed, WorkloadEntry } from "../entries.js";
import { ipFields } from "./flow-parts.js";
import { congestion } from "./flows.js";

type EntryOf<Type> = WorkloadEntry<SpecNamed<WorkloadSpec, "type", Type>>;

/** Above this come the ports that senders take as their own. */
export const LAST_WORKLOAD_PORT = 49151;
/** A node with several links can carry more than its first one's rate. Far more than that is a slip. */
const MOST_LOAD = 4;
const MOST_SIZE_CLASSES = 100;

function common(models: Catalogue): z.ZodRawShape {
  return {
    start: flowFields.start,
    stop: flowFields.stop.describe("No transfer starts at or after this time; those that are open go on"),
    ip: flowFields.ip,
    ...ipFields,
    port: integer(1, LAST_WORKLOAD_PORT)
      .optional()
      .describe("Where receivers listen; by default 5000 plus the flow's position"),
    congestion: congestion(models).default(TCP_DEFAULTS.congestion),
    tcp: flowTcp.optional().describe("The scenario's tcp keys, for these transfers alone"),
    sizeClasses: z
      .array(byteCount(1))
      .min(1, "is an empty list; give at least one size")
      .max(MOST_SIZE_CLASSES, `has more than ${MOST_SIZE_CLASSES} sizes`)
      .transform((limits) => [...new Set(limits)].sort((a, b) => a - b))
      .optional()
      .describe("The sizes at which results are split; by default each power of ten from 1kB to 1GB"),
    monitored: z
      .boolean()
      .optional()
      .describe("Whether its packets also form flows; by default they do, unless there would be very many"),
  };
}

function readLoad(value: unknown): unknown {
  const [, digits, sign] = (typeof value === "string" && /^\s*([\d.]+)\s*(%?)\s*$/.exec(value)) || [];
  const load = digits === undefined ? value : Number(`${digits}${sign ? "e-2" : ""}`);
  if (value === undefined || (typeof load === "number" && load > 0 && load <= MOST_LOAD)) return load;
  const advice =
    typeof load === "number" && load > MOST_LOAD && load <= 100 && !sign
      ? `; for a percentage write ${load}%`
      : "";
  throw new RangeError(
    `must be a share of a link's rate, such as 0.5, above 0 and up to ${MOST_LOAD}, not ${quote(value)}${advice}`,
  );
}

/** In bytes; 0 where that is not known, or is endless. */
function roughMeanSize(spec: Parameters<typeof sizesOf>[0]): number {
  try {
    return meanTransferSize(sizesOf(spec) ?? Number.NaN);
  } catch {
    return 0;
  }
}

const workload: EntryOf<"workload"> = {
  fields: (models) => ({
    among: names.describe('The nodes that send and receive: a pattern such as "h*", or a list'),
    load: readInto(readLoad, z.number())
      .meta({ type: ["number", "string"] })
      .describe("The payload that each node offers, as a share of its first link's rate"),
    sizes,
    count: integer(1).optional().describe("How many transfers; by default no limit"),
    ...common(models),
  }),
  check: (spec, checker, path) => {
    const place = [...path, "among"];
    const members = checkMembers(spec.among, checker, place);
    if (members?.length === 1) checker.report(place, "names only one node, and a transfer needs two");
    const { links } = checker.scenario;
    const alone = members?.find((name) =>
      checker.layout.linksOf(name).every((at) => links[at]?.type === "tunnel"),
    );
    if (alone !== undefined)
      checker.report(place, `${quote(alone)} has no link, and so no rate for its load; leave it out`);
    try {
      const drawn = checkSizes(spec, checker, path) && sizesOf(spec);
      if (drawn) meanTransferSize(drawn);
    } catch (error) {
      checker.report([...path, "sizes"], (error as Error).message);
    }
  },
  label: ({ among }) => `workload among ${shortList(among)}`,
  forecast: (spec, scenario, duration) => {
    const mean = roughMeanSize(spec);
    const bytes = (spec.load * statedRateOf(membersOf(spec.among, scenario), scenario) * duration) / 8e9;
    const transfers = mean && Math.min(bytes / mean, spec.count ?? Number.POSITIVE_INFINITY);
    return { transfers, bytes: transfers * mean };
  },
  create: (spec, { nodesOf, options }) =>
    new PoissonWorkload(nodesOf(spec.among), {
      ...options,
      load: spec.load,
      sizes: sizesOf(spec) ?? unread(spec.sizes as string),
      count: spec.count,
    }),
};

const incast: EntryOf<"incast"> = {
  fields: (models) => ({
    from: names,
    to: names.describe("The receiver; with several, each burst goes to a random one"),
    sizes,
    fanIn: integer(1)
      .optional()
      .describe("How many senders, chosen at random for each burst; by default all"),
    interval: positiveTime
      .optional()
      .describe("The time from one burst to the next; by default there is one"),
    count: integer(1).optional().describe("How many bursts, if there is an interval"),
    ...common(models),
  }),
  check: (spec, checker, path) => {
    checkSizes(spec, checker, path);
    if (spec.interval === undefined && (spec.count ?? 1) > 1)
      checker.report([...path, "count"], "needs an interval between the bursts");
    const [senders, receivers] = (["from", "to"] as const).map((key) =>
      checkMembers(spec[key], checker, [...path, key]),
    );
    if (!senders || !receivers) return;
    const sending = new Set(senders);
    const most = senders.length - Number(receivers.some((name) => sending.has(name)));
    if (most === 0) checker.report([...path, "from"], "names no node but the receiver");
    else if ((spec.fanIn ?? 0) > most)
      checker.report(
        [...path, "fanIn"],
        `is more than the ${most} senders that there are besides the receiver`,
      );
  },
  label: ({ to }) => `incast to ${shortList(to)}`,
  forecast: (spec, scenario, duration) => {
    const bursts = spec.interval === undefined ? 1 : Math.ceil(duration / parseTime(spec.interval));
    const transfers =
      Math.min(bursts, spec.count ?? bursts) * (spec.fanIn ?? membersOf(spec.from, scenario).length);
    return { transfers, bytes: transfers * roughMeanSize(spec) };
  },
  create: (spec, { nodesOf, options }) =>
    new IncastWorkload(nodesOf(spec.from), nodesOf(spec.to), {
      ...options,
      sizes: sizesOf(spec) ?? unread(spec.sizes as string),
      fanIn: spec.fanIn,
      interval: spec.interval as TimeLike | undefined,
      count: spec.count,
    }),
};

const REPLAYED = new NamedFiles<PlannedTransfer<string>[]>(ReplayWorkload.MOST_FILE_BYTES);

const replay: EntryOf<"replay"> = {
  fields: (models) => ({
    path: z.string().min(1).describe("A CSV file of start, from, to and bytes"),
    timeUnit: z.enum(["s", "ms", "us", "ns"]).optional().describe("The unit of starts that are bare numbers"),
    ...common(models),
  }),
  check: (spec, checker, path) => {
    const checkNode = (name: string): string | undefined => {
      if (checker.bridges.has(name)) return `${quote(name)} is a bridge, and has no address`;
      if (checker.hasNode(name)) return undefined;
      const { nodes } = checker.scenario;
      const meant = likelyMeant(name, nodes);
      return `unknown node ${quote(name)}; ${meant ? `did you mean ${quote(meant)}?` : `the nodes are ${shortList(nodes)}`}`;
    };
    const parse = (content: Uint8Array, name: string): PlannedTransfer<string>[] =>
      ReplayWorkload.parse(content, { name, timeUnit: spec.timeUnit, checkNode });
    REPLAYED.read(spec, spec.path, parse, checker, [...path, "path"]);
  },
  label: ({ path }) => `replay of ${path}`,
  forecast: (spec, _scenario, duration) => {
    const due = REPLAYED.find(spec)?.filter(({ start }) => start < duration) ?? [];
    return { transfers: due.length, bytes: due.reduce((sum, { bytes }) => sum + bytes, 0) };
  },
  create: (spec, { simulator, options }) =>
    new ReplayWorkload(simulator, { ...options, transfers: REPLAYED.find(spec) ?? unread(spec.path) }),
};

export const WORKLOADS: Readonly<Record<WorkloadSpec["type"], WorkloadEntry<never>>> = {
  workload,
  incast,
  replay,
};
