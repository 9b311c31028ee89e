import { parseTime } from "@packetloom/core";
import {
  DeliveryTrace,
  type LinkChange,
  type LinkConditions,
  type LinkDirection,
  PointToPointHelper,
  type PointToPointOptions,
  VariableLinkHelper,
} from "@packetloom/network";
import * as z from "zod";
import { makePeriod } from "../../build/period.js";
import { quote, ScenarioError, type ScenarioPath } from "../../problem.js";
import type { PeriodSpec, QueueDiscSpec, WireSpec } from "../../scenario.js";
import type { Checker } from "../../schema/checker.js";
import { dataRate, mapping, queueSize, time } from "../../schema/fields.js";
import { linkProperties, lossRate, optionalQueueDisc, variationFields } from "../../schema/link-schema.js";
import { checkPeriod } from "../../schema/period.js";
import type { LinkEntry } from "../entries.js";

interface ConditionsSpec {
  rate?: string | undefined;
  delay?: string | undefined;
  jitter?: PeriodSpec | undefined;
}

interface DirectionSpec extends ConditionsSpec {
  trace?: string | undefined;
  changes?: (ConditionsSpec & { time: string })[] | undefined;
  qdisc?: QueueDiscSpec | undefined;
  /** Only until the link is resolved, when it becomes one of the link's error models. */
  loss?: number | undefined;
}

type Spec = Omit<WireSpec, "rate" | "delay" | "loss"> &
  Omit<DirectionSpec, "loss"> & { loss: WireSpec["loss"] | number; from?: Record<string, DirectionSpec> };

const VARIATIONS = [...Object.keys(variationFields), "trace", "from"];

/** A resolved scenario only names its traces, which may be far larger than a result should be. */
const TRACES = new WeakMap<object, DeliveryTrace>();

/** The keys that hold for the direction that leaves `node`, where they differ from the link's. */
export function ownKeysOf(link: object, node: string): DirectionSpec | undefined {
  const { from } = link as Spec;
  return from && Object.hasOwn(from, node) ? from[node] : undefined;
}

function checkDirection(checker: Checker, spec: Omit<DirectionSpec, "loss">, path: ScenarioPath): void {
  checkPeriod(checker, spec.jitter, [...path, "jitter"]);
  for (const [at, change] of spec.changes?.entries() ?? []) {
    const before = spec.changes?.[at - 1]?.time;
    checkPeriod(checker, change.jitter, [...path, "changes", at, "jitter"]);
    if (Object.keys(change).length === 1)
      checker.report([...path, "changes", at], "changes nothing; give it a rate or a delay, for instance");
    if (before !== undefined && parseTime(change.time) < parseTime(before))
      checker.report(
        [...path, "changes", at, "time"],
        `${change.time} comes after ${before}; list the changes in order`,
      );
  }
  if (spec.trace === undefined) return;
  if (spec.rate !== undefined)
    checker.report([...path, "trace"], "stands in place of rate; give only one of the two");
  try {
    const trace = checker.parseFile(spec.trace, DeliveryTrace.MOST_FILE_BYTES, DeliveryTrace.parse);
    if (trace) TRACES.set(spec, trace);
  } catch (error) {
    checker.report([...path, "trace"], (error as Error).message);
  }
}

function check(link: Spec, checker: Checker, path: ScenarioPath): void {
  checkDirection(checker, link, path);
  for (const [name, own] of Object.entries(link.from ?? {})) {
    const place = [...path, "from", name];
    if (checker.checkNode(name, place) && !link.between.includes(name))
      checker.report(place, `${quote(name)} is not on this link`);
    checkDirection(checker, own, place);
    if (own.qdisc) checker.checkModel("queueDiscs", own.qdisc.type, own.qdisc, [...place, "qdisc"]);
  }
  const require = (key: "rate" | "delay", instead: "trace" | "delay"): void => {
    if ((link[key] ?? link[instead]) !== undefined) return;
    const lacking = link.between.filter(
      (name) => !(ownKeysOf(link, name)?.[key] ?? ownKeysOf(link, name)?.[instead]),
    );
    if (lacking.length === 1 && link.from)
      checker.report([...path, key], `is missing for the direction that leaves ${quote(lacking[0])}`);
    else if (lacking.length > 0) checker.report([...path, key], "is missing");
  };
  require("rate", "trace");
  require("delay", "delay");
}

function complete(link: Spec): void {
  link.mtu ??= 1500;
  const { between, loss, from } = link;
  if (!from || Object.values(from).every((own) => own.loss === undefined)) return;
  const models = between.flatMap((sender, end) => {
    const rate = ownKeysOf(link, sender)?.loss ?? loss;
    const at = between[1 - end] as string;
    return typeof rate === "number" ? { at, model: "rate" as const, rate, unit: "packet" as const } : [];
  });
  link.loss = [...(typeof loss === "number" ? [] : loss), ...models];
  for (const own of Object.values(from)) delete own.loss;
}

function conditionsOf<Keys extends ConditionsSpec>(spec: Keys): LinkConditions {
  return {
    ...spec,
    jitter: spec.jitter === undefined ? undefined : makePeriod(spec.jitter),
  } as LinkConditions;
}

function directionOf(spec: Omit<DirectionSpec, "loss">): LinkDirection {
  const { rate, delay, jitter, holdBack, duplicate, keepOrder, queue } = conditionsOf(spec) as LinkDirection;
  const trace = TRACES.get(spec);
  if (spec.trace !== undefined && trace === undefined) {
    const message = `the trace ${spec.trace} has not been read; load the scenario with openScenario, or pass filesIn(folder) along with it`;
    throw new ScenarioError([{ path: ["links"], message }]);
  }
  const changes = spec.changes?.map(conditionsOf) as LinkChange[] | undefined;
  return { rate, delay, jitter, holdBack, duplicate, keepOrder, queue, trace, changes };
}

const optionalKeys = {
  rate: dataRate.optional().describe("Such as 10Mbps"),
  delay: time.optional().describe("The one-way delay, such as 2ms"),
  trace: z.string().min(1).optional().describe("A Mahimahi trace, in place of rate"),
  ...variationFields,
};

export const POINT_TO_POINT: LinkEntry<Spec> = {
  isPointToPoint: true,
  fields: (models) => {
    const qdisc = optionalQueueDisc(models);
    const direction = mapping({
      ...optionalKeys,
      queue: queueSize.optional(),
      qdisc,
      loss: lossRate.optional(),
    });
    const from = z
      .record(z.string(), direction)
      .optional()
      .describe("Other values for the direction that leaves a node");
    return { ...linkProperties, qdisc, ...optionalKeys, from };
  },
  complete,
  check,
  create: (link, { nodes }) => {
    const { rate, delay, mtu, queue } = link;
    if (!VARIATIONS.some((key) => key in link))
      return new PointToPointHelper({ rate, delay, mtu, queue } as PointToPointOptions).install(nodes);
    const from = Object.fromEntries(
      Object.entries(link.from ?? {}).map(([name, own]) => [name, directionOf(own)]),
    );
    return new VariableLinkHelper({ ...directionOf(link), mtu, from }).install(nodes);
  },
};
