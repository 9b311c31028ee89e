import { WarningLog } from "@packetloom/core";
import { formatProblem, ScenarioError } from "../problem.js";
import type { CoordinatesSpec } from "../scenario.js";
import { errorAt, SourceError } from "../source/source.js";
import { Assumptions } from "./assumptions.js";
import { type Format, formatOf, textOf } from "./detect.js";
import { readEdgeList } from "./edge-list.js";
import { readGml } from "./gml.js";
import { GraphDraft } from "./graph-draft.js";
import { readGraphml } from "./graphml.js";
import { inOrderOfNodes, linksOf, type PlacedLink } from "./links.js";
import { nameNodes } from "./node-names.js";
import type { ParsedTopology } from "./parsed-topology.js";
import { noteParts } from "./parts.js";

/** A file's network, and the way back to the file. */
export interface TopologyFile {
  readonly format: Format;
  readonly nodes: string[];
  readonly links: readonly PlacedLink[];
  readonly coordinates: CoordinatesSpec[];
  readonly assumptions: Assumptions;
  /** Such as `Abilene.gml:12:3`. */
  placeOf(offset: number): string;
}

const READERS = { graphml: readGraphml, gml: readGml, "edge-list": readEdgeList } as const;

function read(text: string, file: string): TopologyFile {
  const placeOf = (offset: number | undefined): string => {
    const position = offset === undefined ? undefined : errorAt(text, offset, "").position;
    return formatProblem({ file, position, path: [], message: "" });
  };
  const format = formatOf(text, file);
  const draft = new GraphDraft(text, new Assumptions(placeOf));
  READERS[format](draft);
  const names = nameNodes(draft);
  const nodes = [...names.values()];
  const listed = linksOf(draft, names);
  const links = format === "edge-list" ? listed : inOrderOfNodes(listed, nodes);
  if (names.size === 0) throw draft.error(0, "the file has no nodes");
  const coordinates = [...draft.nodes.values()].flatMap(({ id, place }) =>
    place ? { node: names.get(id) as string, ...place } : [],
  );
  return { format, nodes, links, coordinates, assumptions: draft.assumptions, placeOf };
}

/** Throws a {@link ScenarioError} whose problem names `file`, with line and column. */
export function readTopology(content: string | Uint8Array, file: string): TopologyFile {
  try {
    return read(textOf(content, file), file);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new ScenarioError([{ file, position: error.position, path: [], message: error.message }]);
  }
}

/**
 * Reads the content of a topology file: GraphML, GML or a list of edges. The content tells which, or else the ending of `file`.
 * Throws a {@link ScenarioError} whose problem names `file`, with line and column.
 */
export function parseTopology(content: string | Uint8Array, file = "topology"): ParsedTopology {
  const { nodes, links, coordinates, assumptions } = readTopology(content, file);
  noteParts(nodes, links, assumptions);
  const log = new WarningLog();
  for (const { code, message, count } of assumptions.list) log.keep(code, message, count);
  return {
    nodes,
    links: links.map(({ between, rate, delay }) => ({ between, rate, delay })),
    coordinates,
    warnings: log.warnings,
  };
}
