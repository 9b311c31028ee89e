import {
  APPLICATION_DEFAULTS,
  ConstantRateSource,
  PacketSink,
  Ping,
  UdpEchoClient,
  UdpEchoServer,
} from "@packetloom/applications";
import type { DataRateLike, TimeLike } from "@packetloom/core";
import { type IpAddress, Ipv4Address, Ipv6Address, toIpAddress } from "@packetloom/internet";
import * as z from "zod";
import { makePeriod } from "../../build/period.js";
import { quote, type ScenarioPath } from "../../problem.js";
import type { FlowSpec } from "../../scenario.js";
import type { Checker } from "../../schema/checker.js";
import { dataRate, names } from "../../schema/fields.js";
import { port } from "../../schema/flow-schema.js";
import { checkPeriod, distribution } from "../../schema/period.js";
import { ipVersionOf } from "../../traffic.js";
import type { FlowEntry, SpecNamed } from "../entries.js";
import { count, interval, ipFields, senderOptions, size } from "./flow-parts.js";

type GroupFlow = SpecNamed<FlowSpec, "type", "multicast">;
type DatagramFlow = SpecNamed<FlowSpec, "type", "udp"> | GroupFlow;

const MULTICAST_GROUPS = { 4: "239.0.0.1", 6: "ff02::100" } as const;

const datagramFields = {
  ...ipFields,
  port,
  size: size.default(1000),
  interval: z
    .union([interval, distribution])
    .optional()
    .describe("The time from one packet to the next, or its distribution"),
  rate: dataRate.optional().describe("The rate of payload, in place of interval"),
  intervalDistribution: distribution.optional().describe("How a resolved scenario holds a random interval"),
  count,
};

function checkSpacing(flow: DatagramFlow, checker: Checker, path: ScenarioPath): void {
  checkPeriod(checker, flow.intervalDistribution, [...path, "interval"]);
}

function datagrams(
  Sender: typeof ConstantRateSource | typeof UdpEchoClient,
  Receiver: typeof PacketSink | typeof UdpEchoServer,
): FlowEntry<DatagramFlow> {
  return {
    hasSpacing: true,
    fields: () => datagramFields,
    check: checkSpacing,
    listen: ({ port }, node) => new Receiver(node, { port }),
    create: (flow, site) => {
      const { size, count, port } = flow;
      const spacing = flow.rate
        ? { rate: flow.rate as DataRateLike }
        : { interval: makePeriod(flow.intervalDistribution ?? flow.interval) };
      const sender = new Sender(site.network.node(flow.from), {
        ...senderOptions(flow, site),
        ...spacing,
        size,
        count,
        port,
      });
      return { sender, receivers: site.receivers };
    },
  };
}

export const udp: FlowEntry<DatagramFlow> = datagrams(ConstantRateSource, PacketSink);
export const echo: FlowEntry<DatagramFlow> = datagrams(UdpEchoClient, UdpEchoServer);

/** @param problemWith What is wrong with a `group`, if anything. */
function toGroup(
  groupOf: (flow: GroupFlow, version: 4 | 6) => IpAddress,
  problemWith: (group: string, version: 4 | 6) => string | undefined,
): FlowEntry<GroupFlow> {
  return {
    ...udp,
    groupOf,
    fields: () => ({
      ...datagramFields,
      to: names.describe("The nodes that listen, all on one link with the sender"),
      group: z.string().optional().describe("The multicast address"),
    }),
    check: (flow, checker, path) => {
      checkSpacing(flow, checker, path);
      if (checker.layout.sharedLink(flow.from, flow.to) === undefined)
        checker.report(
          [...path, "to"],
          `must list other nodes that are all on one link with ${quote(flow.from)}`,
        );
      const problem =
        flow.group !== undefined && problemWith(flow.group, ipVersionOf(flow, checker.scenario));
      if (problem) checker.report([...path, "group"], problem);
    },
  };
}

function isGroupOf(version: 4 | 6, text: string): boolean {
  try {
    const address = toIpAddress(text);
    return address.isMulticast && address.version === version;
  } catch {
    return false;
  }
}

function multicastGroup({ group }: GroupFlow, version: 4 | 6): IpAddress {
  return toIpAddress(group ?? MULTICAST_GROUPS[version]);
}

export const broadcast: FlowEntry<GroupFlow> = toGroup(
  (_, version) => (version === 4 ? Ipv4Address.BROADCAST : Ipv6Address.ALL_NODES),
  () => "a broadcast has no group; write type: multicast",
);

export const multicast: FlowEntry<GroupFlow> = {
  ...toGroup(multicastGroup, (group, version) =>
    isGroupOf(version, group)
      ? undefined
      : `must be an IPv${version} multicast address, such as ${MULTICAST_GROUPS[version]}`,
  ),
  listen: (flow, node, { version }) =>
    new PacketSink(node, { port: flow.port, group: multicastGroup(flow, version) }),
};

export const ping: FlowEntry<SpecNamed<FlowSpec, "type", "ping">> = {
  fields: () => ({
    ...ipFields,
    size: size.default(APPLICATION_DEFAULTS.ping.size),
    interval: interval.default(APPLICATION_DEFAULTS.ping.interval),
    count,
  }),
  create: (flow, site) => {
    const options = {
      ...senderOptions(flow, site),
      size: flow.size,
      count: flow.count,
      interval: flow.interval as TimeLike,
    };
    return { sender: new Ping(site.network.node(flow.from), options), receivers: [] };
  },
};
