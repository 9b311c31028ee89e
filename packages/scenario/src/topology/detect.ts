import { encodingOf } from "@packetloom/core";
import { decode } from "../source/decode.js";
import { errorAt, SourceError } from "../source/source.js";
import { TOPOLOGY_LIMITS } from "./limits.js";

export type Format = "graphml" | "gml" | "edge-list";

const FORMATS = "give GraphML, GML or a list of edges";
/** Enough of a file's beginning to tell its format by. */
const HEAD = 65_536;

/** The content tells the format, and the name's ending only where that is not XML or GML. */
export function formatOf(text: string, file: string): Format {
  const head = text
    .slice(0, HEAD)
    .replace(/^[ \t]*#.*/gm, "")
    .trimStart();
  if (head.startsWith("<")) return "graphml";
  if (/(^|\s)graph\s*\[/.test(head.replace(/\s+/g, " ")) && !/^(strict )?(di)?graph\b[^[\n]*\{/.test(head))
    return "gml";
  const other = [
    { name: "JSON", begins: /^[{[]/ },
    { name: "Graphviz's DOT", begins: /^(strict )?(di)?graph\b[^{'\n]*\{\s/ },
    { name: "a Pajek file", begins: /^\*(vertices|network)/i },
  ].find(({ begins }) => begins.test(head));
  if (other) throw errorAt(text, 0, `this looks like ${other.name}; ${FORMATS}`);
  if (text.trim() === "") throw errorAt(text, 0, `the file has no nodes; ${FORMATS}`);
  if (/\.gml$/i.test(file)) return "gml";
  return /\.(graphml|xml)$/i.test(file) ? "graphml" : "edge-list";
}

/** The encoding that a file has if it is not Unicode: the one that its XML declares, or GML's own. */
function legacyDecoderFor(bytes: Uint8Array, file: string): InstanceType<typeof TextDecoder> | undefined {
  if (encodingOf(bytes) !== "utf-8") return undefined;
  const latin1 = new TextDecoder("iso-8859-1");
  const head = latin1.decode(bytes.subarray(0, HEAD));
  const declared = /^\s*<\?xml\s[^>]{0,100}encoding\s*=\s*["']([\w.:-]{1,40})/.exec(head)?.[1];
  if (declared === undefined) return formatOf(head, file) === "gml" ? latin1 : undefined;
  try {
    return /^(utf|ucs)/i.test(declared) ? undefined : new TextDecoder(declared);
  } catch {
    throw errorAt(
      head,
      head.indexOf(declared),
      `the encoding ${declared} is unknown; save the file as UTF-8`,
    );
  }
}

/** A file's text. Valid Unicode wins over a declaration, which editors leave as it is when they save. */
export function textOf(content: string | Uint8Array, file: string): string {
  if (typeof content === "string") return decode(content);
  const magic = String.fromCharCode(...content.subarray(0, 4));
  if (["\x1f\x8b", "PK\x03\x04", "BZh9"].some((mark) => magic.startsWith(mark)))
    throw errorAt("", 0, `this file is compressed, or a workbook; unpack it, or ${FORMATS}`);
  try {
    return decode(content);
  } catch (error) {
    const isSmallEnough = content.length <= TOPOLOGY_LIMITS.fileBytes;
    const decoder =
      error instanceof SourceError && isSmallEnough ? legacyDecoderFor(content, file) : undefined;
    if (decoder === undefined) throw error;
    return decode(decoder.decode(content));
  }
}
