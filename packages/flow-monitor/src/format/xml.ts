import { XMLBuilder } from "fast-xml-parser";
import type { DropCounts, ProbeFlowStats } from "../result/result.js";
import type { SavedFlow, SavedHistogram, SavedProbe, SavedResult } from "../result/saved.js";
import { inBatches } from "./batches.js";
import { extrasSection } from "./xml-extras.js";
import { COUNTERS, HISTOGRAMS, TIMES, toAttributeName } from "./xml-names.js";

/** What the XML holds besides each flow's totals. All default to true. */
export interface XmlOptions {
  readonly histograms?: boolean | undefined;
  readonly probes?: boolean | undefined;
  /** A last element, `Packetloom`, with all that ns-3's format has no place for. */
  readonly extras?: boolean | undefined;
}

/** An element as the builder takes it: attributes under `$`, and children by name. */
type Element = { readonly [child: string]: unknown };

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

function histogramElement({ binWidth: width, bins }: SavedHistogram): Element {
  return {
    $: { nBins: (bins.at(-1)?.index ?? -1) + 1 },
    bin: bins.map(({ index, count }) => ({
      $: { index, start: Number((index * (width ?? 0)).toPrecision(15)), width, count },
    })),
  };
}

function flowElement(flow: SavedFlow, histograms: boolean): Element {
  const attributes: Record<string, string | number> = { flowId: flow.flowId };
  for (const name of TIMES) {
    const isUnknown =
      flow[name] === null &&
      (name.endsWith("Sum") || (name.includes("Tx") ? flow.txPackets : flow.rxPackets) > 0);
    if (!isUnknown) attributes[name] = timeText(flow[name]);
  }
  for (const name of COUNTERS) if (flow[name] !== null) attributes[name] = flow[name];
  const element: Record<string, unknown> = { $: attributes, ...dropElements(flow) };
  if (histograms) for (const name of HISTOGRAMS) if (flow[name]) element[name] = histogramElement(flow[name]);
  return element;
}

function escaped(value: string | number): string | number {
  return typeof value === "string"
    ? value
        .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
        .replaceAll("&", "&amp;")
        .replaceAll("<", "&lt;")
        .replaceAll(">", "&gt;")
    : value;
}

function classifierRow({ flowId, key, dscp }: SavedFlow): Element {
  return {
    $: {
      flowId,
      ...Object.fromEntries(
        Object.entries(key).map(([name, value]) => [toAttributeName(name), escaped(value)]),
      ),
    },
    Dscp: dscp.map(({ value, packets }) => ({ $: { value: `0x${value.toString(16)}`, packets } })),
  };
}

function probeRow(seen: ProbeFlowStats): Element {
  const { flowId, packets, bytes } = seen;
  return {
    $: { flowId, packets, bytes, delayFromFirstProbeSum: timeText(seen.delayFromFirstProbeSum) },
    ...dropElements(seen),
  };
}

/** In ns-3 every node has a probe for each IP version, even if that stays empty. */
function withTwins(probes: readonly SavedProbe[]): Pick<SavedProbe, "index" | "flows">[] {
  const present = new Set(probes.map(({ index }) => index));
  return probes.flatMap((probe) => {
    if (present.has(probe.index ^ 1)) return probe;
    const twin = { index: probe.index ^ 1, flows: [] };
    return probe.index % 2 === 0 ? [probe, twin] : [twin, probe];
  });
}

const BUILDER = new XMLBuilder({
  ignoreAttributes: false,
  attributesGroupName: "$",
  attributeNamePrefix: "",
  format: true,
  suppressEmptyNode: true,
  suppressBooleanAttributes: false,
  // Escaping every number took a seventh of the writing. Only keys hold text, and the builder still escapes quotes.
  processEntities: false,
});

/** A child of the root, with an element named `row` for each item. */
function* section<Item>(
  name: string,
  row: string,
  items: readonly Item[],
  toElement: (item: Item) => Element,
): Generator<string> {
  yield `  <${name}>\n`;
  for (const batch of inBatches(items)) {
    // The two outer elements are there to have the rows indented.
    const text: string = BUILDER.build({ a: { b: { [row]: batch.map(toElement) } } });
    yield text.slice("<a>\n  <b>\n".length, -"  </b>\n</a>\n".length);
  }
  yield `  </${name}>\n`;
}

/** {@link resultToXml} in pieces, for results too large to hold as one string. */
export function* resultToXmlPieces(
  result: SavedResult,
  { histograms = true, probes = true, extras = true }: XmlOptions = {},
): Generator<string> {
  const { flows } = result;
  yield `<?xml version="1.0" ?>\n<FlowMonitor${result.partial ? ' partial="true"' : ""}>\n`;
  yield* section("FlowStats", "Flow", flows, (flow) => flowElement(flow, histograms));
  for (const name of new Set([
    "Ipv4FlowClassifier",
    "Ipv6FlowClassifier",
    ...flows.flatMap(({ classifier }) => classifier ?? []),
  ])) {
    yield* section(
      name,
      "Flow",
      flows.filter(({ classifier }) => classifier === name),
      classifierRow,
    );
  }
  if (probes && result.probes) {
    yield* section("FlowProbes", "FlowProbe", withTwins(result.probes), ({ index, flows }) => ({
      $: { index },
      FlowStats: flows.map(probeRow),
    }));
  }
  if (extras) yield* extrasSection(result);
  yield "</FlowMonitor>\n";
}

/**
 * A result in ns-3's FlowMonitor format, with exact times. A time that does not exist, such as the least
 * delay of a flow that received nothing, is written as zero, and what is unknown is left out.
 * An interrupted run has `partial="true"` on the root.
 */
export function resultToXml(result: SavedResult, options: XmlOptions = {}): string {
  return [...resultToXmlPieces(result, options)].join("");
}
