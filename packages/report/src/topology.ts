import type { LinkSeries, SavedResult } from "@packetloom/flow-monitor";
import type { TopologyData } from "./page-data.js";

/** More than this cannot be told apart in a picture. */
const MOST_LINKS = 150;

interface Wire {
  readonly between: readonly string[];
  readonly label: string;
  readonly use: number | null;
}

/** A device's use over the whole run. */
export function meanUse({ first, use }: LinkSeries, { interval, time }: SavedResult): number {
  if (!time || !interval) return 0;
  return (
    use.reduce((busy, share, at) => busy + share * Math.min(interval, time - (first + at) * interval), 0) /
    time
  );
}

function keyOf(nodes: readonly string[]): string {
  return nodes.toSorted().join("\n");
}

function wiresOf(result: SavedResult): Wire[] {
  const measured = new Map<string, Wire>();
  for (const link of result.links ?? []) {
    const between = [link.node, ...link.peers];
    const [others, own] = [measured.get(keyOf(between))?.use ?? 0, meanUse(link, result)];
    // Many senders share one medium; two have a direction each.
    measured.set(keyOf(between), {
      between,
      label: "",
      use: between.length > 2 ? others + own : Math.max(others, own),
    });
  }
  const listed = (result.scenario as { links?: unknown } | undefined)?.links;
  if (!Array.isArray(listed)) return [...measured.values()];
  return listed
    .filter((link) => Array.isArray(link?.between))
    .map(({ between, rate, delay, type }): Wire => {
      const names = between.map(String);
      return {
        between: names,
        label: rate ? `${rate}, ${delay}` : String(type),
        use: measured.get(keyOf(names))?.use ?? null,
      };
    });
}

/** The network, or its most telling part. Null if the result does not hold it. */
export function topologyOf(result: SavedResult): TopologyData | null {
  const lost = new Map<string | null, number>();
  for (const { node, packets } of result.flows.flatMap(({ losses }) => losses))
    lost.set(node, (lost.get(node) ?? 0) + packets);
  const wires = wiresOf(result);
  if (wires.length === 0) return null;
  const interest = ({ between, use }: Wire): number =>
    (use ?? 0) + Number(between.some((name) => lost.has(name)));
  const shown =
    wires.length > MOST_LINKS
      ? wires.toSorted((a, b) => interest(b) - interest(a)).slice(0, MOST_LINKS)
      : wires;
  const names = [...new Set(shown.flatMap(({ between }) => between))];
  const nodes: TopologyData["nodes"][number][] = names.map((name) => ({ name, lost: lost.get(name) ?? 0 }));
  const links = shown.flatMap(({ between, label, use }) => {
    const [first = 0, ...rest] = between.map((name) => names.indexOf(name));
    if (rest.length === 1) return [{ source: first, target: rest[0] as number, label, use }];
    const medium = nodes.push({ name: "LAN", lost: 0, isMedium: true }) - 1;
    return [first, ...rest].map((target) => ({ source: medium, target, label, use }));
  });
  const note =
    shown === wires
      ? ""
      : `These are ${MOST_LINKS} of ${wires.length} links: those with losses, and the busiest.`;
  return { nodes, links, note };
}
