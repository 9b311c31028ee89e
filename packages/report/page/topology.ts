import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { TopologyData } from "../src/page-data.js";
import { html, note, svg } from "./dom.js";
import { caption } from "./save.js";
import { formatCell } from "./units.js";

const WIDTH = 1100;
const MOST_NAMED = 48;
const MOST_LABELLED = 14;
const LOSS_COLOUR = "#d55e00";

type Place = { x: number; y: number };

/** How many links lie between a node and each other, in order of that number. */
function hopsFrom(start: number, { links }: TopologyData): Map<number, number> {
  const hops = new Map([[start, 0]]);
  for (const [node, count] of hops) {
    for (const { source, target } of links) {
      const other = source === node ? target : target === node ? source : node;
      if (!hops.has(other)) hops.set(other, count + 1);
    }
  }
  return hops;
}

/** Lays the longest path from left to right, lets the rest settle, and fits it all to the picture. */
function layOut(topology: TopologyData): { places: Place[]; height: number } {
  const hops = hopsFrom([...hopsFrom(0, topology).keys()].at(-1) as number, topology);
  const places = topology.nodes.map((_, at) => ({ x: -60 * (hops.get(at) ?? 0), y: 20 * Math.sin(at * at) }));
  forceSimulation(places)
    .force("links", forceLink(topology.links.map(({ source, target }) => ({ source, target }))).distance(50))
    .force("apart", forceManyBody().strength(-220))
    .force("x", forceX().strength(0.01))
    .force("y", forceY().strength(0.06))
    .stop()
    .tick(300);
  const [xs, ys] = [places.map(({ x }) => x), places.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [across, down] = [Math.max(...xs) - left || 1, Math.max(...ys) - top || 1];
  const inner = Math.min(places.length > 20 ? 520 : 260, (0.6 * WIDTH * down) / across);
  return {
    places: places.map(({ x, y }) => ({
      x: 120 + ((x - left) / across) * (WIDTH - 240),
      y: 56 + ((y - top) / down) * inner,
    })),
    height: inner + 112,
  };
}

function draw(topology: TopologyData, ink: string, paper: string): SVGElement {
  const { nodes, links } = topology;
  const { places, height } = layOut(topology);
  const label = (x: number, y: number, text: string, fill = ink): SVGElement =>
    svg(
      "text",
      { x, y, fill, stroke: paper, "stroke-width": 4, "paint-order": "stroke", "stroke-linejoin": "round" },
      text,
    );
  const wires = links.map(({ source, target, label: properties, use }) => {
    const [from, to] = [places[source], places[target]] as [Place, Place];
    const busy = use === null ? "" : `${formatCell(use, "share")} used`;
    const [x, y] = [(from.x + to.x) / 2, (from.y + to.y) / 2];
    const look = {
      stroke: use ? "#1f83c4" : "#999",
      "stroke-width": 1.5 + 7 * (use ?? 0),
      "stroke-opacity": 0.5 + 0.5 * (use ?? 0),
    };
    return {
      line: svg(
        "line",
        { x1: from.x, y1: from.y, x2: to.x, y2: to.y, ...look },
        svg("title", {}, `${nodes[source]?.name} – ${nodes[target]?.name}: ${properties} ${busy}`),
      ),
      labels: links.length <= MOST_LABELLED ? [label(x, y - 10, properties), label(x, y + 19, busy)] : [],
    };
  });
  const marks = nodes.map(({ name, lost, isMedium }, at) => {
    const { x, y } = places[at] as Place;
    const losses = `${formatCell(lost, "packets")} lost`;
    const isNamed =
      nodes.length <= MOST_NAMED || (lost > 0 && nodes.filter((other) => other.lost > lost).length < 10);
    return svg(
      "g",
      {},
      svg("title", {}, `${name}: ${losses}`),
      svg("circle", {
        cx: x,
        cy: y,
        r: isMedium || !isNamed ? 5 : 10,
        fill: lost > 0 ? LOSS_COLOUR : paper,
        stroke: ink,
        "stroke-width": 1.5,
      }),
      isNamed && label(x, y - 18, name.length > 28 ? `${name.slice(0, 27)}…` : name),
      isNamed && lost > 0 && label(x, y + 28, losses, LOSS_COLOUR),
    );
  });
  return svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${height}`,
      width: WIDTH,
      height,
      role: "img",
      "aria-label": "The network",
      "text-anchor": "middle",
      "font-size": 13,
      "font-family": "system-ui, sans-serif",
    },
    svg("rect", { width: WIDTH, height, fill: paper }),
    ...wires.map(({ line }) => line),
    ...wires.flatMap(({ labels }) => labels),
    ...marks,
  );
}

export function topologyFigure(topology: TopologyData): HTMLElement {
  return html(
    "figure",
    { class: "card topology" },
    caption("Topology", () => draw(topology, "black", "white")),
    draw(topology, "currentColor", "var(--card)"),
    note(
      `A thicker link is more used, in its busier direction. Packets were lost at the filled nodes. ${topology.note}`,
    ),
  );
}
