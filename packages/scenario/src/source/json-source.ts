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

/** How many keys the text has if it is JSON; undefined if it may be past a limit. */
function countKeysInText(text: string): number | undefined {
  let [keys, depth, values, isInString] = [0, 0, 1, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (isInString) {
      if (mark === "\\") at++;
      else isInString = mark !== '"';
    } else if (mark === '"') isInString = true;
    else if (mark === ":") keys++;
    else if (mark === ",") values++;
    else if (mark === "}" || mark === "]") depth--;
    else if (mark === "{" || mark === "[") {
      values++;
      if (++depth > SCENARIO_LIMITS.depth) return undefined;
    }
  }
  return values > SCENARIO_LIMITS.values ? undefined : keys;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const parts = Array.isArray(value) ? value : Object.values(value);
  let keys = parts === value ? 0 : parts.length;
  for (const part of parts) keys += countKeys(part);
  return keys;
}

/** Inspecting takes ten times as long as parsing, so it is done only where there is a sign of a fault. */
function parseChecked(text: string): unknown {
  const keys = countKeysInText(text);
  try {
    const value: unknown = keys === undefined ? undefined : JSON.parse(text);
    if (countKeys(value) === keys) return value;
  } catch {
    // The inspection says where.
  }
  inspect(text);
  return JSON.parse(text);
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
  let tree: Node | undefined;
  return {
    value: parseChecked(text),
    offsetOf: (path, part): number => {
      tree ??= parseTree(text);
      return offsetIn(tree, path, part);
    },
  };
}
