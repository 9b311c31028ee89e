import { checkInteger, checkNumber, OptionSet, type RandomStream } from "@packetloom/core";
import { Node } from "@packetloom/network";
import { type Area, Rectangle } from "./area.js";
import { ConstantPositionMobility } from "./models/fixed.js";
import { FARTHEST, toVector, type Vector, type VectorLike } from "./vector.js";

/** How nodes are laid out. Lengths are in metres. */
export type Placement =
  | {
      /** Row by row, from `origin`. */
      readonly type: "grid";
      readonly spacing: number;
      /** By default as many as make the grid square. */
      readonly columns?: number | undefined;
      readonly origin?: VectorLike | undefined;
    }
  | ({
      /** At random, evenly over the area. */
      readonly type: "rectangle";
    } & Area)
  | {
      /** At random, evenly over a disc about `origin`. */
      readonly type: "disc";
      readonly radius: number;
      readonly origin?: VectorLike | undefined;
    };

const COMMON = { type: "other", origin: "other" } as const;
const OPTIONS: Readonly<Record<Placement["type"], OptionSet<object>>> = {
  grid: new OptionSet<object>("a grid", { ...COMMON, spacing: "other", columns: "other" }),
  rectangle: new OptionSet<object>("a rectangle", { ...COMMON, width: "other", length: "other" }),
  disc: new OptionSet<object>("a disc", { ...COMMON, radius: "other" }),
};

/** Each node has a stream of its own, so that adding a node leaves the others where they were. */
function streamOf({ simulator, name }: Node): RandomStream {
  return simulator.randomStream(`${name}/placement`);
}

/** The positions that a placement gives the nodes, in their order. Use them as the starts of nodes that move. */
export function positionsFor(nodes: readonly Node[], placement: Placement): Vector[] {
  if (!Array.isArray(nodes)) throw new TypeError("a placement needs a list of nodes first");
  for (const node of nodes) Node.check(node, "a placement");
  if (!Object.hasOwn(OPTIONS, placement?.type))
    throw new RangeError(`a placement's type is grid, rectangle or disc, not ${placement?.type}`);
  OPTIONS[placement.type].check(placement, nodes[0]?.simulator.log);
  if (placement.type === "rectangle") {
    const area = new Rectangle(placement, 0);
    return nodes.map((node) => area.draw(streamOf(node)));
  }
  const { x, y, z } = toVector(placement.origin ?? [0, 0], "origin");
  if (placement.type === "disc") {
    const radius = checkNumber("radius", placement.radius, 0, FARTHEST);
    return nodes.map(streamOf).map((stream) => {
      const distance = radius * Math.sqrt(stream.next());
      const angle = 2 * Math.PI * stream.next();
      return { x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle), z };
    });
  }
  const spacing = checkNumber("spacing", placement.spacing, 0, FARTHEST);
  const columns = checkInteger("columns", placement.columns ?? (Math.ceil(Math.sqrt(nodes.length)) || 1), 1);
  return nodes.map((_, at) => ({
    x: x + spacing * (at % columns),
    y: y + spacing * Math.floor(at / columns),
    z,
  }));
}

/** Gives each node a fixed position, from a placement or from a list in the same order. */
export function placeNodes(
  nodes: readonly Node[],
  where: Placement | readonly VectorLike[],
): ConstantPositionMobility[] {
  const positions: readonly VectorLike[] = Array.isArray(where)
    ? where
    : positionsFor(nodes, where as Placement);
  if (positions.length !== nodes.length)
    throw new RangeError(`placeNodes has ${positions.length} positions for ${nodes.length} nodes`);
  return nodes.map((node, at) => new ConstantPositionMobility(node, positions[at] as VectorLike));
}
