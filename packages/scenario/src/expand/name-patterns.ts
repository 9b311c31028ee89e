import { quote, ScenarioError, type ScenarioPath } from "../problem.js";

/** Whether `name` fits a pattern in which `*` is any text and `?` any one character. A regular expression could take exponential time. */
function fits(name: string, pattern: string): boolean {
  let [at, step, starStep, starAt] = [0, 0, -1, 0];
  while (at < name.length) {
    if (pattern[step] === "*") [starStep, starAt] = [step++, at];
    else if (pattern[step] === name[at] || pattern[step] === "?") [at, step] = [at + 1, step + 1];
    else if (starStep >= 0) [at, step] = [++starAt, starStep + 1];
    else return false;
  }
  return /^\**$/.test(pattern.slice(step));
}

/** Finds the nodes that names and patterns stand for. */
export class NodeFinder {
  readonly #nodes: readonly string[];
  readonly #bridges: readonly string[];
  #known: Set<string> | undefined;

  constructor(nodes: readonly string[], bridges: readonly string[]) {
    this.#nodes = nodes;
    this.#bridges = bridges;
  }

  /** A node's exact name wins over a pattern. */
  isPattern(text: string): boolean {
    if (!/[*?]/.test(text)) return false;
    this.#known ??= new Set(this.#nodes);
    return !this.#known.has(text);
  }

  /** A list with its patterns written out; one with none is returned as it is. Throws a {@link ScenarioError} about `path`. */
  expand(texts: string[], path: ScenarioPath): string[] {
    try {
      return texts.some((text) => this.isPattern(text)) ? this.find(texts) : texts;
    } catch (error) {
      throw new ScenarioError([{ path, message: (error as Error).message }]);
    }
  }

  /** Each name once, in the order given. Patterns pass over bridges, which have no address. Throws if one fits nothing. */
  find(texts: string | readonly string[]): string[] {
    const names = [texts].flat().flatMap((text) => {
      if (!this.isPattern(text)) return text;
      const bridges = new Set(this.#bridges);
      const found = this.#nodes.filter((name) => fits(name, text) && !bridges.has(name));
      if (found.length === 0) throw new RangeError(`no node's name fits ${quote(text)}`);
      return found;
    });
    if (names.length === 0) throw new RangeError("is an empty list; name at least one node");
    return [...new Set(names)];
  }
}
