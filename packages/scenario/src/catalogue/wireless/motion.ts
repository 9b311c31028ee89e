import { Simulator } from "@packetloom/core";
import {
  ConstantPositionMobility,
  NS2_LIMITS,
  parseNs2Movements,
  positionsFor,
  type VectorLike,
  type Waypoint,
} from "@packetloom/mobility";
import { createNodes, type Node } from "@packetloom/network";
import * as z from "zod";
import { NodeFinder } from "../../expand/name-patterns.js";
import { type Problem, quote, ScenarioError, type ScenarioPath } from "../../problem.js";

import type { Scenario } from "../../scenario.js";
import type { Checker } from "../../schema/checker.js";
import { names } from "../../schema/fields.js";
import { variants } from "../../schema/variants.js";
import type { Section } from "../entries.js";
import type { Written } from "./measures.js";
import { MOBILITY_MODELS } from "./mobility-models.js";
import { PLACEMENTS, point, readPoint } from "./places.js";

/** An entry of `placement` or of `mobility`. */
interface Group {
  at: string[];
}

type MobilitySpec = Group & { readonly model: keyof typeof MOBILITY_MODELS; readonly path?: string };

type Located = Scenario & {
  readonly positions?: Readonly<Record<string, Written[]>>;
  readonly placement?: readonly (Group & { readonly type: keyof typeof PLACEMENTS })[];
  readonly mobility?: readonly MobilitySpec[];
};

/** What each movement file holds. A resolved scenario only names the file, which may be far larger than a result should be. */
const MOVEMENTS = new WeakMap<MobilitySpec, readonly Waypoint[][]>();

/** Gives the nodes their mobility models. Returns what kept it from that. */
function locateNodes(
  { positions = {}, placement = [], mobility = [] }: Located,
  nodeNamed: (name: string) => Node,
): Problem[] {
  const starts = new Map<Node, VectorLike>();
  for (const spec of placement) {
    const nodes = spec.at.map(nodeNamed);
    for (const [at, position] of positionsFor(
      nodes,
      PLACEMENTS[spec.type].create(spec as never, undefined),
    ).entries())
      starts.set(nodes[at] as Node, position);
  }
  for (const [name, position] of Object.entries(positions)) starts.set(nodeNamed(name), readPoint(position));
  const problems = mobility.flatMap((spec, position) => {
    try {
      for (const [at, node] of spec.at.map(nodeNamed).entries()) {
        MOBILITY_MODELS[spec.model].create(spec as never, {
          node,
          position: starts.get(node),
          waypoints: MOVEMENTS.get(spec)?.[at],
        });
        starts.delete(node);
      }
      return [];
    } catch (error) {
      return { path: ["mobility", position], message: (error as Error).message };
    }
  });
  if (problems.length === 0)
    for (const [node, position] of starts) new ConstantPositionMobility(node, position);
  return problems;
}

/** Writes out the nodes of each entry, and returns them all. */
function resolveGroups(checker: Checker, key: "placement" | "mobility"): Iterable<string> {
  const finder = new NodeFinder(checker.scenario.nodes, []);
  const owners = new Map<string, number>();
  for (const [position, group] of ((checker.scenario as Located)[key] ?? []).entries()) {
    const path = [key, position, "at"];
    group.at = finder.expand([group.at ?? checker.scenario.nodes].flat(), path);
    for (const name of group.at) {
      if (checker.checkNode(name, path) && owners.has(name))
        checker.report(path, `${quote(name)} is already in ${key}[${owners.get(name)}]`);
      owners.set(name, position);
    }
  }
  return owners.keys();
}

function readMovements(spec: MobilitySpec, path: string, checker: Checker): void {
  const movements = checker.parseFile(path, NS2_LIMITS.fileBytes, parseNs2Movements);
  if (movements === undefined) return;
  const paths = [...movements.values()];
  if (paths.length !== spec.at.length)
    throw new RangeError(
      `${path} moves ${paths.length} nodes, but this entry has ${spec.at.length}; list as many under at, or write nodes: ${paths.length}`,
    );
  MOVEMENTS.set(spec, paths);
}

function checkRadiosArePlaced(checker: Checker, placed: ReadonlySet<string>): void {
  for (const [position, { type, between }] of checker.scenario.links.entries()) {
    const lacking =
      (type as string) === "wifi" ? between.filter((name) => !placed.has(name) && checker.hasNode(name)) : [];
    if (lacking.length === 0) continue;
    const path: ScenarioPath = ["links", position, "between", between.indexOf(lacking[0] as string)];
    const who = `${quote(lacking[0])} ${lacking.length > 1 ? `and ${lacking.length - 1} more have` : "has"}`;
    checker.report(path, `${who} a radio but no position; add an entry to positions, placement or mobility`);
  }
}

function resolve(checker: Checker): void {
  const scenario = checker.scenario as Located;
  const before = checker.problems.length;
  const fixed = Object.keys(scenario.positions ?? {}).filter((name) =>
    checker.checkNode(name, ["positions", name]),
  );
  const placed = new Set([
    ...fixed,
    ...resolveGroups(checker, "placement"),
    ...resolveGroups(checker, "mobility"),
  ]);
  for (const [position, spec] of (scenario.mobility ?? []).entries()) {
    try {
      if (spec.path !== undefined) readMovements(spec, spec.path, checker);
    } catch (error) {
      checker.report(["mobility", position, "path"], (error as Error).message);
    }
  }
  if (checker.problems.length === 0 && scenario.mobility !== undefined) tryOut(scenario, placed, checker);
  if (checker.problems.length === before) checkRadiosArePlaced(checker, placed);
}

/** The models check their own options, so they are made once for nodes that are thrown away. */
function tryOut(scenario: Located, placed: ReadonlySet<string>, checker: Checker): void {
  const { seed, run } = scenario;
  const simulator = new Simulator({ seed, run });
  const nodes = new Map(createNodes(simulator, [...placed]).map((node) => [node.name, node]));
  for (const { path, message } of locateNodes(scenario, (name) => nodes.get(name) as Node))
    checker.report(path, message);
}

const at = names.optional().describe('Nodes, or patterns such as "car*"; by default all');

/** Where nodes are, and how they move. */
export const motion: Section = {
  fields: {
    positions: z.record(z.string(), point).optional().describe("Each node's [x, y] or [x, y, z], in metres"),
    placement: z
      .array(variants("type", PLACEMENTS, { at }))
      .optional()
      .describe("Lays nodes out on a grid, or at random"),
    mobility: z
      .array(variants("model", MOBILITY_MODELS, { at }))
      .optional()
      .describe("How nodes move"),
  },
  resolve,
  build: (scenario, network) => {
    const problems = locateNodes(scenario, (name) => network.node(name));
    if (problems.length > 0) throw new ScenarioError(problems);
  },
};
