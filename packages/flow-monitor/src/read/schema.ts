import * as z from "zod/mini";
import { RESULT_FORMAT_VERSION } from "../format/json.js";
import { excerpt, RESULT_LIMITS, ResultError } from "./result-error.js";

type Schemas = Readonly<Record<"result" | "runExtras" | "flowExtras" | "transferExtras", z.ZodMiniType>>;

function makeSchemas(): Schemas {
  const amount = z.number().check(z.nonnegative());
  const maybe = z.nullable(amount);
  const name = z.nullable(z.string());
  const sum = z.pipe(
    z.string().check(z.regex(/^\d{1,40}$/)),
    z.transform((text) => BigInt(text)),
  );
  const each = <Type>(type: Type, names: string): Record<string, Type> =>
    Object.fromEntries(names.split(" ").map((key) => [key, type]));
  const list = (shape: z.core.$ZodLooseShape): z.ZodMiniType => z.array(z.object(shape));
  const drops = each(z.record(z.string().check(z.regex(/^\d{1,3}$/)), amount), "packetsDropped bytesDropped");
  const percentiles = z.nullable(z.object(each(amount, "p50 p95 p99 p999")));
  const key = z.record(z.string(), z.union([z.string(), z.number()]));
  const flowExtras = {
    flowId: amount,
    ...each(name, "from to"),
    inFlightPackets: maybe,
    duplicatePackets: z.optional(amount),
    losses: list({
      reason: z.string(),
      reasonCode: amount,
      probe: maybe,
      node: name,
      packets: amount,
      bytes: maybe,
    }),
    details: z.optional(
      z.object({
        ...each(percentiles, "delay jitter"),
        ...each(maybe, "usefulBytes completionTime"),
        idleTime: z.optional(amount),
        reorderedPackets: amount,
        lossBursts: list(each(amount, "length count")),
      }),
    ),
    tcp: z.optional(
      z.object({
        ...each(amount, "retransmissions timeouts"),
        outcome: z.string().check(z.regex(/^[a-z-]{1,40}$/)),
        isUnanswered: z.boolean(),
      }),
    ),
    series: z.optional(
      z.object({
        first: amount,
        ...each(z.array(maybe), "throughput delay lostPackets cwnd delayDistribution"),
      }),
    ),
  };
  const transfers = z
    .object({
      start: z.array(amount),
      ...each(z.array(z.string()), "from to"),
      bytes: z.array(amount.check(z.positive())),
      ...each(z.array(maybe), "completionTime idleTime"),
      ...each(z.array(amount), "retransmissions timeouts"),
      outcome: z.array(z.string()),
    })
    .check(
      z.superRefine((columns, { issues }) => {
        const odd = Object.entries<unknown[]>(columns).find(
          ([, { length }]) => length !== columns.start.length,
        );
        // The first row that one of the two lacks is then told as missing.
        const row = odd && Math.min(odd[1].length, columns.start.length);
        if (odd)
          issues.push({
            code: "custom",
            input: columns,
            path: [row === odd[1].length ? odd[0] : "start", row as number],
          });
      }),
    );
  const run = {
    ...each(maybe, "seed run"),
    rng: z.nullable(z.enum(["seedrandom", "mrg32k3a"])),
    time: maybe,
    lag: z.optional(z.catchall(z.object(each(amount, "mean max")), amount)),
    warnings: z.optional(list({ ...each(z.string(), "code message"), count: amount })),
    interval: z.optional(amount.check(z.positive())),
    links: z.optional(
      list({
        node: z.string(),
        device: amount,
        peers: z.array(z.string()),
        first: amount,
        ...each(z.array(amount), "use queue"),
      }),
    ),
    radios: z.optional(
      list({
        node: z.string(),
        ...each(amount, "device transmissions airtime airtimeShare retries failedReceptions"),
      }),
    ),
    hosts: z.optional(
      list({
        node: z.string(),
        ...each(amount, "device framesIn framesOut readQueueDrops"),
        kernelDrops: maybe,
        ...each(amount, "badFrames failedWrites"),
      }),
    ),
    routing: z.optional(z.object(each(amount, "packets bytes malformed"))),
    positions: z.optional(
      list({ node: z.string(), points: z.array(z.tuple([amount, z.number(), z.number(), z.number()])) }),
    ),
    scenario: z.optional(z.looseObject({})),
    workloads: z.optional(
      list({
        name: z.string(),
        port: amount,
        transfers,
        sizeClasses: z.optional(z.array(amount).check(z.maxLength(1000))),
        offeredLoad: z.optional(amount),
        hasBursts: z.optional(z.boolean()),
      }),
    ),
    pings: z.optional(
      list({
        ...each(z.string(), "from to"),
        ...each(amount, "sent received errors"),
        ...each(maybe, "minRtt meanRtt maxRtt"),
      }),
    ),
  };
  const flows = list({
    ...flowExtras,
    ...drops,
    classifier: z.nullable(z.string().check(z.regex(/^\w+FlowClassifier$/))),
    key,
    dscp: list(each(amount, "value packets")),
    ...each(
      maybe,
      "timeFirstTxPacket timeFirstRxPacket timeLastTxPacket timeLastRxPacket lastDelay maxDelay minDelay",
    ),
    ...each(z.nullable(sum), "delaySum jitterSum"),
    ...each(amount, "txPackets rxPackets"),
    ...each(maybe, "txBytes rxBytes lostPackets timesForwarded"),
    ...each(
      z.nullable(z.object({ binWidth: maybe, bins: list(each(amount, "index count")) })),
      "delayHistogram jitterHistogram packetSizeHistogram flowInterruptionsHistogram",
    ),
  });
  const probes = list({
    index: amount,
    node: name,
    flows: list({ ...each(amount, "flowId packets bytes"), delayFromFirstProbeSum: sum, ...drops }),
  });
  return {
    result: z.object({ ...run, partial: z.boolean(), flows, probes: z.nullable(probes) }),
    runExtras: z.object({ ...run, nodes: z.record(z.string(), name) }),
    flowExtras: z.object({ ...flowExtras, binWidths: z.array(maybe), key: z.optional(key) }),
    transferExtras: z.object({ workload: amount, transfers }),
  };
}

/** Made when first needed, since most programs read no result. */
let schemas: Schemas | undefined;

function isTooDeep(value: unknown, levels: number): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    (levels === 0 || Object.values(value).some((inner) => isTooDeep(inner, levels - 1)))
  );
}

/** Checks parsed JSON against one of our shapes, and turns its sums into `bigint`. */
export function checkShape<Shape>(shape: keyof Schemas, value: unknown): Shape {
  schemas ??= makeSchemas();
  // Only the first problem is told, and all those of a large file could fill the memory.
  const { data, error } = schemas[shape].safeParse(value, { abortEarly: true } as object);
  const issue = error?.issues[0];
  if (issue) {
    const found = issue.path.reduce(
      (part, step) => (part as Record<PropertyKey, unknown> | undefined)?.[step],
      value,
    );
    const path = issue.path
      .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 60)}`))
      .join("");
    const shown = typeof found === "object" && found !== null ? "a list or a mapping" : excerpt(found);
    throw new ResultError(
      `${path.replace(/^\./, "")} ${found === undefined ? "is missing" : `cannot be ${shown}`}`,
    );
  }
  if (isTooDeep((data as { scenario?: unknown }).scenario, RESULT_LIMITS.nesting))
    throw new ResultError(`its scenario is nested more than ${RESULT_LIMITS.nesting} levels deep`);
  return data as Shape;
}

export function checkFormatVersion(version: unknown): void {
  if (version !== RESULT_FORMAT_VERSION)
    throw new ResultError(
      `has format version ${excerpt(version)}, and this Packetloom reads up to ${RESULT_FORMAT_VERSION}; upgrade it`,
    );
}
