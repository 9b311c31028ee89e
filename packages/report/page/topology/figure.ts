import { select } from "d3-selection";
import { zoom, zoomIdentity } from "d3-zoom";
import type { ResultData, TopologyData } from "../../src/page-data.js";
import { button, html, note, svg } from "../dom.js";
import { caption } from "../save.js";
import { formatCell } from "../units.js";
import { isMoving, type Layout, layOut, WIDTH } from "./layout.js";
import { shapesOf, type View } from "./picture.js";
import { player } from "./player.js";

const MOST_ZOOM = 200;
/** In pixels. */
const ARROWS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [80, 0],
  ArrowRight: [-80, 0],
  ArrowUp: [0, 80],
  ArrowDown: [0, -80],
};

function frame({ height }: Layout, ...shapes: SVGElement[]): SVGElement {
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
    ...shapes,
  );
}

function explanation({ nodes, links, allLinks }: TopologyData, layout: Layout, { span }: ResultData): string {
  const [from, to] = span?.map((time) => formatCell(time, "time")) ?? [];
  return [
    span &&
      links.some(({ use }) => use !== null) &&
      `A thicker link is more used, in its busier direction, from ${from} to ${to}, when there was traffic.`,
    nodes.some(({ lost }) => lost > 0) && "Packets were lost at the filled nodes.",
    layout.trails?.length && "A dotted line is a node's path.",
    layout.note,
    allLinks !== null && `Of ${allLinks.toLocaleString("en")} links, these are the busiest.`,
    "Scroll to zoom and drag to pan; more labels appear as they fit.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** The network, which zooms and pans, and plays its nodes' motion. What is saved is what is in view. */
export function topologyFigure(title: string, topology: TopologyData, result: ResultData): HTMLElement {
  const layout = layOut(topology);
  const picture = frame(layout);
  let view: View = { zoom: zoomIdentity, time: 0 };
  const show = (changes: Partial<View>): void => {
    view = { ...view, ...changes };
    picture.replaceChildren(
      ...shapesOf(topology, layout, view, { ink: "currentColor", paper: "var(--card)" }),
    );
  };
  show({});

  const whole: [[number, number], [number, number]] = [
    [0, 0],
    [WIDTH, layout.height],
  ];
  const zooming = zoom<SVGElement, unknown>()
    .extent(whole)
    .translateExtent(whole)
    .scaleExtent([1, MOST_ZOOM])
    .on("zoom", ({ transform }) => show({ zoom: transform }));
  const target = select(picture).call(zooming);
  picture.tabIndex = 0;
  picture.addEventListener("keydown", (event) => {
    const step = ARROWS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    zooming.translateBy(target, step[0] / view.zoom.k, step[1] / view.zoom.k);
  });

  const heading = caption(title, () =>
    frame(layout, ...shapesOf(topology, layout, view, { ink: "black", paper: "white" })),
  );
  heading.firstElementChild?.after(
    button("+", () => zooming.scaleBy(target, 2), "Zoom in"),
    button("−", () => zooming.scaleBy(target, 0.5), "Zoom out"),
    button("All", () => zooming.transform(target, zoomIdentity), "Show the whole network"),
  );
  return html(
    "figure",
    { class: "card topology" },
    heading,
    picture,
    topology.nodes.some(isMoving) && result.end !== null && player(result.end, (time) => show({ time })),
    note(explanation(topology, layout, result)),
  );
}
