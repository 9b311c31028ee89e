import { XMLParser, XMLValidator } from "fast-xml-parser";
import { errorAt, SourceError } from "../source/source.js";
import { withoutEntities } from "./entities.js";
import { overLimit, TOPOLOGY_LIMITS } from "./limits.js";
import { printable } from "./printable.js";

/** An element or a piece of text, as fast-xml-parser gives it when it keeps the order. */
type Parsed = Readonly<Record<string | symbol, unknown>>;

const ATTRIBUTES = ":@";
const TEXT = "#text";
const CDATA = "#cdata";

/** The marks that open what is not an element, and those that end it. */
const ENDINGS: Readonly<Record<string, string>> = { "<!--": "-->", "<![CDATA[": "]]>", "<?": "?>" };

/** The offset just after the tag that begins at `start`. A `>` in quotes does not end it. */
function endOfTag(text: string, start: number): number {
  let quote: string | undefined;
  for (let at = start + 1; at < text.length; at++) {
    if (at - start >= TOPOLOGY_LIMITS.entryLength)
      throw errorAt(text, start, overLimit("this tag", TOPOLOGY_LIMITS.entryLength, "characters"));
    const mark = text[at];
    if (mark === "<") throw errorAt(text, start, "this tag lacks a quote or its >; in text, write < as &lt;");
    if (mark === quote) quote = undefined;
    else if (quote === undefined && mark === ">") return at + 1;
    else if (quote === undefined && (mark === '"' || mark === "'")) quote = mark;
  }
  throw errorAt(text, start, "the file ends inside this tag; it may be cut short");
}

/** One quick pass over the tags. The library has no limit on elements, and names no place for these faults. */
function checkOutline(text: string): void {
  const { depth, xmlCharacters, xmlElements } = TOPOLOGY_LIMITS;
  if (text.length > xmlCharacters)
    throw errorAt(
      text,
      0,
      `GraphML may have ${xmlCharacters / 2 ** 20} MiB; save a larger network as GML or a list of edges`,
    );
  const openings = /<(!--|!\[CDATA\[|\?|!DOCTYPE[^>[]*\[|[!/])?/g;
  const open: number[] = [];
  let count = 0;
  for (let match = openings.exec(text); match !== null; match = openings.exec(text)) {
    const { 0: opening, index } = match;
    if (opening.startsWith("<!DOCTYPE"))
      throw errorAt(text, index, "a DOCTYPE that declares entities or other things is not read; remove it");
    if (opening !== "</" && ++count > xmlElements)
      throw errorAt(text, index, overLimit("the file", xmlElements, "elements"));
    const ending = ENDINGS[opening];
    const end = ending ? text.indexOf(ending, openings.lastIndex) : endOfTag(text, index);
    if (end < 0) throw errorAt(text, index, `this ${opening} is never closed by ${ending}`);
    openings.lastIndex = end;
    if (opening === "</") open.pop();
    else if (opening === "<" && text[end - 2] !== "/" && open.push(index) > depth)
      throw errorAt(text, index, `elements are nested more than ${depth} deep`);
  }
  if (open.length > 0 && !/<\/(\w+:)?graphml\s*>/.test(text))
    throw errorAt(text, open.at(-1) as number, "this element is never closed; the file may be cut short");
}

function tidy(message: string): string {
  return printable(message.slice(0, 200));
}

/** An element that knows its place in the text. Names have no namespace prefix. */
export class XmlTree {
  readonly name: string;
  readonly #parsed: Parsed;
  readonly #placeKey: symbol;

  private constructor(parsed: Parsed, placeKey: symbol) {
    this.name = Object.keys(parsed).find((key) => key !== ATTRIBUTES) as string;
    this.#parsed = parsed;
    this.#placeKey = placeKey;
  }

  /** The root element of a document. Throws a {@link SourceError}. */
  static rootOf(text: string): XmlTree {
    checkOutline(text);
    // The library refuses blank lines before the declaration, which people leave when they paste.
    const verdict = XMLValidator.validate(text.replace(/^(\s+<\?)xml/, "$1any"));
    if (verdict !== true) {
      const { line, col, msg } = verdict.err;
      throw new SourceError(`this is not well-formed XML: ${tidy(msg)}`, { line, column: col ?? 1 });
    }
    const parser = new XMLParser({
      preserveOrder: true,
      captureMetaData: true,
      ignoreAttributes: false,
      attributeNamePrefix: "",
      removeNSPrefix: true,
      ignoreDeclaration: true,
      ignorePiTags: true,
      cdataPropName: CDATA,
      parseTagValue: false,
      processEntities: false,
      trimValues: false,
      jPath: false,
    });
    try {
      const document = new XmlTree({ document: parser.parse(text) }, XMLParser.getMetaDataSymbol() as symbol);
      return document.children[0] ?? document;
    } catch (error) {
      throw errorAt(text, 0, `this cannot be read as XML: ${tidy((error as Error).message)}`);
    }
  }

  get offset(): number {
    return (this.#parsed[this.#placeKey] as { startIndex?: number } | undefined)?.startIndex ?? 0;
  }

  get children(): XmlTree[] {
    return this.#content
      .filter((part) => !(TEXT in part || CDATA in part))
      .map((part) => new XmlTree(part, this.#placeKey));
  }

  /** Its own text, without that of its children. */
  get text(): string {
    const plain = (part: Parsed | undefined): string => (part?.[TEXT] as string | undefined) ?? "";
    return this.#content
      .map((part) => (CDATA in part ? plain((part[CDATA] as Parsed[])[0]) : withoutEntities(plain(part))))
      .join("");
  }

  get #content(): readonly Parsed[] {
    return this.#parsed[this.name] as Parsed[];
  }

  attribute(name: string): string | undefined {
    const text = (this.#parsed[ATTRIBUTES] as Record<string, string> | undefined)?.[name];
    return text === undefined ? undefined : withoutEntities(text);
  }
}
