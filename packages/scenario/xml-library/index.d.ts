import type { XMLParser, XMLValidator } from "fast-xml-parser";

/** The parts of fast-xml-parser that read a file. */
export function xmlLibrary(): { XMLParser: typeof XMLParser; XMLValidator: typeof XMLValidator };
