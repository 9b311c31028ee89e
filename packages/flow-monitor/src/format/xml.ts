import type { DropCounts } from "../result/result.js";
import type { SavedFlow, SavedHistogram, SavedProbe, SavedResult } from "../result/saved.js";
import { inPieces } from "./pieces.js";
import { extrasSection } from "./xml-extras.js";
import { COUNTERS, HISTOGRAMS, TIMES, toAttributeName } from "./xml-names.js";

/** What the XML holds besides each flow's totals. All default to true. */
export interface XmlOptions {
  readonly histograms?: boolean | undefined;
  readonly probes?: boolean | undefined;
  /** A last element, `Packetloom`, with all that ns-3's format has no place for. */
  readonly extras?: boolean | undefined;
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

const TIME_STARTS = TIMES.map((name) => [name, ` ${name}="+`] as const);
const COUNTER_STARTS = COUNTERS.map((name) => [name, ` ${name}="`] as const);
const [MOST_BINS_AT_ONCE, MOST_TEXTS_KEPT] = [100, 1000];

/** A whole element at `indent`. `children` is whole lines. */
function element(indent: string, name: string, attributes: string, children: string): string {
  return `${indent}<${name}${attributes}${children === "" ? "/>" : `>\n${children}${indent}</${name}>`}\n`;
}

/** ns-3 lists every code up to the highest that occurred. */
function dropLines(indent: string, { packetsDropped, bytesDropped }: DropCounts): string {
  let highest = -1;
  for (const code in packetsDropped) highest = Math.max(highest, Number(code));
  if (highest < 0) return "";
  let [packets, bytes] = ["", ""];
  for (let code = 0; code <= highest; code++) {
    packets += `${indent}<packetsDropped reasonCode="${code}" number="${packetsDropped[code] ?? 0}"/>\n`;
    bytes += `${indent}<bytesDropped reasonCode="${code}" bytes="${bytesDropped[code] ?? 0}"/>\n`;
  }
  return packets + bytes;
}

/** A line at a time, since one histogram can have millions of bins. */
function* histogramLines(name: string, { binWidth: width, bins }: SavedHistogram): Generator<string> {
  yield `      <${name} nBins="${(bins.at(-1)?.index ?? -1) + 1}"${bins.length === 0 ? "/" : ""}>\n`;
  for (const { index, count } of bins) {
    const start = Number((index * (width ?? 0)).toPrecision(15));
    yield `        <bin index="${index}" start="${start}"${width === null ? "" : ` width="${width}"`} count="${count}"/>\n`;
  }
  if (bins.length > 0) yield `      </${name}>\n`;
}

/** The text of short histograms, which the flows of a large result share. */
class HistogramTexts {
  readonly #known = HISTOGRAMS.map(() => new Map<SavedHistogram, string>());

  /** Undefined for a long one. */
  of(kind: number, histogram: SavedHistogram): string | undefined {
    if (histogram.bins.length > MOST_BINS_AT_ONCE) return undefined;
    const known = this.#known[kind] as Map<SavedHistogram, string>;
    let text = known.get(histogram);
    if (text !== undefined) return text;
    text = [...histogramLines(HISTOGRAMS[kind] as string, histogram)].join("");
    if (known.size === MOST_TEXTS_KEPT) known.clear();
    known.set(histogram, text);
    return text;
  }
}

function flowAttributes(flow: SavedFlow): string {
  let attributes = ` flowId="${flow.flowId}"`;
  for (const [name, start] of TIME_STARTS) {
    const time = flow[name];
    const isUnknown =
      time === null && (name.endsWith("Sum") || (name.includes("Tx") ? flow.txPackets : flow.rxPackets) > 0);
    if (!isUnknown) attributes += `${start}${time ?? 0}.0ns"`;
  }
  for (const [name, start] of COUNTER_STARTS) if (flow[name] !== null) attributes += `${start}${flow[name]}"`;
  return attributes;
}

function* flowLines(flows: readonly SavedFlow[], hasHistograms: boolean): Generator<string> {
  const texts = new HistogramTexts();
  for (const flow of flows) {
    const attributes = flowAttributes(flow);
    const drops = dropLines("      ", flow);
    if (!hasHistograms || !HISTOGRAMS.some((name) => flow[name])) {
      yield element("    ", "Flow", attributes, drops);
      continue;
    }
    let text = `    <Flow${attributes}>\n${drops}`;
    for (const [kind, name] of HISTOGRAMS.entries()) {
      const histogram = flow[name];
      const short = histogram ? texts.of(kind, histogram) : "";
      text += short ?? "";
      if (short !== undefined) continue;
      yield text;
      yield* histogramLines(name, histogram as SavedHistogram);
      text = "";
    }
    yield `${text}    </Flow>\n`;
  }
}

/** XML has no way to hold a control character. The extras have the key exactly. */
function escaped(value: string | number): string {
  if (typeof value === "number") return String(value);
  return String(value).replace(/[&<>"'\p{Cc}\p{Cs}\ufffe\uffff]/gu, (mark) => ENTITIES[mark] ?? "\ufffd");
}

function* classifierRows(flows: readonly SavedFlow[], classifier: string): Generator<string> {
  const starts = new Map<string, string>();
  for (const { flowId, key, dscp, classifier: own } of flows) {
    if (own !== classifier) continue;
    let [attributes, children] = [` flowId="${flowId}"`, ""];
    for (const name of Object.keys(key)) {
      if (!starts.has(name)) starts.set(name, ` ${toAttributeName(name)}="`);
      attributes += `${starts.get(name)}${escaped(key[name] as string | number)}"`;
    }
    for (const { value, packets } of dscp)
      children += `      <Dscp value="0x${value.toString(16)}" packets="${packets}"/>\n`;
    yield element("    ", "Flow", attributes, children);
  }
}

/** In ns-3 every node has a probe for each IP version, even if that stays empty. */
function* probeLines(probes: readonly SavedProbe[]): Generator<string> {
  const isInOrder = probes.every(({ index }, at) => index > (probes[at - 1]?.index ?? -1));
  const present = isInOrder ? undefined : new Set(probes.map(({ index }) => index));
  for (const [at, { index, flows }] of probes.entries()) {
    const isEven = index % 2 === 0;
    const hasTwin = present?.has(index ^ 1) ?? probes[at + (isEven ? 1 : -1)]?.index === (index ^ 1);
    const twin = hasTwin ? "" : `    <FlowProbe index="${index ^ 1}"/>\n`;
    yield `${isEven ? "" : twin}    <FlowProbe index="${index}"${flows.length === 0 ? "/" : ""}>\n`;
    for (const seen of flows) {
      const start = `      <FlowStats flowId="${seen.flowId}" packets="${seen.packets}" bytes="${seen.bytes}" delayFromFirstProbeSum="+${seen.delayFromFirstProbeSum ?? 0}`;
      const drops = dropLines("        ", seen);
      yield drops === "" ? `${start}.0ns"/>\n` : `${start}.0ns">\n${drops}      </FlowStats>\n`;
    }
    yield `${flows.length === 0 ? "" : "    </FlowProbe>\n"}${isEven ? twin : ""}`;
  }
}

function* lines(
  result: SavedResult,
  { histograms = true, probes = true, extras = true }: XmlOptions,
): Generator<string> {
  const { flows } = result;
  yield `<?xml version="1.0" ?>\n<FlowMonitor${result.partial ? ' partial="true"' : ""}>\n  <FlowStats>\n`;
  yield* flowLines(flows, histograms);
  yield "  </FlowStats>\n";
  const classifiers = new Set(["Ipv4FlowClassifier", "Ipv6FlowClassifier"]);
  for (const { classifier } of flows) if (classifier !== null) classifiers.add(classifier);
  for (const name of classifiers) {
    yield `  <${name}>\n`;
    yield* classifierRows(flows, name);
    yield `  </${name}>\n`;
  }
  if (probes && result.probes) {
    yield "  <FlowProbes>\n";
    yield* probeLines(result.probes);
    yield "  </FlowProbes>\n";
  }
  if (extras) yield* extrasSection(result);
  yield "</FlowMonitor>\n";
}

/** {@link resultToXml} in pieces, for results too large to hold as one string. */
export function resultToXmlPieces(result: SavedResult, input: XmlOptions = {}): Generator<string> {
  return inPieces(lines(result, input));
}

/**
 * A result in ns-3's FlowMonitor format, with exact times. A time that does not exist, such as the least
 * delay of a flow that received nothing, is written as zero, and what is unknown is left out.
 * An interrupted run has `partial="true"` on the root.
 */
export function resultToXml(result: SavedResult, options: XmlOptions = {}): string {
  return [...resultToXmlPieces(result, options)].join("");
}
