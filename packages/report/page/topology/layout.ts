import { bisector, extent, mean } from "d3-array";
import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { NodeData, TopologyData } from "../../src/page-data.js";
import { farthestFrom, hopsFrom, type Neighbours, neighboursOf, type Place } from "./graph.js";
import { placesByLevel } from "./levels.js";

export const WIDTH = 1100;
const MARGIN = { x: 90, y: 56 };
const TALLEST = 520;
/** How many moves of a node a free layout may take in all. */
const MOST_MOVES = 150_000;
const MOST_TRAILS = 6;

/** Where the nodes are in the picture, in its pixels. */
export interface Layout {
  readonly height: number;
  readonly placesAt: (time: number) => Place[];
  /** The paths on which nodes move, if there are so few that they can be told apart. */
  readonly trails?: readonly (readonly Place[])[];
  /** If the places are real ones, in metres. */
  readonly pixelsPerMetre?: number;
  readonly note: string;
}

type Box = readonly [left: number, top: number, across: number, down: number];
type Track = NonNullable<NodeData["track"]>;

function boxOf(places: readonly Place[]): Box {
  const [[left = 0, right = 0], [top = 0, bottom = 0]] = [
    extent(places, ({ x }) => x),
    extent(places, ({ y }) => y),
  ];
  return [left, top, right - left, bottom - top];
}

/** Centres a box in a picture, with these many pixels for a unit in each direction. */
function framed(
  [left, top, across, down]: Box,
  xScale: number,
  yScale: number,
): { height: number; toPixels: (place: Place) => Place } {
  return {
    height: Math.round(down * yScale + 2 * MARGIN.y),
    toPixels: ({ x, y }) => ({
      x: WIDTH / 2 + (x - left - across / 2) * xScale,
      y: MARGIN.y + (y - top) * yScale,
    }),
  };
}

function still(places: readonly Place[], xScale: number, yScale: number, note = ""): Layout {
  const { height, toPixels } = framed(boxOf(places), xScale, yScale);
  const fixed = places.map(toPixels);
  return { height, placesAt: () => fixed, note };
}

function stretched(places: readonly Place[], tallest: (across: number, down: number) => number): Layout {
  const [, , across, down] = boxOf(places);
  return still(places, (WIDTH - 2 * MARGIN.x) / (across || 1), tallest(across || 1, down) / (down || 1));
}

/** The largest scale that is the same in both directions. */
function trueScale([, , across, down]: Box): number {
  return Math.min((WIDTH - 2 * MARGIN.x) / (across || 1), TALLEST / (down || 1e-9));
}

/** Lays the longest path from left to right, and lets the rest settle. */
function freeLayout({ nodes, links }: TopologyData, neighbours: Neighbours): Layout {
  const hops = hopsFrom([farthestFrom(0, neighbours)], neighbours);
  const places = nodes.map((_, at) => ({ x: -60 * (hops.get(at) ?? 0), y: 20 * Math.sin(at * at) }));
  // Parts with no link between them would push each other far apart.
  const [pull, reach] = hops.size < nodes.length ? [0.03, 150] : [0.01, Number.POSITIVE_INFINITY];
  const moves = Math.min(300, Math.ceil(MOST_MOVES / places.length));
  forceSimulation(places)
    .alphaDecay(1 - 0.001 ** (1 / moves))
    .force("links", forceLink(links.map(({ source, target }) => ({ source, target }))).distance(50))
    .force("apart", forceManyBody().strength(-220).distanceMax(reach))
    .force("x", forceX().strength(pull))
    .force("y", forceY().strength(0.06))
    .stop()
    .tick(moves);
  return stretched(places, (across, down) =>
    Math.min(places.length > 20 ? TALLEST : 260, (0.6 * WIDTH * down) / across),
  );
}

/** Gives each node that has no place one beside its neighbours, or else below all others. `visited` are further places in the picture. */
function completed(
  known: readonly (Place | undefined)[],
  neighbours: Neighbours,
  visited: readonly Place[] = [],
): Place[] {
  const [left, top, across, down] = boxOf([...known.filter((place) => place !== undefined), ...visited]);
  const step = 0.08 * (Math.max(across, down) || 10);
  const places = [...known];
  for (const node of hopsFrom(
    known.flatMap((place, at) => (place ? at : [])),
    neighbours,
  ).keys()) {
    const near = (neighbours[node] ?? []).flatMap((other) => places[other] ?? []);
    // The golden angle keeps those that share their neighbours apart.
    places[node] ??= {
      x: (mean(near, ({ x }) => x) as number) + step * Math.cos(2.4 * (node + 1)),
      y: (mean(near, ({ y }) => y) as number) + step * Math.sin(2.4 * (node + 1)),
    };
  }
  let strays = 0;
  return Array.from(
    neighbours,
    (_, node) => places[node] ?? { x: left + step * strays++, y: top + down + step },
  );
}

function noteOfGuesses(known: readonly unknown[], lack: string): string {
  const count = known.filter((place) => place === undefined).length;
  return count === 0 ? "" : `Nodes with no ${lack} (${count}) are drawn beside their neighbours.`;
}

/** North is up. The map is cut at the widest gap between longitudes, so that a network may cross the Pacific. */
function mapLayout({ nodes }: TopologyData, neighbours: Neighbours): Layout {
  const longitudes = nodes.flatMap(({ degrees }) => degrees?.[0] ?? []).sort((a, b) => a - b);
  const gapBefore = (at: number): number =>
    (longitudes[at] as number) - (longitudes[at - 1] ?? (longitudes.at(-1) as number) - 360);
  const west = longitudes[
    [...longitudes.keys()].reduce((widest, at) => (gapBefore(at) > gapBefore(widest) ? at : widest))
  ] as number;
  const squeeze = Math.max(
    0.2,
    Math.cos(((mean(nodes, ({ degrees }) => degrees?.[1]) as number) * Math.PI) / 180),
  );
  const known = nodes.map(
    ({ degrees }) => degrees && { x: ((degrees[0] - west + 360) % 360) * squeeze, y: -degrees[1] },
  );
  const places = completed(known, neighbours);
  const scale = trueScale(boxOf(places));
  return still(places, scale, scale, noteOfGuesses(known, "coordinates"));
}

const TIMES = bisector((point: Track[number]) => point[0]);

function placeOn(track: Track, time: number): Place {
  const next = TIMES.right(track, time);
  const [from, to] = [track[Math.max(0, next - 1)], track[Math.min(next, track.length - 1)]] as [
    Track[0],
    Track[0],
  ];
  const share = to[0] > from[0] ? (time - from[0]) / (to[0] - from[0]) : 0;
  return { x: from[1] + share * (to[1] - from[1]), y: -(from[2] + share * (to[2] - from[2])) };
}

export function isMoving({ track = [] }: NodeData): boolean {
  return track.some(([, x, y]) => x !== track[0]?.[1] || y !== track[0][2]);
}

function fieldLayout({ nodes }: TopologyData, neighbours: Neighbours): Layout {
  const known = nodes.map(({ track }) => track && placeOn(track, 0));
  const paths = nodes.filter(isMoving).map(({ track = [] }) => track.map(([, x, y]) => ({ x, y: -y })));
  const visited = paths.flat();
  const atStart = completed(known, neighbours, visited);
  const box = boxOf([...atStart, ...visited]);
  const scale = trueScale(box);
  const { height, toPixels } = framed(box, scale, scale);
  return {
    height,
    pixelsPerMetre: scale,
    trails: paths.length > MOST_TRAILS ? [] : paths.map((path) => path.map(toPixels)),
    placesAt: (time) =>
      nodes.map(({ track }, at) => toPixels(track ? placeOn(track, time) : (atStart[at] as Place))),
    note: noteOfGuesses(known, "position"),
  };
}

/** By where the nodes are, if that is known; else by level, if the network has levels; else freely. */
export function layOut(topology: TopologyData): Layout {
  const { nodes } = topology;
  const neighbours = neighboursOf(topology);
  if (nodes.some(({ track }) => track)) return fieldLayout(topology, neighbours);
  if (2 * nodes.filter(({ degrees }) => degrees).length >= nodes.length)
    return mapLayout(topology, neighbours);
  const levels = placesByLevel(neighbours);
  return levels
    ? stretched(levels, (_, down) => Math.min(TALLEST, 120 * down))
    : freeLayout(topology, neighbours);
}
