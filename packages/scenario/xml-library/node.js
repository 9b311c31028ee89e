import { createRequire } from "node:module";

/** Few runs read XML, so under Node the library is loaded on first use. */
export function xmlLibrary() {
  return createRequire(import.meta.url)("fast-xml-parser");
}
