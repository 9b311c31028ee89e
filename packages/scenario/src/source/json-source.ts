import { type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { quote, type ScenarioPath } from "../problem.js";
import { errorAt, SCENARIO_LIMITS, type Source, SourceError, TOO_DEEP } from "./source.js";

/** The text is not JSON, though it may be YAML. */
export class NotJsonError extends SourceError {}

/** Finds what JSON.parse would pass over or fail to place: deep nesting, repeated keys and syntax errors. */
function inspect(text: string): void {
  const open: (Set<string> | undefined)[] = [];
  let values = 0;
  const count = (offset: number): void => {
    if (++values > SCENARIO_LIMITS.values)
      throw errorAt(text, offset, `the file has more than the limit of ${SCENARIO_LIMITS.values} values`);
  };
  const enter = (offset: number, keys?: Set<string>): void => {
    count(offset);
    if (open.push(keys) > SCENARIO_LIMITS.depth) throw errorAt(text, offset, TOO_DEEP);
  };
  const leave = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: (offset) => enter(offset, new Set()),
      onArrayBegin: (offset) => enter(offset),
      onLiteralValue: (_value, offset) => count(offset),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty: (key, offset) => {
        if (open.at(-1)?.has(key)) throw errorAt(text, offset, `the key ${quote(key)} appears twice`);
        open.at(-1)?.add(key);
      },
      onError: (code, offset, _length, line, column) => {
        const words = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        const cause = offset >= text.length ? "the file ends too early" : words;
        throw new NotJsonError(`this is not valid JSON: ${cause}`, { line: line + 1, column: column + 1 });
      },
    },
    { disallowComments: true },
  );
}

function offsetIn(root: Node | undefined, path: ScenarioPath, part: "key" | "value"): number {
  let node = root;
  let key: Node | undefined;
  for (const step of path) {
    const property =
      node?.type === "object"
        ? node.children?.find(({ children }) => children?.[0]?.value === step)
        : undefined;
    const child = node?.type === "array" ? node.children?.[step as number] : property?.children?.[1];
    if (child === undefined) return node?.offset ?? 0;
    [node, key] = [child, property];
  }
  return ((part === "key" && key) || node)?.offset ?? 0;
}

/** Generated scenarios are large and in JSON, so positions are worked out only if a message needs one. */
export function parseJson(text: string): Source {
  inspect(text);
  let tree: Node | undefined;
  return {
    value: JSON.parse(text),
    offsetOf: (path, part): number => {
      tree ??= parseTree(text);
      return offsetIn(tree, path, part);
    },
  };
}
