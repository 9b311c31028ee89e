import type { Node } from "@packetloom/network";
import {
  RATE_CONTROL_NAMES,
  WIFI_DEFAULTS,
  WIFI_STANDARDS,
  WifiChannel,
  WifiNetDevice,
  type WifiNetDeviceOptions,
  WifiOptionError,
  wifiRatesOf,
} from "@packetloom/wifi";
import * as z from "zod";
import { quote, type ScenarioPath } from "../../problem.js";
import type { Checker } from "../../schema/checker.js";
import { byteCount, dataRate, integer, mapping, name, positiveTime, queueSize } from "../../schema/fields.js";
import { linkProperties, optionalQueueDisc } from "../../schema/link-schema.js";
import type { LinkEntry } from "../entries.js";
import { LOSS, POWER, WIDTH } from "./measures.js";
import { makePropagation, propagation } from "./propagation.js";

/** What may differ between the radios of one link. */
const radio = mapping({
  rate: dataRate.optional().describe("A fixed rate, for 802.11a, b and g"),
  mcs: integer(0).optional().describe("A fixed MCS, for 802.11n, ac and ax"),
  rateControl: z.enum(RATE_CONTROL_NAMES).optional().describe(`By default ${WIFI_DEFAULTS.rateControl}`),
  broadcastRate: dataRate.optional().describe("For frames to a group; by default the lowest"),
  txPower: POWER.field.optional(),
  rtsThreshold: byteCount(0).optional().describe("Larger frames are sent after RTS and CTS"),
  queue: queueSize.optional(),
});

const FIELDS = {
  standard: z.enum(WIFI_STANDARDS),
  accessPoint: name
    .optional()
    .describe("One of between, whose stations the others are; by default the network is ad hoc"),
  ...radio.shape,
  channelWidth: WIDTH.field.default(`${WIFI_DEFAULTS.channelWidth}MHz`),
  guardInterval: positiveTime.optional().describe("By default 800ns, or 3200ns for 802.11ax"),
  streams: integer(1, 4).default(WIFI_DEFAULTS.streams).describe("Spatial streams, which multiply the rate"),
  txPower: POWER.field.default(`${WIFI_DEFAULTS.txPower}dBm`),
  sensitivity: POWER.field
    .default(`${WIFI_DEFAULTS.sensitivity}dBm`)
    .describe("The weakest frame that is detected"),
  busyThreshold: POWER.field
    .optional()
    .describe("The summed power at which the medium is busy; by default the sensitivity"),
  noiseFigure: LOSS.field.default(`${WIFI_DEFAULTS.noiseFigure}dB`),
  maxAggregate: byteCount(0, 2 ** 20 - 1)
    .default(WIFI_DEFAULTS.maxAggregate)
    .describe("The longest A-MPDU; 0 sends each frame by itself"),
  mtu: byteCount(68, WIFI_DEFAULTS.mtu)
    .default(WIFI_DEFAULTS.mtu)
    .describe("The largest IP packet, in bytes"),
  queue: queueSize.default(WIFI_DEFAULTS.queue).describe("Each radio's queue for each access class"),
  queueLifetime: positiveTime
    .default(WIFI_DEFAULTS.queueLifetime)
    .describe("A packet that has waited this long is dropped"),
  metric: linkProperties.metric,
  propagation: propagation.prefault({}),
  from: z.record(z.string(), radio).optional().describe("What differs for the radios of these nodes"),
};

type WifiSpec = z.output<z.ZodObject<typeof FIELDS>> & { readonly between: readonly string[] };

function optionsOf(link: WifiSpec, node: string | undefined): WifiNetDeviceOptions {
  const own = node !== undefined && link.from && Object.hasOwn(link.from, node) ? link.from[node] : undefined;
  const { standard, accessPoint, guardInterval, streams, maxAggregate, mtu, queueLifetime } = link;
  const { broadcastRate, txPower, rtsThreshold, queue } = { ...link, ...own };
  const { rate, mcs, rateControl } =
    own && (own.rate ?? own.mcs ?? own.rateControl) !== undefined ? own : link;
  return {
    ...{
      standard,
      rate,
      mcs,
      rateControl,
      broadcastRate,
      guardInterval,
      streams,
      rtsThreshold,
      maxAggregate,
      mtu,
      queue,
      queueLifetime,
    },
    role: accessPoint === undefined ? "ad-hoc" : node === accessPoint ? "access-point" : "station",
    channelWidth: WIDTH.read(link.channelWidth),
    txPower: POWER.readIfGiven(txPower),
    sensitivity: POWER.read(link.sensitivity),
    busyThreshold: POWER.readIfGiven(link.busyThreshold),
    noiseFigure: LOSS.read(link.noiseFigure),
  } as WifiNetDeviceOptions;
}

/** Returns whether the options of a node's radio, or those that all share, fit together. */
function checkOptions(
  link: WifiSpec,
  node: string | undefined,
  checker: Checker,
  path: ScenarioPath,
): boolean {
  try {
    wifiRatesOf(optionsOf(link, node));
    return true;
  } catch (error) {
    checker.report(
      error instanceof WifiOptionError ? [...path, error.option] : path,
      (error as Error).message,
    );
    return false;
  }
}

function check(link: WifiSpec, checker: Checker, path: ScenarioPath): void {
  const members = new Set(link.between);
  const checkMember = (node: string, ...place: ScenarioPath): void => {
    if (checker.checkNode(node, [...path, ...place]) && !members.has(node))
      checker.report([...path, ...place], `${quote(node)} is not on this link`);
  };
  const isSound = checkOptions(link, undefined, checker, path);
  for (const node of Object.keys(link.from ?? {})) {
    checkMember(node, "from", node);
    if (isSound) checkOptions(link, node, checker, [...path, "from", node]);
  }
  if (link.accessPoint !== undefined) checkMember(link.accessPoint, "accessPoint");
  for (const [at, { between }] of (link.propagation.pairs ?? []).entries())
    for (const [end, node] of between.entries())
      checkMember(node, "propagation", "pairs", at, "between", end);
  for (const [at, node] of link.between.entries())
    if (checker.bridges.has(node) && node !== link.accessPoint)
      checker.report(
        [...path, "between", at],
        `${quote(node)} is a bridge, and so must be this link's accessPoint`,
      );
}

export const wifi: LinkEntry<WifiSpec> = {
  fields: (models) => ({ ...FIELDS, qdisc: optionalQueueDisc(models) }),
  complete: (link) => {
    if ((link.rate ?? link.mcs) === undefined) link.rateControl ??= WIFI_DEFAULTS.rateControl;
  },
  check,
  create: (link, { nodes, network }) => {
    const channel = new WifiChannel({
      propagation: makePropagation(link.propagation, (name): Node => network.node(name)),
    });
    for (const node of nodes) channel.attach(new WifiNetDevice(node, optionsOf(link, node.name)));
    return channel.devices;
  },
};
