import {
  APPLICATION_DEFAULTS,
  BulkSource,
  OnOffSource,
  PacketSink,
  TcpSink,
  TransferSeries,
} from "@packetloom/applications";
import type { DataRateLike, TimeLike } from "@packetloom/core";
import { CONGESTION_NAMES, MAX_UDP_PAYLOAD, TCP_DEFAULTS } from "@packetloom/internet";
import * as z from "zod";
import { makePeriod } from "../../build/period.js";
import type { ScenarioPath } from "../../problem.js";
import type { CongestionSpec, FlowSpec } from "../../scenario.js";
import type { Checker } from "../../schema/checker.js";
import { byteCount, dataRate, positiveTime, time } from "../../schema/fields.js";
import { port } from "../../schema/flow-schema.js";
import { checkPeriod, distribution } from "../../schema/period.js";
import { flowTcp } from "../../schema/tcp-schema.js";
import type { Catalogue } from "../catalogue.js";
import type { FlowEntry, ModelSet, SpecNamed } from "../entries.js";
import { broadcast, echo, multicast, ping, udp } from "./datagram-flows.js";
import { count, interval, ipFields, senderOptions } from "./flow-parts.js";

type TcpFlow = SpecNamed<FlowSpec, "type", "tcp">;
type OnOffFlow = SpecNamed<FlowSpec, "type", "on-off">;

export function congestion(models: Catalogue): z.ZodType<CongestionSpec> {
  return z.union([z.enum(CONGESTION_NAMES), models.schema<CongestionSpec>("congestionControls", "type")]);
}

const overTcp = {
  ...ipFields,
  port,
  tcp: flowTcp.optional().describe("The scenario's tcp keys, for this flow alone"),
  discardAtStop: z
    .boolean()
    .optional()
    .describe("Sends no new data from stop on; by default the buffer is still sent"),
};

function checkTcp(
  { discardAtStop, stop, congestion }: TcpFlow | OnOffFlow,
  checker: Checker,
  path: ScenarioPath,
): void {
  if (typeof congestion === "object")
    checker.checkModel("congestionControls", congestion.type, congestion, [...path, "congestion"]);
  if (discardAtStop && stop === undefined) checker.report([...path, "discardAtStop"], "needs a stop");
}

const tcp: FlowEntry<TcpFlow> = {
  fields: (models) => ({
    ...overTcp,
    bytes: byteCount(0).default(0).describe("It closes after this many; 0 is no limit"),
    congestion: congestion(models).default(TCP_DEFAULTS.congestion),
    interval: interval.optional().describe("Opens a new connection after each such time"),
    count: count.describe("How many connections, if there is an interval"),
  }),
  check: (flow, checker, path) => {
    checkTcp(flow, checker, path);
    if (flow.interval === undefined && flow.count !== undefined)
      checker.report([...path, "count"], "needs an interval between the connections");
    if (flow.interval !== undefined && flow.bytes === 0)
      checker.report([...path, "bytes"], "must be above 0 for a series of connections");
  },
  listen: ({ port }, node, site) => new TcpSink(node, { ...site.tcpOptions(), port }),
  create: (flow, site) => {
    const { port, bytes, interval, count, discardAtStop } = flow;
    const node = site.network.node(flow.from);
    const options = { ...senderOptions(flow, site), ...site.tcpOptions(), port, bytes, discardAtStop };
    const sender =
      interval === undefined
        ? new BulkSource(node, options)
        : new TransferSeries(node, { ...options, interval: interval as TimeLike, count });
    return { sender, receivers: site.receivers };
  },
};

const ON_OFF = APPLICATION_DEFAULTS.onOff;

const onOff: FlowEntry<OnOffFlow> = {
  fields: (models) => ({
    ...overTcp,
    protocol: z.enum(["udp", "tcp"]).default(ON_OFF.protocol),
    congestion: congestion(models).optional(),
    rate: dataRate.describe("The rate of payload while on"),
    size: byteCount(1, MAX_UDP_PAYLOAD).default(ON_OFF.size).describe("Bytes of payload in each packet"),
    onTime: z.union([positiveTime, distribution]).default(ON_OFF.period).describe("How long it stays on"),
    offTime: z
      .union([time, distribution])
      .default(ON_OFF.period)
      .describe("How long it stays off; it begins off"),
    bytes: byteCount(1).optional().describe("It ends after this much payload; by default no limit"),
  }),
  check: (flow, checker, path) => {
    checkTcp(flow, checker, path);
    for (const key of ["onTime", "offTime"] as const) checkPeriod(checker, flow[key], [...path, key]);
    for (const key of ["congestion", "tcp", "discardAtStop"] as const)
      if (flow.protocol === "udp" && flow[key])
        checker.report([...path, key], "is for TCP; write protocol: tcp");
  },
  listen: ({ port, protocol }, node, site) =>
    protocol === "tcp" ? new TcpSink(node, { ...site.tcpOptions(), port }) : new PacketSink(node, { port }),
  create: (flow, site) => {
    const { port, protocol, size, bytes, discardAtStop } = flow;
    const pattern = {
      onTime: makePeriod(flow.onTime),
      offTime: makePeriod(flow.offTime),
      rate: flow.rate as DataRateLike,
      size,
      bytes,
    };
    const options = {
      ...senderOptions(flow, site),
      ...site.tcpOptions(),
      ...pattern,
      port,
      protocol,
      discardAtStop,
    };
    return { sender: new OnOffSource(site.network.node(flow.from), options), receivers: site.receivers };
  },
};

export const FLOWS: ModelSet["flows"] = { udp, echo, tcp, ping, broadcast, multicast, "on-off": onOff };
