import type { RoutingProtocol } from "@packetloom/internet";
import { Aodv, Dsdv, MANET_DEFAULTS, Olsr } from "@packetloom/manet";
import * as z from "zod";
import type { ScenarioPath } from "../../problem.js";
import type { RoutingSpec } from "../../scenario.js";
import type { Checker } from "../../schema/checker.js";
import { integer, positiveTime, time } from "../../schema/fields.js";
import type { RoutingEntry } from "../entries.js";

const { olsr, aodv, dsdv } = MANET_DEFAULTS;
const linkFeedback = z.boolean().describe("Whether an unanswered frame breaks a link at once");

function checkAlone(routing: RoutingSpec, checker: Checker, path: ScenarioPath): void {
  const { scenario } = checker;
  if (scenario.ip === 6)
    checker.report([...path, "type"], `${routing.type} routes IPv4 only; write ip: 4 or dual`);
  const own = new Set(routing.at ?? scenario.nodes);
  const rival = scenario.routing.findIndex(
    ({ type, at = scenario.nodes }) =>
      Object.hasOwn(MANET_DEFAULTS, type) && at.some((node) => own.has(node)),
  );
  if (rival >= 0 && scenario.routing[rival] !== routing)
    checker.report(
      [...path, "type"],
      `routing[${rival}] already runs on these nodes, and a node can have one such protocol; to compare them, sweep routing[0].type`,
    );
}

/** The keys of these are their classes' options. */
function entryOf(
  Protocol: new (options: never) => RoutingProtocol,
  fields: z.ZodRawShape,
): RoutingEntry<RoutingSpec> {
  const create = ({ type: _type, at: _at, ...options }: RoutingSpec): RoutingProtocol =>
    new Protocol(options as never);
  return {
    ipVersion: 4,
    fields: () => fields,
    check: (routing, checker, path) => {
      checkAlone(routing, checker, path);
      try {
        create(routing);
      } catch (error) {
        checker.report(path, (error as Error).message);
      }
    },
    create,
  };
}

export const ROUTING_PROTOCOLS: Readonly<Record<keyof typeof MANET_DEFAULTS, RoutingEntry<RoutingSpec>>> = {
  olsr: entryOf(Olsr, {
    helloInterval: positiveTime.default(olsr.helloInterval),
    tcInterval: positiveTime.default(olsr.tcInterval),
    linkFeedback: linkFeedback.default(olsr.linkFeedback),
  }),
  aodv: entryOf(Aodv, {
    helloInterval: time.default(aodv.helloInterval).describe("0s sends none"),
    activeRouteTimeout: positiveTime.default(aodv.activeRouteTimeout),
    linkFeedback: linkFeedback.default(aodv.linkFeedback),
    queue: integer(1).default(aodv.queue).describe("How many packets may wait for routes"),
    queueLifetime: positiveTime.default(aodv.queueLifetime),
  }),
  dsdv: entryOf(Dsdv, {
    updateInterval: positiveTime.default(dsdv.updateInterval),
    settlingTime: time.default(dsdv.settlingTime),
    linkFeedback: linkFeedback.default(dsdv.linkFeedback),
    queue: integer(0)
      .default(dsdv.queue)
      .describe("How many packets may wait for a route, for each destination"),
    queueLifetime: positiveTime.default(dsdv.queueLifetime),
  }),
};
