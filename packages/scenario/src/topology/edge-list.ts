import { parseDataRate, parseTime } from "@packetloom/core";
import { quote } from "../problem.js";
import { type EdgeLine, type Field, type Separator, separatorOf, splitLine } from "./edge-line.js";
import { type GraphDraft, isNumber, isUsed } from "./graph-draft.js";
import { overLimit, TOPOLOGY_LIMITS } from "./limits.js";
import { printable } from "./printable.js";

const SOURCE = /^(source|src|from|node[ _-]?[1a])([ _-]?(node|id))?$/i;
const TARGET = /^(target|dst|dest|destination|to|node[ _-]?[2b])([ _-]?(node|id))?$/i;
const UNIT = /^([kmgt]i?)?b(ps|its?|its?\/s|\/s)$|^[nuµμm]?s$/i;
const NONE: ReadonlyMap<string, string> = new Map();

/** What a header row says: the names of the columns, and which two are the ends. */
interface Header {
  readonly names: readonly string[];
  readonly ends: readonly number[];
}

function headerIn({ fields }: EdgeLine): Header | undefined {
  const names = fields.map(({ text }) => text);
  const ends = [SOURCE, TARGET].map((pattern) => names.findIndex((name) => pattern.test(name)));
  return ends.includes(-1) ? undefined : { names, ends };
}

/** Whether it is a rate or a delay, by its unit. */
function kindOf({ text, offset }: Field, draft: GraphDraft): string {
  if (isNumber(text)) return "weight";
  if (!/^[+-]?\.?\d/.test(text))
    throw draft.error(
      offset,
      `${quote(text)} is neither a rate nor a delay; a line is such as a b 10Mbps 2ms, and a name with spaces needs quotes`,
    );
  const isRate = /b/i.test(text);
  try {
    (isRate ? parseDataRate : parseTime)(text.slice(0, 100));
  } catch (error) {
    throw draft.error(offset, (error as Error).message);
  }
  return isRate ? "rate" : "delay";
}

/** Makes one field of `10 Mbps`, where spaces separate the fields. */
function withUnitsJoined(fields: readonly Field[]): Field[] {
  const joined: Field[] = [];
  for (const field of fields) {
    const last = joined.at(-1);
    if (last && joined.length > 2 && UNIT.test(field.text) && isNumber(last.text))
      joined[joined.length - 1] = { ...last, text: last.text + field.text };
    else joined.push(field);
  }
  return joined;
}

function valuesByUnit(fields: readonly Field[], draft: GraphDraft): Map<string, string> {
  const values = new Map<string, string>();
  for (const field of fields.slice(2)) {
    if (field.text === "") continue;
    const kind = kindOf(field, draft);
    if (values.has(kind))
      throw draft.error(
        field.offset,
        kind === "weight"
          ? "this is a second number with no unit; write a rate as 10Mbps, and a delay as 2ms"
          : `this is a second ${kind}`,
      );
    values.set(kind, field.text);
  }
  return values;
}

function valuesByColumn(
  fields: readonly Field[],
  { names, ends }: Header,
  draft: GraphDraft,
): Map<string, string> {
  const values = new Map<string, string>();
  for (const [column, { text, offset }] of fields.entries()) {
    if (ends.includes(column) || text === "") continue;
    const name = names[column];
    if (name === undefined) throw draft.error(offset, `the header has no column for ${quote(text)}`);
    if (isUsed(name)) values.set(name, text);
    else draft.noteUnused(name, text, offset, "the columns that count are rate and delay, with units");
  }
  return values;
}

/** A rate or a delay in a node's place means that a node is missing, or that the line was split at the wrong marks. */
function nameIn(field: Field | undefined, draft: GraphDraft): string | undefined {
  if (field === undefined) return undefined;
  const { text, offset } = field;
  const [number] = /^\d[\d.]* ?/.exec(text) ?? [];
  if (number && UNIT.test(text.slice(number.length)) && draft.text[offset] !== '"')
    throw draft.error(
      offset,
      `${quote(text)} is where a node belongs; begin with two nodes, use one kind of separator and a decimal point, or put this name in quotes`,
    );
  // Here a name is also an id, so a no-break space must not make a second node.
  return printable(text);
}

function readEdge(line: EdgeLine, header: Header | undefined, offset: number, draft: GraphDraft): void {
  const fields = withUnitsJoined(line.fields);
  const [source, target] = (header?.ends ?? [0, 1]).map((column) => nameIn(fields[column], draft));
  if (!source || !target)
    throw draft.error(
      offset,
      "an edge needs two nodes, with one kind of separator throughout; begin a title or a comment with #",
    );
  const values = header ? valuesByColumn(fields, header, draft) : valuesByUnit(fields, draft);
  for (const [name, text] of line.data) values.set(name, text);
  for (const id of [source, target]) if (!draft.nodes.has(id)) draft.addNode(id, NONE, offset);
  draft.addEdge({ source, target, direction: "unstated" }, values, offset);
}

/** People who line columns up mix tabs and spaces, and type several. With no header, the column does not matter. */
function splitLoosely(text: string, offset: number, separator: Separator, draft: GraphDraft): EdgeLine {
  if (separator === "," || separator === ";") return splitLine(text, offset, separator, draft);
  const isTabbed = separator === "\t" && separatorOf(text) === "\t";
  const { fields, data } = splitLine(text, offset, isTabbed ? "\t" : " ", draft);
  return { fields: fields.filter((field) => field.text !== ""), data };
}

/** Reads lines such as `a b 10Mbps 2ms`, as people, spreadsheets and NetworkX write them. */
export function readEdgeList(draft: GraphDraft): void {
  let separator: Separator | undefined;
  let header: Header | undefined;
  for (const { 0: text, index: offset } of draft.text.matchAll(/[^\n]+/g)) {
    if (/^\s*(#|%|\/\/|sep=.$)|^[\s,;]*$/.test(text)) continue;
    if (text.length > TOPOLOGY_LIMITS.entryLength)
      throw draft.error(offset, overLimit("this line", TOPOLOGY_LIMITS.entryLength, "characters"));
    const isFirst = separator === undefined;
    separator ??= separatorOf(text);
    const line = header
      ? splitLine(text, offset, separator, draft)
      : splitLoosely(text, offset, separator, draft);
    if (isFirst) header = headerIn(line);
    if (!isFirst || !header) readEdge(line, header, offset, draft);
  }
}
