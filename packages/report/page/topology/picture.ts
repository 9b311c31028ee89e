import { tickStep } from "d3-array";
import type { TopologyData } from "../../src/page-data.js";
import { svg } from "../dom.js";
import { digits, formatCell } from "../units.js";
import type { Place } from "./graph.js";
import { LabelSpace } from "./labels.js";
import { type Layout, WIDTH } from "./layout.js";

const MOST_NAMES = 80;
/** Links are labelled once this few are in view. */
const MOST_LABELLED_LINKS = 16;
const [USE_COLOUR, LOSS_COLOUR] = ["#1f83c4", "#d55e00"];

/** What part of the layout is in view, and at which time. Marks and letters keep their size as it zooms. */
export interface View {
  readonly zoom: { readonly k: number; readonly x: number; readonly y: number };
  readonly time: number;
}

export interface Colours {
  readonly ink: string;
  readonly paper: string;
}

function text({ x, y }: Place, content: string, fill: string, paper: string): SVGElement {
  return svg(
    "text",
    { x, y, fill, stroke: paper, "stroke-width": 4, "paint-order": "stroke", "stroke-linejoin": "round" },
    content,
  );
}

function scaleBar(pixelsPerMetre: number, height: number, { ink, paper }: Colours): SVGElement[] {
  const metres = tickStep(0, WIDTH / pixelsPerMetre, 10);
  const length = metres * pixelsPerMetre;
  return [
    svg("path", { d: `M16,${height - 14}v5h${length}v-5`, stroke: ink, fill: "none" }),
    text({ x: 16 + length / 2, y: height - 15 }, `${digits(metres)} m`, ink, paper),
  ];
}

/** The picture's shapes. */
export function shapesOf(
  { nodes, links }: TopologyData,
  layout: Layout,
  { zoom, time }: View,
  colours: Colours,
): SVGElement[] {
  const { ink, paper } = colours;
  const { height, pixelsPerMetre, trails = [] } = layout;
  const zoomed = ({ x, y }: Place): Place => ({ x: zoom.x + zoom.k * x, y: zoom.y + zoom.k * y });
  const places = layout.placesAt(time).map(zoomed);
  const isInView = ({ x, y }: Place): boolean => x >= 0 && x <= WIDTH && y >= 0 && y <= height;
  const seen = nodes.map((node, at) => ({ ...node, ...(places[at] as Place), degree: 0, radius: 0 }));
  for (const { source, target } of links)
    for (const end of [seen[source], seen[target]]) if (end) end.degree++;
  const marks = seen.filter(isInView).sort((a, b) => b.lost - a.lost || b.degree - a.degree);
  const radius = Math.max(2, Math.min(10, 60 / Math.sqrt(marks.length)));
  for (const mark of marks)
    mark.radius = mark.isMedium ? radius / 2 : mark.lost > 0 ? Math.max(4, radius) : radius;

  // The busiest are drawn last, and so on top.
  const wires = links
    .map((link) => {
      const [from, to] = [places[link.source], places[link.target]] as [Place, Place];
      const busy = link.use === null ? [] : [`${formatCell(link.use, "share")} used`];
      return {
        ...link,
        from,
        to,
        middle: { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 },
        lines: [link.label, ...busy].filter(Boolean),
      };
    })
    .sort((a, b) => (a.use ?? 0) - (b.use ?? 0));
  const thinnest = Math.max(0.4, 0.15 * radius);
  const widthOf = (use: number | null): number => thinnest * (1 + 5 * (use ?? 0));

  const space = new LabelSpace(marks, WIDTH, height);
  const labelled = (
    lines: readonly string[],
    place: Place,
    gap: number,
    fills: readonly string[],
  ): SVGElement[] =>
    space
      .take(lines, place, gap)
      ?.map((own, at) => text(own, lines[at] as string, fills[at] ?? ink, paper)) ?? [];
  // Naming only some of many like nodes would be noise.
  const unnamed = marks[MOST_NAMES];
  const named = marks
    .slice(0, MOST_NAMES)
    .filter(({ lost, degree }) => !unnamed || lost > 0 || degree > unnamed.degree);
  const names = named.flatMap((mark) => {
    const name = mark.name.length > 28 ? `${mark.name.slice(0, 27)}…` : mark.name;
    const losses = mark.lost > 0 ? [`${formatCell(mark.lost, "packets")} lost`] : [];
    return labelled([name, ...losses], mark, mark.radius + 3, [ink, LOSS_COLOUR]);
  });
  const near = wires.filter(({ middle, lines }) => lines.length > 0 && isInView(middle));
  const captions =
    near.length > MOST_LABELLED_LINKS
      ? []
      : near.reverse().flatMap(({ lines, middle, use }) => labelled(lines, middle, widthOf(use) / 2 + 3, []));

  return [
    svg("rect", { width: WIDTH, height, fill: paper }),
    ...trails.map((trail) =>
      svg("polyline", {
        points: trail
          .map(zoomed)
          .map(({ x, y }) => `${x},${y}`)
          .join(" "),
        fill: "none",
        stroke: "#999",
        "stroke-dasharray": "2 4",
      }),
    ),
    ...wires.map(({ source, target, from, to, use, lines }) =>
      svg(
        "line",
        {
          x1: from.x,
          y1: from.y,
          x2: to.x,
          y2: to.y,
          stroke: use ? USE_COLOUR : "#999",
          "stroke-width": widthOf(use),
          "stroke-opacity": 0.45 + 0.55 * (use ?? 0),
        },
        svg("title", {}, `${nodes[source]?.name} – ${nodes[target]?.name}: ${lines.join(", ")}`),
      ),
    ),
    ...marks
      .toReversed()
      .map(({ name, lost, x, y, radius: r }) =>
        svg(
          "circle",
          { cx: x, cy: y, r, fill: lost > 0 ? LOSS_COLOUR : paper, stroke: ink, "stroke-width": thinnest },
          svg("title", {}, `${name}: ${formatCell(lost, "packets")} lost`),
        ),
      ),
    ...captions,
    ...names,
    ...(pixelsPerMetre ? scaleBar(pixelsPerMetre * zoom.k, height, colours) : []),
  ];
}
