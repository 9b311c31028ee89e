import type { GraphDraft } from "./graph-draft.js";

/** A field of a line, and its place in the file's text. */
export interface Field {
  readonly text: string;
  readonly offset: number;
}

/** A line of a list of edges. */
export interface EdgeLine {
  readonly fields: readonly Field[];
  /** The entries of a Python dictionary at its end, as NetworkX writes one. */
  readonly data: ReadonlyMap<string, string>;
}

/** What stands between fields. A space stands for any run of spaces and tabs. */
export type Separator = "," | ";" | "\t" | " ";

const QUOTED = /"((?:[^"]|"")*)"/y;
const PYTHON_TOKENS = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[{}[\](),:]|[^\s{}[\](),:'"]+|['"]/g;
const NO_DATA: ReadonlyMap<string, string> = new Map();

/** The separator of a file, from its first line. */
export function separatorOf(line: string): Separator {
  // Tuples, as NetworkX names the nodes of a grid, have commas of their own.
  const bare = line
    .replace(/"[^"]*"|\([^()]*\)/g, "_")
    .replace(/\{.*|\s#.*/, "")
    .trim();
  return (["\t", ";", ","] as const).find((mark) => bare.includes(mark)) ?? " ";
}

function readDictionary(text: string, offset: number, draft: GraphDraft): Map<string, string> {
  const data = new Map<string, string>();
  const unquoted = (token: string): string => token.replace(/^(['"])(.*)\1$/, "$2");
  let entry: string[] = [];
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(PYTHON_TOKENS)) {
    if ("{[(".includes(token) && depth++ === 0) continue;
    if ("}])".includes(token)) depth--;
    if (depth > 1 || (depth === 1 && token !== ",")) {
      entry.push(token);
      continue;
    }
    const [key, colon, ...value] = entry;
    if (key !== undefined && colon === ":") data.set(unquoted(key), value.map(unquoted).join(" "));
    else if (/^\w+$/.test(key ?? ""))
      throw draft.error(offset, "write this as {'rate': '10Mbps', 'delay': '2ms'}");
    entry = [];
    if (depth > 0) continue;
    if (/^[\s,;]*(#|$)/.test(text.slice(index + 1))) return data;
    throw draft.error(offset + index + 1, "only a comment may follow the }");
  }
  throw draft.error(offset, "this { is never closed");
}

/** Where the field ends that begins at `start`, and has no quotes. */
function endOfField(line: string, start: number, separator: Separator): number {
  let end = line[start] === "(" ? Math.max(start, line.indexOf(")", start)) : start;
  for (; end < line.length && line[end] !== separator; end++)
    if (/\s/.test(line[end] as string) && (separator === " " || /[#{]/.test(line[end + 1] ?? ""))) break;
  return end;
}

/** Splits a line that begins at `offset` in the draft's text. */
export function splitLine(line: string, offset: number, separator: Separator, draft: GraphDraft): EdgeLine {
  const fields: Field[] = [];
  let at = 0;
  const skipBlanks = (): void => {
    while (/\s/.test(line[at] ?? "") && (separator !== "\t" || line[at] !== "\t")) at++;
  };
  for (skipBlanks(); at < line.length && line[at] !== "#"; skipBlanks()) {
    if (line[at] === "{") return { fields, data: readDictionary(line.slice(at), offset + at, draft) };
    const start = at;
    if (line[at] === '"') {
      QUOTED.lastIndex = at;
      const text = QUOTED.exec(line)?.[1];
      if (text === undefined) throw draft.error(offset + at, "this quote is never closed");
      at = QUOTED.lastIndex;
      fields.push({ text: text.replaceAll('""', '"'), offset: offset + start });
    } else {
      at = endOfField(line, at, separator);
      fields.push({ text: line.slice(start, at).trim(), offset: offset + start });
    }
    skipBlanks();
    if (line[at] === separator) at++;
  }
  return { fields, data: NO_DATA };
}
