import type { SavedResult } from "@packetloom/flow-monitor";
import { meanUse, type Span } from "./link-use.js";
import type { NodeData, TopologyData } from "./page-data.js";

/** More than this cannot be told apart, even when zoomed in, and would slow the page. */
const MOST_LINKS = 4000;
/** Of all nodes' paths together. */
const MOST_TRACK_POINTS = 200_000;

interface Wire {
  readonly between: readonly string[];
  readonly label: string;
  readonly use: number | null;
  readonly isRadio?: boolean;
}

/** A stored scenario is not checked when it is read, so its lists may hold anything. */
function listIn({ scenario }: SavedResult, key: string): Record<string, unknown>[] {
  const list = (scenario as Record<string, unknown> | undefined)?.[key];
  return Array.isArray(list) ? list.filter((entry) => typeof entry === "object" && entry !== null) : [];
}

/** Gives each link a key, in which parallel links count on from 0. */
function keyMaker(): (owner: string, nodes: readonly string[]) => string {
  const counts = new Map<string, number>();
  return (owner, nodes) => {
    const ends = JSON.stringify(nodes.toSorted());
    const earlier = counts.get(owner + ends) ?? 0;
    counts.set(owner + ends, earlier + 1);
    return ends + earlier;
  };
}

function wiresOf(result: SavedResult, span: Span | null): Wire[] {
  const measured = new Map<string, Wire>();
  const [measuredKey, listedKey] = [keyMaker(), keyMaker()];
  for (const link of result.links ?? []) {
    const between = [link.node, ...link.peers];
    const key = measuredKey(link.node, between);
    const [others, own] = [measured.get(key)?.use ?? 0, meanUse(link, result, span)];
    // Many senders share one medium; two have a direction each.
    measured.set(key, {
      between,
      label: "",
      use: between.length > 2 ? Math.min(1, others + own) : Math.max(others, own),
    });
  }
  const listed = listIn(result, "links").filter(({ between }) => Array.isArray(between));
  if (listed.length === 0) return [...measured.values()];
  return listed.map(({ between, rate, delay, type }): Wire => {
    const names = (between as unknown[]).map(String);
    const isMeasured = type !== "wifi" && type !== "tunnel";
    return {
      between: names,
      label: rate && delay ? `${rate}, ${delay}` : String(type),
      use: isMeasured ? (measured.get(listedKey("", names))?.use ?? null) : null,
      isRadio: type === "wifi",
    };
  });
}

function placesOf(result: SavedResult): Map<string, Pick<NodeData, "degrees" | "track">> {
  const { positions = [] } = result;
  const most = Math.max(2, Math.floor(MOST_TRACK_POINTS / positions.length));
  const places = new Map<string, Pick<NodeData, "degrees" | "track">>();
  for (const { node, longitude, latitude } of listIn(result, "coordinates"))
    if (Number.isFinite(longitude) && Number.isFinite(latitude))
      places.set(String(node), { degrees: [longitude as number, latitude as number] });
  for (const { node, points } of positions) {
    const stride = Math.ceil(points.length / most);
    const kept = points.filter((_, at) => at % stride === 0 || at === points.length - 1);
    if (kept.length > 0)
      places.set(node, {
        track: kept.map(([time, x, y]) => [time, Number(x.toFixed(2)), Number(y.toFixed(2))]),
      });
  }
  return places;
}

/** The network, or its most telling part. Null if the result does not hold it. */
export function topologyOf(result: SavedResult, span: Span | null): TopologyData | null {
  const lost = new Map<string | null, number>();
  for (const { node, packets } of result.flows.flatMap(({ losses }) => losses))
    lost.set(node, (lost.get(node) ?? 0) + packets);
  const wires = wiresOf(result, span);
  const places = placesOf(result);
  const interest = ({ between, use }: Wire): number =>
    (use ?? 0) + Number(between.every((name) => lost.has(name)));
  const shown =
    wires.length > MOST_LINKS
      ? wires.toSorted((a, b) => interest(b) - interest(a)).slice(0, MOST_LINKS)
      : wires;
  const names = new Set([
    ...shown.flatMap(({ between }) => between),
    ...(shown === wires ? places.keys() : []),
  ]);
  if (names.size === 0) return null;
  const numbers = new Map(Array.from(names, (name, at) => [name, at]));
  const nodes = Array.from(
    names,
    (name): NodeData => ({ name, lost: lost.get(name) ?? 0, ...places.get(name) }),
  );
  const links = shown.flatMap(({ between, label, use, isRadio }) => {
    // Who hears whom shows in where the radios are.
    if (isRadio && between.every((name) => places.get(name)?.track)) return [];
    const [first = 0, ...rest] = between.map((name) => numbers.get(name) as number);
    if (rest.length === 1) return [{ source: first, target: rest[0] as number, label, use }];
    const medium = nodes.push({ name: "LAN", lost: 0, isMedium: true }) - 1;
    return [first, ...rest].map((target) => ({ source: medium, target, label, use }));
  });
  return { nodes, links, allLinks: shown === wires ? null : wires.length };
}
