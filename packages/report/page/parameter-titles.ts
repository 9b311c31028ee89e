import type { Measure } from "../src/page-data.js";

const WORDS: Readonly<Record<string, string>> = {
  congestion: "congestion control",
  qdisc: "queue disc",
  tcp: "TCP",
  ip: "IP",
  mss: "MSS",
  mtu: "MTU",
  mcs: "MCS",
  rto: "RTO",
  rts: "RTS",
  ack: "ACK",
  ecn: "ECN",
  ecmp: "ECMP",
};
/** Keys whose plain numbers are shares. */
const SHARE = /(^|\.)(loss(\[[\d*]+\]\.rate)?|load|duplicate|chance)$/;

function wordsOf(path: string): string {
  const words = path.replace(/\[[\d*]+\]/g, "").match(/[A-Z]?[a-z\d]+/g) ?? [];
  // A type is named by what it is the type of.
  const telling = words.length > 1 && words.at(-1) === "type" ? words.slice(0, -1) : words;
  return (
    telling
      .map((word) => word.toLowerCase())
      .map((word) => (Object.hasOwn(WORDS, word) ? WORDS[word] : word))
      .join(" ") || path
  );
}

/** Such as `router–laptop`. Empty if there is only one link or flow. */
function subjectOf(list: string, position: string, scenario: object | null): string {
  const entries = (scenario as Record<string, unknown> | null)?.[list];
  if (position === "*") return `all ${list}`;
  if (!Array.isArray(entries) || entries.length === 1) return "";
  const { between, from, to } = entries[Number(position)] ?? {};
  if (Array.isArray(between) && between.length === 2) return between.join("–");
  return typeof from === "string" && typeof to === "string"
    ? `${from} → ${to}`
    : `${list.slice(0, -1)} ${position}`;
}

function titleOf(path: string, scenario: object | null): string {
  const [, list, position, key] = /^(links|flows)\[([\d*]+)\]\.(.*)$/.exec(path) ?? [];
  const subject = list && position ? subjectOf(list, position, scenario) : "";
  const words = wordsOf(key ?? path);
  return words.charAt(0).toUpperCase() + words.slice(1) + (subject && ` of ${subject}`);
}

/** What people would call a sweep's parameters, as `Loss rate of router–laptop` for `links[1].loss[0].rate`. Two that would read alike keep their paths. */
export function parameterMeasures(paths: readonly string[], scenario: object | null): Measure[] {
  const titles = paths.map((path) => titleOf(path, scenario));
  return titles.map((title, at) => {
    const path = paths[at] as string;
    const isUnique = titles.indexOf(title) === titles.lastIndexOf(title);
    return { title: isUnique ? title : path, unit: scenario && SHARE.test(path) ? "share" : undefined };
  });
}
