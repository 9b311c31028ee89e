import type { Time } from "@packetloom/core";
import { fromAttributeName } from "../format/xml-names.js";
import type { DropCounts } from "../result/result.js";
import type { SavedFlow, SavedHistogram, SavedProbe } from "../result/saved.js";
import type { XmlElement } from "./xml-element.js";

/** Far above any code in use. Writing lists every code up to the highest, so there must be a limit. */
const HIGHEST_REASON_CODE = 999;

/** What a classifier's row says about a flow. */
export type FlowIdentity = Pick<SavedFlow, "classifier" | "key" | "dscp">;

function dropsOf(element: XmlElement): DropCounts {
  const read = (name: string, attribute: string): Record<number, number> =>
    Object.fromEntries(
      element
        .children(name)
        .map((row) => [row.count("reasonCode", HIGHEST_REASON_CODE), row.count(attribute)])
        .filter(([, amount]) => amount),
    );
  return { packetsDropped: read("packetsDropped", "number"), bytesDropped: read("bytesDropped", "bytes") };
}

function histogramOf(
  flow: XmlElement,
  name: string,
  knownWidth: number | null | undefined,
): SavedHistogram | null {
  const bins = flow.children(name)[0]?.children("bin");
  if (bins === undefined) return null;
  return {
    binWidth: bins[0]?.number("width") ?? knownWidth ?? null,
    bins: bins
      .map((bin) => ({ index: bin.count("index"), count: bin.count("count") }))
      .filter(({ count }) => count > 0),
  };
}

export function identityOf(classifier: string, row: XmlElement): FlowIdentity {
  const key = row.attributes
    .filter(([name]) => name !== "flowId")
    .map(([name, text]) => [fromAttributeName(name), /^\d{1,15}$/.test(text) ? Number(text) : text]);
  const dscp = row
    .children("Dscp")
    .map((each) => ({ value: each.count("value"), packets: each.count("packets") }));
  return { classifier, key: Object.fromEntries(key), dscp };
}

/** What a row of FlowStats says about a flow. */
export function countsOf(
  flow: XmlElement,
  widths: readonly (number | null)[] = [],
): Omit<SavedFlow, keyof FlowIdentity | "from" | "to" | "inFlightPackets" | "losses"> {
  const [txPackets, rxPackets] = [flow.count("txPackets"), flow.count("rxPackets")];
  // With no such packet, ns-3 writes zero or the largest time there is.
  const time = (name: string, packets: number): Time | null => {
    const value = flow.time(name);
    return value === null || packets === 0 || value > 9n * 10n ** 18n ? null : (Number(value) as Time);
  };
  return {
    flowId: flow.count("flowId"),
    timeFirstTxPacket: time("timeFirstTxPacket", txPackets),
    timeFirstRxPacket: time("timeFirstRxPacket", rxPackets),
    timeLastTxPacket: time("timeLastTxPacket", txPackets),
    timeLastRxPacket: time("timeLastRxPacket", rxPackets),
    delaySum: flow.time("delaySum"),
    jitterSum: flow.time("jitterSum"),
    lastDelay: time("lastDelay", rxPackets),
    maxDelay: time("maxDelay", rxPackets),
    minDelay: time("minDelay", rxPackets),
    txBytes: flow.number("txBytes"),
    rxBytes: flow.number("rxBytes"),
    txPackets,
    rxPackets,
    lostPackets: flow.number("lostPackets"),
    timesForwarded: flow.number("timesForwarded"),
    ...dropsOf(flow),
    delayHistogram: histogramOf(flow, "delayHistogram", widths[0]),
    jitterHistogram: histogramOf(flow, "jitterHistogram", widths[1]),
    packetSizeHistogram: histogramOf(flow, "packetSizeHistogram", widths[2]),
    flowInterruptionsHistogram: histogramOf(flow, "flowInterruptionsHistogram", widths[3]),
  };
}

export function probeFlowsOf(probe: XmlElement): SavedProbe["flows"] {
  return probe.children("FlowStats").map((row) => {
    const delayFromFirstProbeSum = row.time("delayFromFirstProbeSum");
    if (delayFromFirstProbeSum === null) throw row.error("delayFromFirstProbeSum is missing");
    return {
      flowId: row.count("flowId"),
      packets: row.count("packets"),
      bytes: row.count("bytes"),
      delayFromFirstProbeSum,
      ...dropsOf(row),
    };
  });
}
