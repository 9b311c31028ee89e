import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  Parser,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { quote, type ScenarioPath } from "../problem.js";
import { errorAt, SCENARIO_LIMITS, type Source, TOO_DEEP } from "./source.js";

/** Feeds the parser a token at a time, to stop at deep nesting before anything recurses into it. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++count > SCENARIO_LIMITS.yamlTokens)
      throw errorAt(
        text,
        parser.offset,
        `the file has more than the limit of ${SCENARIO_LIMITS.yamlTokens} words and marks for YAML; write it as JSON`,
      );
    yield* parser.next(lexeme);
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > SCENARIO_LIMITS.depth + 2)
      throw errorAt(text, Math.max(0, parser.offset - 1), TOO_DEEP);
  }
  yield* parser.end();
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}

/**
 * Turns nodes into plain values. The library's own conversion counts aliases and not what they stand for,
 * and its check for repeated keys is quadratic.
 */
class Converter {
  readonly #text: string;
  readonly #anchors = new Map<string, { readonly value: unknown; readonly size: number }>();
  #values = 0;
  #aliasedValues = 0;

  constructor(text: string) {
    this.#text = text;
  }

  convert(node: unknown): unknown {
    if (isAlias(node)) return this.#expand(node.source, node);
    const before = this.#values++;
    let value: unknown = null;
    if (isScalar(node)) value = node.value;
    else if (isSeq(node)) value = node.items.map((item) => this.convert(item));
    else if (isMap(node)) value = this.#convertMap(node);
    if (isNode(node) && node.anchor) this.#anchors.set(node.anchor, { value, size: this.#values - before });
    return value;
  }

  #expand(name: string, node: Node): unknown {
    const anchor = this.#anchors.get(name);
    if (anchor === undefined)
      throw this.#error(node, `no anchor named ${quote(name)} is complete before this alias`);
    this.#values += anchor.size;
    this.#aliasedValues += anchor.size;
    if (this.#aliasedValues > SCENARIO_LIMITS.aliasedValues) {
      throw this.#error(
        node,
        `aliases expand to more than the limit of ${SCENARIO_LIMITS.aliasedValues} values`,
      );
    }
    return anchor.value;
  }

  #convertMap(map: YAMLMap): object {
    const entries = new Map<string, unknown>();
    for (const pair of map.items) {
      if (map.flow && pair.value === null) this.#checkForSplitNumber(pair.key);
      const key = this.convert(pair.key);
      if (typeof key === "object")
        throw this.#error(pair.key ?? map, `a key must be a word, not ${quote(key)}`);
      if (entries.has(String(key))) throw this.#error(pair.key, `the key ${quote(key)} appears twice`);
      const value = this.convert(pair.value);
      if (key === "<<" && [value].flat().some((base) => quote(base) !== "a mapping")) {
        throw this.#error(pair.key, "<< merges a mapping, or a list of mappings");
      }
      entries.set(String(key), value);
    }
    // In a merge, earlier mappings win over later ones, and the mapping's own keys over both.
    const merged = [entries.get("<<") ?? []]
      .flat()
      .toReversed()
      .flatMap((base) => Object.entries(base));
    entries.delete("<<");
    return Object.fromEntries([...merged, ...entries]);
  }

  /** In braces, `bytes: 1,000` is the value 1 and a key 000 with none. */
  #checkForSplitNumber(key: unknown): void {
    const start = startOf(key);
    const before = /\d[\d.]*,$/.exec(this.#text.slice(Math.max(0, start - 50), start))?.[0];
    const after = /^\d[\d.]*(,\d+)*( ?[^\s\d,:{}[\]]+)?/.exec(this.#text.slice(start, start + 100))?.[0];
    if (!before || !after) return;
    const [, digits = "", unit = ""] = /^([\d.,]*)(.*)$/.exec(before + after) ?? [];
    const plain = [
      /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits) && digits.replaceAll(",", ""),
      /^\d+,\d+$/.test(digits) && digits.replace(",", "."),
    ].flatMap((number) => (number ? number + unit : []));
    throw errorAt(
      this.#text,
      start - before.length,
      `a comma ends a value here, so ${quote(digits + unit)} is not one number; write ${plain.join(" or ") || "it without commas"}`,
    );
  }

  #error(node: unknown, message: string): Error {
    return errorAt(this.#text, startOf(node), message);
  }
}

function offsetIn(root: unknown, path: ScenarioPath, part: "key" | "value"): number {
  let node = root;
  let key: unknown;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === step)
      : undefined;
    const child = isSeq(node) ? node.items[step as number] : (pair?.value ?? pair?.key);
    if (!child) return startOf(node);
    [node, key] = [child, pair?.key];
  }
  return startOf((part === "key" && key) || node);
}

function syntaxError(text: string, { pos: [start], message }: YAMLError): Error {
  // Text pasted from a web page has these, and they look like spaces.
  const hidden = /^.*?\u00a0/.exec(text.slice(start, start + 200))?.[0];
  if (hidden) return errorAt(text, start + hidden.length - 1, "this is a no-break space; type a plain one");
  return errorAt(text, start, `this is not valid YAML: ${message.slice(0, 200)}`);
}

export function parseYaml(text: string): Source {
  if (text.length > SCENARIO_LIMITS.yamlCharacters) {
    const limit = SCENARIO_LIMITS.yamlCharacters / 2 ** 20;
    throw errorAt(text, 0, `the file is larger than the limit of ${limit} MiB for YAML; write it as JSON`);
  }
  const composer = new Composer({ uniqueKeys: false, schema: "core", merge: false, resolveKnownTags: false });
  let root: unknown;
  for (const document of composer.compose(tokensOf(text), true, text.length)) {
    const [error] = document.errors;
    if (error) throw syntaxError(text, error);
    if (document.contents === null || (isScalar(document.contents) && document.contents.value === null))
      continue;
    if (root)
      throw errorAt(text, document.range[0], "a second document starts here; a file holds one scenario");
    root = document.contents;
  }
  return {
    value: new Converter(text).convert(root),
    offsetOf: (path, part): number => offsetIn(root, path, part),
  };
}
