import { quote } from "../problem.js";
import { type Attributes, type GraphDraft, isUsed } from "./graph-draft.js";
import { XmlTree } from "./xml-tree.js";

/** What a file's `key` elements declare. Their ids differ from file to file, and only their names are stable. */
class Keys {
  readonly #names = new Map<string, string>();
  readonly #defaults = { node: new Map<string, string>(), edge: new Map<string, string>() };

  constructor(keys: readonly XmlTree[]) {
    for (const key of keys) {
      const name = (key.attribute("attr.name") ?? key.attribute("id") ?? "").toLowerCase();
      const owner = key.attribute("for") ?? "all";
      const fallback = key.children.find((child) => child.name === "default");
      for (const kind of ["node", "edge"] as const) {
        if (owner !== kind && owner !== "all") continue;
        this.#names.set(`${kind} ${key.attribute("id")}`, name);
        if (fallback && isUsed(name)) this.#defaults[kind].set(name, fallback.text);
      }
    }
  }

  attributesOf(kind: "node" | "edge", children: readonly XmlTree[]): Attributes {
    const attributes = new Map<string, string>();
    for (const data of children) {
      const id = data.attribute("key") ?? "";
      const name = this.#names.get(`${kind} ${id}`) ?? id.toLowerCase();
      if (data.name === "data" && isUsed(name) && !attributes.has(name)) attributes.set(name, data.text);
    }
    for (const [name, text] of this.#defaults[kind]) if (!attributes.has(name)) attributes.set(name, text);
    return attributes;
  }
}

function readGraph(graph: XmlTree, keys: Keys, draft: GraphDraft): void {
  const byDefault = String(graph.attribute("edgedefault") === "directed");
  for (const element of graph.children) {
    const { name, offset, children } = element;
    if (name === "hyperedge")
      throw draft.error(offset, "a hyperedge is not read; write a node with an edge to each of its ends");
    if (name !== "node" && name !== "edge") continue;
    const inner = children.find((child) => child.name === "graph");
    if (inner) throw draft.error(inner.offset, `a graph inside a ${name} is not read; ungroup its nodes`);
    const needed = (attribute: string): string => {
      const value = element.attribute(attribute);
      if (value === undefined) throw draft.error(offset, `this ${name} has no ${attribute}`);
      return value;
    };
    const attributes = keys.attributesOf(name, children);
    if (name === "node") draft.addNode(needed("id"), attributes, offset);
    else {
      const direction = /^(true|1)$/i.test(element.attribute("directed") ?? byDefault)
        ? "one-way"
        : "two-way";
      draft.addEdge({ source: needed("source"), target: needed("target"), direction }, attributes, offset);
    }
  }
}

/** Reads GraphML that holds one graph, with no graphs inside it. */
export function readGraphml(draft: GraphDraft): void {
  const { name, offset, children } = XmlTree.rootOf(draft.text);
  if (name !== "graphml")
    throw draft.error(offset, `this is not GraphML, since its root element is ${quote(name)}`);
  const [graph, second] = children.filter((child) => child.name === "graph");
  if (graph === undefined) throw draft.error(offset, "this has no graph element");
  if (second) throw draft.error(second.offset, "this is a second graph; keep one in a file");
  readGraph(graph, new Keys(children.filter((child) => child.name === "key")), draft);
}
