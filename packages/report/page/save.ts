import type { Axis } from "./axis.js";
import { button, download, html, svg } from "./dom.js";
import { dotRadius, type Figure, whiskers } from "./figure.js";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [640, 64, 624, 12, 300];
const PIXELS_PER_POINT = 3;

function scaleOf({ range: [low, high] }: Axis, from: number, to: number): (value: number) => number {
  return (value) => Number((from + ((value - low) / (high - low)) * (to - from)).toFixed(2));
}

/** A figure as vectors, black on white whatever the page's colours. */
export function figureToSvg({ x, y, lines, remarks }: Figure): SVGElement {
  const [toX, toY] = [scaleOf(x, LEFT, RIGHT), scaleOf(y, BOTTOM, TOP)];
  const legendEnd = BOTTOM + 56 + 18 * Math.ceil(lines.length / 2);
  const height = legendEnd + 18 * remarks.length;
  const text = (content: string, left: number, top: number, anchor = "middle"): SVGElement =>
    svg("text", { x: left, y: top, "text-anchor": anchor }, content);
  const stroke = (d: string, colour: string, width = 1, isDashed = false): SVGElement =>
    svg("path", {
      d,
      stroke: colour,
      "stroke-width": width,
      fill: "none",
      ...(isDashed && { "stroke-dasharray": "6 4" }),
    });
  const drawn = lines.flatMap((line, at) => {
    const path = line.points.map(([along, value], step) =>
      value === null
        ? ""
        : `${typeof line.points[step - 1]?.[1] === "number" ? "L" : "M"}${toX(along)},${toY(value)}`,
    );
    const [left, top] = [LEFT + 280 * (at % 2), BOTTOM + 62 + 18 * (at >> 1)];
    return [
      stroke(path.join("") + whiskers(line, toX, toY, 4), line.colour, 1.5, line.isDashed),
      ...line.dots.map(([along, value]) =>
        svg("circle", { cx: toX(along), cy: toY(value), r: dotRadius(line), fill: line.colour }),
      ),
      stroke(`M${left},${top - 4}h20`, line.colour, 2.5, line.isDashed),
      text(line.label, left + 26, top, "start"),
    ];
  });
  return svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${height}`,
      width: WIDTH,
      height,
      "font-family": "Helvetica, Arial, sans-serif",
      "font-size": 13,
    },
    svg("rect", { width: WIDTH, height, fill: "white" }),
    ...y.ticks.flatMap((tick) => [
      stroke(`M${LEFT},${toY(tick)}H${RIGHT}`, "#ddd"),
      text(y.label(tick), LEFT - 6, toY(tick) + 4, "end"),
    ]),
    ...x.ticks.flatMap((tick) => [
      stroke(`M${toX(tick)},${BOTTOM}v5`, "black"),
      text(x.label(tick), toX(tick), BOTTOM + 19),
    ]),
    stroke(`M${LEFT},${TOP}V${BOTTOM}H${RIGHT}`, "black"),
    text(x.title, (LEFT + RIGHT) / 2, BOTTOM + 39),
    svg("g", { transform: "rotate(-90)" }, text(y.title, -(TOP + BOTTOM) / 2, 16)),
    ...drawn,
    ...remarks.map((remark, at) => text(remark, LEFT, legendEnd + 8 + 18 * at, "start")),
  );
}

async function toPng(vectors: Blob): Promise<Blob> {
  const image = html("img", { src: URL.createObjectURL(vectors) });
  await image.decode();
  const canvas = new OffscreenCanvas(PIXELS_PER_POINT * image.width, PIXELS_PER_POINT * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

/** A caption, with buttons that save its picture. */
export function caption(title: string, draw: () => SVGElement): HTMLElement {
  const name = title.toLowerCase().replace(/\W+/g, "-");
  const vectors = (): Blob =>
    new Blob([new XMLSerializer().serializeToString(draw())], { type: "image/svg+xml" });
  return html(
    "figcaption",
    {},
    html("h3", {}, title),
    button("SVG", () => download(`${name}.svg`, vectors()), `Save ${title} as SVG`),
    button("PNG", async () => download(`${name}.png`, await toPng(vectors())), `Save ${title} as PNG`),
  );
}
