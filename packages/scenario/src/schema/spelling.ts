import type { ScenarioPath } from "../problem.js";

/** What ns-3 puts around the name of a model, as in `TcpNewReno` and `FqCoDelQueueDisc`. */
const AFFIXES =
  /^(tcp|errorunit|ipv)|(queuedisc|errormodel|randomvariable|application|helper|channel|netdevice|s)$/g;

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["p2p", "pointtopoint"],
  ["ethernet", "csma"],
  ["linuxreno", "newreno"],
  ["reno", "newreno"],
  ["westwoodplus", "westwood"],
  ["westwood+", "westwood"],
  ["bbrv3", "bbr3"],
  ["bulksend", "tcp"],
  ["udpclient", "udp"],
  ["udpecho", "echo"],
  ["udpechoclient", "echo"],
  ["pfifo", "fifo"],
  ["gaussian", "normal"],
]);

const TRUTHS: ReadonlyMap<string, boolean> = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

function bare(word: unknown): string {
  return String(word)
    .toLowerCase()
    .replace(/^ns3::|[-_ ]/g, "");
}

/** The one of `choices` that `value` is another spelling of. Unlike a likely misspelling, that is no guess. */
export function choiceSpeltAs(value: unknown, choices: readonly unknown[]): unknown {
  if (typeof value !== "string") return undefined;
  for (const word of [bare(value), bare(value).replace(AFFIXES, "")]) {
    const matches = choices.filter((choice) => bare(choice) === word || bare(choice) === SYNONYMS.get(word));
    if (matches.length > 0) return matches.length === 1 ? matches[0] : undefined;
  }
  return undefined;
}

/** What text such as `yes` or `"100"` means where a boolean or a number belongs. */
export function valueSpeltAs(value: unknown, expected: string): unknown {
  if (typeof value !== "string") return undefined;
  if (expected === "boolean") return TRUTHS.get(value.toLowerCase());
  return (expected === "number" || expected === "int") && /^-?\d{1,15}(\.\d+)?$/.test(value)
    ? Number(value)
    : undefined;
}

type Container = Record<string | number, unknown>;

/** `data` with other values at some paths. It copies what it changes. */
export function respelt(
  data: unknown,
  changes: readonly { readonly path: ScenarioPath; readonly meant?: unknown }[],
): unknown {
  const copies = new Set<unknown>();
  const own = (part: unknown): Container => {
    const copy = copies.has(part) ? part : Array.isArray(part) ? [...part] : { ...(part as object) };
    copies.add(copy);
    return copy as Container;
  };
  const root = own(data);
  for (const { path, meant } of changes) {
    let container = root;
    for (const step of path.slice(0, -1)) container = container[step] = own(container[step]);
    container[path.at(-1) as string | number] = meant;
  }
  return root;
}
