import { XMLBuilder } from "fast-xml-parser";
import type { DropCounts, FlowMonitorResult, FlowStats, HistogramData, ProbeStats } from "./result.js";

/** What the XML holds besides each flow's totals. Both default to true. */
export interface XmlOptions {
  readonly histograms?: boolean | undefined;
  readonly probes?: boolean | undefined;
}

/** An element as the builder takes it: attributes under `$`, and children by name. */
type Element = { readonly [child: string]: unknown };

const TIMES = [
  "timeFirstTxPacket",
  "timeFirstRxPacket",
  "timeLastTxPacket",
  "timeLastRxPacket",
  "delaySum",
  "jitterSum",
  "lastDelay",
  "maxDelay",
  "minDelay",
] as const;
const COUNTERS = ["txBytes", "rxBytes", "txPackets", "rxPackets", "lostPackets", "timesForwarded"] as const;
const HISTOGRAMS = [
  "delayHistogram",
  "jitterHistogram",
  "packetSizeHistogram",
  "flowInterruptionsHistogram",
] as const;

function timeText(time: number | bigint | null): string {
  return `+${time ?? 0}.0ns`;
}

/** ns-3 lists every code up to the highest that occurred. */
function dropElements({ packetsDropped, bytesDropped }: DropCounts): Element {
  const length = Math.max(-1, ...Object.keys(packetsDropped).map(Number)) + 1;
  const codes = Array.from({ length }, (_, reasonCode) => reasonCode);
  return {
    packetsDropped: codes.map((reasonCode) => ({
      $: { reasonCode, number: packetsDropped[reasonCode] ?? 0 },
    })),
    bytesDropped: codes.map((reasonCode) => ({ $: { reasonCode, bytes: bytesDropped[reasonCode] ?? 0 } })),
  };
}

function histogramElement({ binWidth: width, bins }: HistogramData): Element {
  return {
    $: { nBins: (bins.at(-1)?.index ?? -1) + 1 },
    bin: bins.map(({ index, count }) => ({
      $: { index, start: Number((index * width).toPrecision(15)), width, count },
    })),
  };
}

function flowElement(flow: FlowStats, histograms: boolean): Element {
  const attributes: Record<string, string | number> = { flowId: flow.flowId };
  for (const name of TIMES) attributes[name] = timeText(flow[name]);
  for (const name of COUNTERS) attributes[name] = flow[name];
  const element: Record<string, unknown> = { $: attributes, ...dropElements(flow) };
  if (histograms) for (const name of HISTOGRAMS) element[name] = histogramElement(flow[name]);
  return element;
}

function classifierElements(flows: readonly FlowStats[]): Element {
  const classifiers: Record<string, { Flow: Element[] }> = {
    Ipv4FlowClassifier: { Flow: [] },
    Ipv6FlowClassifier: { Flow: [] },
  };
  for (const { flowId, classifier, key, dscp } of flows) {
    classifiers[classifier] ??= { Flow: [] };
    classifiers[classifier].Flow.push({
      $: { flowId, ...key },
      Dscp: dscp.map(({ value, packets }) => ({ $: { value: `0x${value.toString(16)}`, packets } })),
    });
  }
  return classifiers;
}

function probeElements(probes: readonly ProbeStats[]): Element[] {
  const present = new Set(probes.map(({ index }) => index));
  const elements: Element[] = [];
  for (const { index, flows } of probes) {
    const FlowStats = flows.map((seen) => ({
      $: {
        flowId: seen.flowId,
        packets: seen.packets,
        bytes: seen.bytes,
        delayFromFirstProbeSum: timeText(seen.delayFromFirstProbeSum),
      },
      ...dropElements(seen),
    }));
    // In ns-3 every node has a probe for each IP version, even if that stays empty.
    const twin = present.has(index ^ 1) ? [] : [{ $: { index: index ^ 1 } }];
    const own = { $: { index }, FlowStats };
    elements.push(...(index % 2 === 0 ? [own, ...twin] : [...twin, own]));
  }
  return elements;
}

/**
 * A result in ns-3's FlowMonitor format, with exact times. A time that does not exist, such as the least
 * delay of a flow that received nothing, is written as zero. An interrupted run has `partial="true"` on the root.
 */
export function resultToXml(
  result: FlowMonitorResult,
  { histograms = true, probes = true }: XmlOptions = {},
): string {
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributesGroupName: "$",
    attributeNamePrefix: "",
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  const FlowMonitor = {
    ...(result.partial && { $: { partial: "true" } }),
    FlowStats: { Flow: result.flows.map((flow) => flowElement(flow, histograms)) },
    ...classifierElements(result.flows),
    ...(probes && { FlowProbes: { FlowProbe: probeElements(result.probes) } }),
  };
  return `<?xml version="1.0" ?>\n${builder.build({ FlowMonitor })}`;
}
