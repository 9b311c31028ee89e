import { XMLParser, XMLValidator } from "fast-xml-parser";

/** A browser cannot load a module without waiting, so here it is imported as usual. */
export function xmlLibrary() {
  return { XMLParser, XMLValidator };
}
