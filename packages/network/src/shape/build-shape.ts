import type { Simulator } from "@packetloom/core";
import { createNodes, type Node } from "../node/node.js";
import type { PointToPointHelper } from "../point-to-point/point-to-point-helper.js";
import type { PointToPointNetDevice } from "../point-to-point/point-to-point-net-device.js";
import type { Shape } from "./shapes.js";

/** The network that {@link buildShape} made, in the order of the shape's lists. */
export interface BuiltShape {
  readonly nodes: Node[];
  readonly hosts: Node[];
  readonly links: [PointToPointNetDevice, PointToPointNetDevice][];
}

/** Makes a shape's nodes and links. `accessLink` makes those of hosts, and `link` the others. */
export function buildShape(
  simulator: Simulator,
  shape: Shape,
  link: PointToPointHelper,
  accessLink: PointToPointHelper = link,
): BuiltShape {
  const nodes = createNodes(simulator, shape.nodes);
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const named = (name: string): Node => byName.get(name) as Node;
  const links = shape.links.map(({ between: [one, other], isAccess }) =>
    (isAccess ? accessLink : link).install(named(one), named(other)),
  );
  return { nodes: [...nodes], hosts: shape.hosts.map(named), links };
}
