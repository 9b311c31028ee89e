// Reads the XML by itself, not through the library, so that a fault there cannot hide on both sides.
import { XMLParser } from "fast-xml-parser";

/**
 * `exact`: every counter, time, histogram bin, probe and ns-3 drop reason is equal.
 * `fragments`: the same without forwarding counts and probes, since ns-3.37 does not count forwarded fragments.
 * `close`: the same flows, total bytes received within 5%, and mean delay within 15%.
 */
export type CompareMode = "exact" | "fragments" | "close";

type Element = { readonly $?: Readonly<Record<string, string>> } & { readonly [child: string]: unknown };

/** Each flow's fields as text, by five-tuple. */
export type Flows = Map<string, Record<string, string>>;

const COUNTERS = "flowId txBytes rxBytes txPackets rxPackets lostPackets timesForwarded".split(" ");
const TIMES =
  "timeFirstTxPacket timeFirstRxPacket timeLastTxPacket timeLastRxPacket delaySum jitterSum lastDelay".split(
    " ",
  );
const HISTOGRAMS = ["delay", "jitter", "packetSize", "flowInterruptions"].map((name) => `${name}Histogram`);
const LAST_NS3_REASON = 11;

function find(element: Element, path: string): Element[] {
  return path
    .split("/")
    .reduce((found, name) => found.flatMap((parent) => (parent[name] as Element[]) ?? []), [element]);
}

function attribute(element: Element, name: string): string {
  const value = element.$?.[name];
  if (value === undefined) throw new Error(`an element has no attribute ${name}`);
  return value;
}

function nanosecondsOf(element: Element, name: string): string {
  const whole = /^\+(\d+)\.0+ns$/.exec(attribute(element, name))?.[1];
  if (whole === undefined) throw new Error(`${name}="${attribute(element, name)}" is not an exact time`);
  return whole;
}

function dropsOf(element: Element): string {
  const listed = (tag: string, amount: string): string[] =>
    find(element, tag)
      .filter(
        (drop) => attribute(drop, amount) !== "0" && Number(attribute(drop, "reasonCode")) <= LAST_NS3_REASON,
      )
      .map((drop) => `${tag}[${attribute(drop, "reasonCode")}]=${attribute(drop, amount)}`);
  return [...listed("packetsDropped", "number"), ...listed("bytesDropped", "bytes")].join(" ");
}

function fieldsOf(flow: Element): Record<string, string> {
  const binsOf = (name: string): string =>
    find(flow, `${name}/bin`)
      .map((bin) => `${attribute(bin, "index")}:${attribute(bin, "count")}`)
      .join(" ");
  return Object.fromEntries([
    ...COUNTERS.map((name) => [name, attribute(flow, name)]),
    ...TIMES.map((name) => [name, nanosecondsOf(flow, name)]),
    ...HISTOGRAMS.map((name) => [name, binsOf(name)]),
    ["drops", dropsOf(flow)],
    ["probes", ""],
  ]);
}

export function readFlows(xml: string): Flows {
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributesGroupName: "$",
    attributeNamePrefix: "",
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  const [root = {}] = find(parser.parse(xml, true), "FlowMonitor");
  const names = new Map<string, string>();
  for (const flow of [...find(root, "Ipv4FlowClassifier/Flow"), ...find(root, "Ipv6FlowClassifier/Flow")]) {
    const end = (side: string): string =>
      `${attribute(flow, `${side}Address`)}:${attribute(flow, `${side}Port`)}`;
    names.set(
      attribute(flow, "flowId"),
      `${attribute(flow, "protocol")}/${end("source")}>${end("destination")}`,
    );
  }
  const nameOf = (element: Element): string => names.get(attribute(element, "flowId")) ?? "unclassified";
  const flows: Flows = new Map(find(root, "FlowStats/Flow").map((flow) => [nameOf(flow), fieldsOf(flow)]));
  for (const probe of find(root, "FlowProbes/FlowProbe")) {
    for (const seen of find(probe, "FlowStats")) {
      const fields = flows.get(nameOf(seen));
      if (!fields || (attribute(seen, "packets") === "0" && dropsOf(seen) === "")) continue;
      const counts = [
        attribute(seen, "packets"),
        attribute(seen, "bytes"),
        nanosecondsOf(seen, "delayFromFirstProbeSum"),
        dropsOf(seen),
      ];
      fields.probes += `${attribute(probe, "index")}:(${counts.join(" ").trim()}) `;
    }
  }
  return flows;
}

/** The bytes received and the mean delay in nanoseconds, over all flows. */
export function totalsOf(flows: Flows): { bytes: number; delay: number } {
  const total = (field: string): number =>
    [...flows.values()].reduce((sum, fields) => sum + Number(fields[field]), 0);
  return { bytes: total("rxBytes"), delay: total("delaySum") / Math.max(1, total("rxPackets")) };
}

function closeDifferences(expected: Flows, actual: Flows): string[] {
  const [want, got] = [totalsOf(expected), totalsOf(actual)];
  const check = (label: string, key: "bytes" | "delay", percent: number): string[] =>
    Math.abs(got[key] - want[key]) <= (percent / 100) * want[key]
      ? []
      : [`${label}: expected ${Math.round(want[key])} within ${percent}%, got ${Math.round(got[key])}`];
  return [...check("bytes received", "bytes", 5), ...check("mean delay (ns)", "delay", 15)];
}

/** The differences between two FlowMonitor files, whose flows are matched by five-tuple. */
export function compareXml(expectedXml: string, actualXml: string, mode: CompareMode = "exact"): string[] {
  const [expected, actual] = [readFlows(expectedXml), readFlows(actualXml)];
  const unmatched = [...expected.keys(), ...actual.keys()].filter(
    (name) => !expected.has(name) || !actual.has(name),
  );
  if (unmatched.length > 0) return [`flows differ: ${unmatched.slice(0, 4).join(", ")}`];
  if (mode === "close") return closeDifferences(expected, actual);
  const skipped = mode === "fragments" ? ["timesForwarded", "probes"] : [];
  return [...expected].flatMap(([name, fields]) =>
    Object.entries(fields)
      .filter(([field, value]) => !skipped.includes(field) && actual.get(name)?.[field] !== value)
      .map(
        ([field, value]) =>
          `${name} ${field}: expected ${value.slice(0, 150)}, got ${actual.get(name)?.[field]?.slice(0, 150)}`,
      ),
  );
}
