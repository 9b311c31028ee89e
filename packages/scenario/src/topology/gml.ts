import { quote } from "../problem.js";
import { withoutEntities } from "./entities.js";
import { type Attributes, type GraphDraft, isUsed } from "./graph-draft.js";
import { TOPOLOGY_LIMITS } from "./limits.js";

/** A key of a list, and its value. For a value that is itself a list, `value` is undefined. */
type Visit = (key: string, value: string | undefined, offset: number) => void;

/** Reads GML's nested lists of keys and values, and keeps none of them. */
class GmlScanner {
  readonly #draft: GraphDraft;
  readonly #tokens = /#.*|"[^"]*"?|[[\]]|[^\s[\]"#]+/g;
  /** Where each list that is open began. */
  readonly #open: number[] = [];
  #offset = 0;

  constructor(draft: GraphDraft) {
    this.#draft = draft;
  }

  /** Reads to the end of the present list. An inner list is passed over, unless `visit` reads it. */
  readList(visit?: Visit): void {
    const depth = this.#open.length;
    for (let key = this.#key(); key !== undefined; key = this.#key()) {
      const offset = this.#offset;
      const value = this.#value(key);
      visit?.(key, value, offset);
      if (this.#open.length > depth) this.readList();
    }
  }

  #next(): string | undefined {
    for (;;) {
      const match = this.#tokens.exec(this.#draft.text);
      if (match === null) return undefined;
      this.#offset = match.index;
      if (!match[0].startsWith("#")) return match[0];
    }
  }

  /** Undefined at the end of the list. */
  #key(): string | undefined {
    const token = this.#next();
    if (token === undefined) {
      if (this.#open.length === 0) return undefined;
      this.#refuse(this.#open.at(-1) as number, "this [ is never closed; the file may be cut short");
    }
    if (token === "]") {
      if (this.#open.pop() === undefined) this.#refuse(this.#offset, "this ] closes no list");
      return undefined;
    }
    if (/^(["[]|[\d.+-]+$)/.test(token))
      this.#refuse(
        this.#offset,
        `a key must come here, not ${quote(token)}; put a value with spaces in quotes`,
      );
    return token;
  }

  #value(key: string): string | undefined {
    const keyOffset = this.#offset;
    const token = this.#next();
    if (token === undefined || token === "]")
      this.#refuse(keyOffset, `${quote(key)} has no value; put a value with spaces in quotes`);
    if (token === "[") {
      if (this.#open.push(this.#offset) > TOPOLOGY_LIMITS.depth)
        this.#refuse(this.#offset, `lists are nested more than ${TOPOLOGY_LIMITS.depth} deep`);
      return undefined;
    }
    if (!token.startsWith('"')) return token;
    if (token.length === 1 || !token.endsWith('"')) this.#refuse(this.#offset, "this quote is never closed");
    // A lost closing quote makes the next opening one end the string, with a word hard behind it.
    if (token.includes("\n") && /[^\s\]#]/.test(this.#draft.text[this.#tokens.lastIndex] ?? ""))
      this.#refuse(this.#offset, "this quote is not closed on its line");
    return token.slice(1, -1);
  }

  #refuse(offset: number, message: string): never {
    throw this.#draft.error(offset, message);
  }
}

/** Reads the list of a node or an edge, which must have each of the keys `needed`. */
function readEntry(
  scanner: GmlScanner,
  draft: GraphDraft,
  kind: string,
  needed: readonly string[],
  offset: number,
): Attributes {
  const attributes = new Map<string, string>();
  scanner.readList((key, written, place) => {
    if (written === undefined || !(needed.includes(key) || isUsed(key))) return;
    const value = withoutEntities(written);
    if (!attributes.has(key.toLowerCase())) attributes.set(key.toLowerCase(), value);
    else if (needed.includes(key) && attributes.get(key) !== value)
      throw draft.error(place, `this ${kind} has a second ${key}`);
  });
  const missing = needed.find((key) => !attributes.has(key));
  if (missing) throw draft.error(offset, `this ${kind} has no ${missing}`);
  return attributes;
}

function readGraph(scanner: GmlScanner, draft: GraphDraft): void {
  let isDirected = false;
  scanner.readList((key, value, offset) => {
    if (key === "directed") isDirected = /^(1|true)$/i.test(value ?? "");
    if (key !== "node" && key !== "edge") return;
    if (value !== undefined) throw draft.error(offset, `a [ must follow ${key}, not ${quote(value)}`);
    const attributes = readEntry(scanner, draft, key, key === "node" ? ["id"] : ["source", "target"], offset);
    const needed = (name: string): string => attributes.get(name) as string;
    if (key === "node") draft.addNode(needed("id"), attributes, offset);
    else
      draft.addEdge(
        { source: needed("source"), target: needed("target"), direction: "two-way" },
        attributes,
        offset,
      );
  });
  // The key may come after the edges.
  if (isDirected) for (const edge of draft.edges) edge.direction = "one-way";
}

/** Reads the Graph Modelling Language. Edges may repeat with no `multigraph 1`, as they do in the Topology Zoo. */
export function readGml(draft: GraphDraft): void {
  const scanner = new GmlScanner(draft);
  let hasGraph = false;
  scanner.readList((key, value, offset) => {
    if (key !== "graph" || value !== undefined) return;
    if (hasGraph) throw draft.error(offset, "this is a second graph; keep one in a file");
    hasGraph = true;
    readGraph(scanner, draft);
  });
  if (!hasGraph) throw draft.error(0, "this is not GML, since it has no graph [ … ]");
}
