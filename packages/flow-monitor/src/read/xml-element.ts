import { XMLParser, XMLValidator } from "fast-xml-parser";
import { excerpt, RESULT_LIMITS, ResultError } from "./result-error.js";

type Parsed = { readonly $?: Readonly<Record<string, string>>; readonly "#text"?: string } & Readonly<
  Record<string, unknown>
>;

const FEMTOSECONDS: Readonly<Record<string, bigint>> = {
  fs: 1n,
  ps: 10n ** 3n,
  ns: 10n ** 6n,
  us: 10n ** 9n,
  ms: 10n ** 12n,
  s: 10n ** 15n,
  min: 60n * 10n ** 15n,
  h: 3600n * 10n ** 15n,
};
const PREDEFINED: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

function parserWith(stopNodes: string[]): XMLParser {
  return new XMLParser({
    ignoreAttributes: false,
    attributesGroupName: "$",
    attributeNamePrefix: "",
    alwaysCreateTextNode: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    processEntities: false,
    maxNestedTags: RESULT_LIMITS.nesting,
    stopNodes,
  });
}

function parse(parser: XMLParser, text: string, place: string): Parsed {
  try {
    return parser.parse(text);
  } catch (error) {
    throw new ResultError(`${place} cannot be read as XML: ${(error as Error).message.slice(0, 200)}`);
  }
}

let rowParser: XMLParser | undefined;

/** An element, whose readers name it in their errors. A reader gives null for an attribute that is absent. */
export class XmlElement {
  readonly #parsed: Parsed;
  readonly #place: string;

  private constructor(parsed: Parsed, place: string) {
    this.#parsed = parsed;
    this.#place = place;
  }

  /** The elements at the paths `rows` stay text until they are {@link opened}, which keeps a large file's tree out of memory. */
  static document(text: string, rows: string[]): XmlElement {
    const verdict = XMLValidator.validate(text);
    if (verdict !== true) {
      const { line, col, msg } = verdict.err;
      throw new ResultError(
        `line ${line}, column ${col ?? 1}: ${msg.slice(0, 200).replace(/\p{Cc}/gu, " ")}`,
      );
    }
    return new XmlElement(parse(parserWith(rows), text, "it"), "");
  }

  get text(): string {
    return this.#parsed["#text"] ?? "";
  }

  get childNames(): string[] {
    return Object.keys(this.#parsed).filter((name) => name !== "$" && name !== "#text");
  }

  /** With XML's five own entities replaced, and no others. */
  get attributes(): [name: string, value: string][] {
    const plain = (value: string): string =>
      value.replace(/&(lt|gt|amp|quot|apos);/g, (_, name: string) => PREDEFINED[name] as string);
    return Object.entries(this.#parsed.$ ?? {}).map(([name, value]) => [name, plain(value)]);
  }

  children(name: string): XmlElement[] {
    const found = [this.#parsed[name] ?? []].flat() as Parsed[];
    return found.map(
      (child, at) => new XmlElement(child, `${this.#place}/${name}${found.length > 1 ? `[${at + 1}]` : ""}`),
    );
  }

  opened(): XmlElement {
    rowParser ??= parserWith([]);
    return new XmlElement(
      { ...parse(rowParser, this.text, this.#place), $: this.#parsed.$ ?? {} },
      this.#place,
    );
  }

  error(cause: string): ResultError {
    return new ResultError(`${this.#place}: ${cause}`);
  }

  attribute(name: string): string | undefined {
    return this.#parsed.$?.[name];
  }

  number(name: string): number | null {
    const text = this.attribute(name);
    if (text === undefined) return null;
    const value = text === "" ? Number.NaN : Number(text);
    if (!(value >= 0 && Number.isFinite(value)))
      throw this.error(`${name} must be a number of at least 0, not ${excerpt(text)}`);
    return value;
  }

  /** A whole number that must be there. */
  count(name: string, most = Number.MAX_SAFE_INTEGER): number {
    const value = this.number(name);
    if (value === null) throw this.error(`${name} is missing`);
    if (!Number.isInteger(value) || value > most)
      throw this.error(`${name} must be a whole number up to ${most}, not ${value}`);
    return value;
  }

  /** In nanoseconds, exactly. ns-3 has written `23069624ns`, `+23069624.0ns` and `+2.30696e+07ns`. */
  time(name: string): bigint | null {
    const text = this.attribute(name);
    if (text === undefined) return null;
    const [, whole, fraction = "", exponent = "0", unit = ""] =
      /^\+?(\d{1,40})(?:\.(\d{0,40}))?(?:e([+-]?\d{1,2}))?([a-z]+)$/.exec(text) ?? [];
    if (!Object.hasOwn(FEMTOSECONDS, unit))
      throw this.error(`${name} must be a time such as +1500.0ns, not ${excerpt(text)}`);
    const power = Number(exponent) - fraction.length - 6;
    const scaled =
      BigInt(whole + fraction) * (FEMTOSECONDS[unit] as bigint) * 10n ** BigInt(Math.max(0, power));
    const divisor = 10n ** BigInt(Math.max(0, -power));
    return (scaled + divisor / 2n) / divisor;
  }
}
