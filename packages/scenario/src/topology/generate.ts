import { formatDataRate } from "@packetloom/core";
import { type Problem, ScenarioError } from "../problem.js";
import type { ReadFile } from "../read-file.js";
import type { Scenario } from "../scenario.js";
import type { ShapedLink } from "../schema/link-schema.js";
import {
  type FileSpec,
  type LinkTemplate,
  type ShapeSpec,
  shapeOf,
  type TopologySpec,
} from "../schema/topology-schema.js";
import { TOPOLOGY_LIMITS } from "./limits.js";
import { betweenText } from "./links.js";
import { noteParts } from "./parts.js";
import { readTopology, type TopologyFile } from "./read-topology.js";

/** What a scenario's `topology` stands for. */
export interface Generated {
  readonly nodes: readonly string[];
  readonly links: readonly ShapedLink[];
  /** Adds what else a file has told, once the scenario has all its links. */
  annotate?(scenario: Scenario): void;
}

const LACKS = {
  rate: { cause: "no rate", example: "1Gbps" },
  delay: { cause: "neither a delay nor coordinates at both ends", example: "1ms" },
} as const;

function wire(between: readonly string[], { loss, ...properties }: LinkTemplate): ShapedLink {
  return { type: "point-to-point", between: [...between], loss: loss ?? [], down: [], ...properties };
}

function fromShape(spec: ShapeSpec): Generated {
  try {
    const { nodes, links } = shapeOf(spec);
    const { link, accessLink = link } = spec;
    return {
      nodes,
      links: links.map(({ between, isAccess }) => wire(between, isAccess ? accessLink : link)),
    };
  } catch (error) {
    throw new ScenarioError([{ path: ["topology"], message: (error as Error).message }]);
  }
}

function open(path: string, readFile: ReadFile | undefined): TopologyFile {
  try {
    if (readFile === undefined)
      throw new Error(
        `${path} has not been read; load the scenario with openScenario, or give resolveScenario a readFile`,
      );
    const content = readFile(path, TOPOLOGY_LIMITS.fileBytes);
    if (content === undefined)
      throw new RangeError(`${path} is larger than the limit of ${TOPOLOGY_LIMITS.fileBytes / 2 ** 20} MiB`);
    return readTopology(content, path);
  } catch (error) {
    throw new ScenarioError([{ path: ["topology", "path"], message: (error as Error).message }]);
  }
}

/** Notes the links that take `key` from the scenario's `link`. If it has none to give, that is the problem. */
function checkFallback(key: "rate" | "delay", file: TopologyFile, { link }: FileSpec): Problem[] {
  const lacking = file.links.filter((each) => each[key] === undefined);
  const { cause, example } = LACKS[key];
  const [first] = lacking;
  if (first && link[key] === undefined) {
    const message = `is missing, and ${lacking.length} of the file's ${file.links.length} links have ${cause}, such as the one ${betweenText(first.between)} at ${file.placeOf(first.offset)}; add ${key}: ${example} to topology.link`;
    return [{ path: ["topology", "link", key], message }];
  }
  // A bare list of edges can only be meant to take the scenario's values.
  if (file.format === "edge-list" && lacking.length === file.links.length) return [];
  for (const { between, offset } of lacking)
    file.assumptions.note(
      `topology-default-${key}`,
      offset,
      () => `the link ${betweenText(between)} has ${cause}, and takes ${link[key]} from topology.link`,
    );
  return [];
}

function fromFile(spec: FileSpec, readFile: ReadFile | undefined): Generated {
  const file = open(spec.path, readFile);
  const problems = [...checkFallback("rate", file, spec), ...checkFallback("delay", file, spec)];
  if (problems.length > 0) throw new ScenarioError(problems);
  const { nodes, assumptions } = file;
  const links = file.links.map(({ between, rate, delay }) =>
    wire(between, {
      ...spec.link,
      rate:
        rate === undefined
          ? (spec.link.rate as string)
          : formatDataRate(rate, 15).replace(/ (\w?)bit\/s/, "$1bps"),
      delay: delay === undefined ? (spec.link.delay as string) : `${delay / 1e6}ms`,
    }),
  );
  const annotate = (scenario: Scenario): void => {
    noteParts(
      nodes,
      scenario.links.filter(({ type }) => type !== "tunnel"),
      assumptions,
    );
    const own = scenario.coordinates ?? [];
    const placed = new Set(own.map(({ node }) => node));
    const coordinates = [...own, ...file.coordinates.filter(({ node }) => !placed.has(node))];
    if (coordinates.length > 0) scenario.coordinates = coordinates;
    // With ECMP, parallel links all carry traffic.
    const told = assumptions.list.filter(
      ({ code }) => !(scenario.ecmp && code === "topology-parallel-links"),
    );
    if (told.length > 0) scenario.assumptions = told;
  };
  return { nodes, links, annotate };
}

/** Throws a {@link ScenarioError}. */
export function generate(spec: TopologySpec | undefined, readFile: ReadFile | undefined): Generated {
  if (spec === undefined) return { nodes: [], links: [] };
  return spec.type === "file" ? fromFile(spec, readFile) : fromShape(spec);
}
