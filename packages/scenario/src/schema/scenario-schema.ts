import { checkInteger } from "@packetloom/core";
import { MONITOR_DEFAULTS } from "@packetloom/flow-monitor";
import * as z from "zod";
import { catalogueWith } from "../catalogue/assemble.js";
import type { Catalogue } from "../catalogue/catalogue.js";
import type { RoutingSpec, Scenario } from "../scenario.js";
import { byteCount, integer, mapping, name, positiveBytes, positiveTime, readInto, time } from "./fields.js";
import { flow, type ShapedFlow } from "./flow-schema.js";
import { byNameOr, link, type ShapedLink } from "./link-schema.js";
import { scenarioTcp } from "./tcp-schema.js";
import { type TopologySpec, topology, topologyRecord } from "./topology-schema.js";

const monitor = mapping({
  startTime: time
    .default(MONITOR_DEFAULTS.startTime)
    .describe("Packets sent before this time are not tracked"),
  maxPerHopDelay: positiveTime
    .default(MONITOR_DEFAULTS.maxPerHopDelay)
    .describe("A packet unseen for this long is presumed lost"),
  delayBinWidth: positiveTime.default(MONITOR_DEFAULTS.delayBinWidth),
  jitterBinWidth: positiveTime.default(MONITOR_DEFAULTS.jitterBinWidth),
  packetSizeBinWidth: positiveBytes.default(MONITOR_DEFAULTS.packetSizeBinWidth).describe("In bytes"),
  flowInterruptionsBinWidth: positiveTime.default(MONITOR_DEFAULTS.flowInterruptionsBinWidth),
  flowInterruptionsMinTime: time
    .default(MONITOR_DEFAULTS.flowInterruptionsMinTime)
    .describe("A longer gap between receipts is an interruption"),
  details: z
    .boolean()
    .default(MONITOR_DEFAULTS.details)
    .describe("Percentiles, goodput, completion time, reordering and loss bursts"),
  interval: positiveTime.optional().describe("Records time series of flows and links at this interval"),
  mostIntervals: integer(10, 100_000)
    .optional()
    .describe("Records time series that fit the traffic, in at most so many intervals"),
  icmp: z.boolean().default(MONITOR_DEFAULTS.icmp).describe("Whether ICMP messages form flows"),
  groups: z
    .boolean()
    .default(MONITOR_DEFAULTS.groups)
    .describe("Whether broadcasts and multicasts form flows, one for each receiver"),
  maxOutsideFlows: integer(1)
    .optional()
    .describe("How many flows of real hosts are kept apart; by default 10,000"),
});

const addresses = z.union([z.string(), z.array(z.string())]).optional();

const host = mapping({
  node: name,
  via: z.enum(["tap", "emu", "planetlab"]),
  device: z
    .string()
    .regex(/^\w[\w.-]{0,14}$/, "must be up to 15 letters, digits, dots, dashes and underscores")
    .optional()
    .describe("The host's interface"),
  address: addresses.describe("The node's address, such as 10.200.1.1/24"),
  hostAddress: addresses.describe("The address of the kernel's end of a TAP"),
  gateway: z.string().optional().describe("The real router to which all unknown destinations go"),
  mac: z.string().optional().describe("The node's MAC address"),
  mtu: byteCount(68, 65521).optional(),
  pi: z.boolean().optional().describe("Whether the TAP's frames carry packet information"),
  rxQueueSize: integer(1, 1_000_000).default(1000).describe("How many frames may wait to be received"),
  vsysFolder: z.string().optional(),
});

/** A scenario as its shape alone makes it, before the checks that look at several parts. */
export type ShapedScenario = Omit<Scenario, "flows" | "links" | "nodes"> & {
  nodes?: string[] | undefined;
  topology?: TopologySpec | undefined;
  links: ShapedLink[];
  $schema?: string | undefined;
  flows: ShapedFlow[];
};

function routing(models: Catalogue): z.ZodType<RoutingSpec> {
  return models.names("routingProtocols").length > 0
    ? byNameOr(
        models.schema("routingProtocols", "type", {
          at: z.array(name).optional().describe("By default every node runs it"),
        }),
      )
    : z.never("needs a plug-in that has routing protocols, or the wireless packages");
}

const MOST_COUNTED_NODES = 1_000_000;

function namesUpTo(count: unknown): unknown {
  if (typeof count !== "number") return count;
  return Array.from(
    { length: checkInteger("the number of nodes", count, 1, MOST_COUNTED_NODES) },
    (_, at) => `n${at}`,
  );
}

/** The keys of topology files take some milliseconds to set up, so a scenario that has none can do without. */
export const scenarioSchema = (models: Catalogue, withFiles = true): z.ZodType<ShapedScenario> =>
  mapping({
    $schema: z.string().optional().describe("Where editors find this schema"),
    stop: positiveTime.describe("When the simulation ends"),
    seed: integer(0).default(1).describe("Chooses the random numbers"),
    run: integer(0, 2 ** 51 - 1)
      .default(1)
      .describe("Runs of one seed are independent"),
    rng: z.enum(["seedrandom", "mrg32k3a"]).default("seedrandom").describe("mrg32k3a draws ns-3's numbers"),
    ip: z.literal([4, 6, "dual"]).default(4).describe("The IP version, or dual for both"),
    ecmp: z.boolean().default(false).describe("Spread flows over equal paths"),
    realtime: z
      .union([z.boolean(), mapping({ hardLimit: positiveTime })])
      .default(false)
      .describe("Keep pace with the wall clock"),
    nodes: readInto(namesUpTo, z.array(name))
      .meta({ type: ["array", "integer"] })
      .optional()
      .describe("Names, whose order gives node ids from 0; or how many, named n0, n1 and so on"),
    topology: topology(models, withFiles)
      .optional()
      .describe("Generates nodes and links, after those that are listed"),
    ...((withFiles ? topologyRecord() : {}) as object),
    bridges: z.array(name).default([]).describe("The nodes that switch frames between their links"),
    links: z.array(link(models)).default([]),
    hosts: z.array(host).default([]).describe("Joins nodes to real hosts"),
    routes: z
      .array(mapping({ at: name, to: name, via: name }))
      .default([])
      .describe("Static routes, which come before the shortest paths"),
    routing: z
      .array(routing(models))
      .default([])
      .describe("Routing protocols, which come before all other routes"),
    plugins: z
      .array(z.string())
      .default([])
      .describe("Packages or paths whose models it uses. Their code is run"),
    flows: z.array(flow(models)).default([]),
    tcp: scenarioTcp.describe("How all TCP connections behave"),
    monitor: monitor.prefault({}).describe("The flow monitor's attributes"),
    ...(Object.assign({}, ...models.sections.map(({ fields }) => fields)) as object),
  }).meta({ title: "Packetloom scenario" });

/** The scenario file's JSON Schema, for editors. The package also ships it as `scenario.schema.json`. */
export function scenarioJsonSchema(): object {
  return z.toJSONSchema(scenarioSchema(catalogueWith([])), {
    io: "input",
    target: "draft-7",

    override: ({ jsonSchema }) => {
      // Editors' regular expressions differ on Unicode classes.
      if (jsonSchema.pattern?.includes("\\p{")) delete jsonSchema.pattern;
    },
  });
}
