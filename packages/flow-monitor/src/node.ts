import { FileError, heapState, readFileBounded, writeFileWhole } from "@packetloom/core/node";
import { resultToXmlPieces, type XmlOptions } from "./format/xml.js";
import type { FlowMonitor } from "./monitor/flow-monitor.js";
import { parseResult, type ResultDocument } from "./read/parse-result.js";
import { RESULT_LIMITS, ResultError, TOO_LARGE } from "./read/result-error.js";

/** Writes a monitor's statistics so far to `path` in ns-3's XML format, whole or not at all. */
export function serializeToXmlFile(monitor: FlowMonitor, path: string, options: XmlOptions = {}): void {
  writeFileWhole(path, resultToXmlPieces(monitor.getResult(), options));
}

/** What reading a file takes of the heap for each of its marks, in bytes, as measured. Each character takes one more. */
const COSTS = Object.entries({ "{": 70, "[": 60, ",": 35, "<": 70, "=": 20 });

function checkMemoryFor(content: Uint8Array, path: string): void {
  const { used, limit, advice } = heapState();
  if (500 * content.length < limit - used) return;
  const counts = new Uint32Array(256);
  for (let at = 0; at < content.length; at++) (counts[content[at] as number] as number)++;
  const countOf = (mark: string): number => counts[mark.charCodeAt(0)] as number;
  // Our rows and ns-3's have attributes, and stay text until they are read. Other elements become objects at once.
  const others = Math.max(0, countOf("<") - countOf("="));
  const needed = COSTS.reduce(
    (sum, [mark, cost]) => sum + cost * countOf(mark),
    content.length + 400 * others,
  );
  if (needed > limit)
    throw new ResultError(
      `${path}: reading it needs about ${Math.round(needed / 2 ** 20)} MiB of memory. ${advice(needed)}`,
    );
}

/** Reads a result file, as `parseResult` does. Throws a {@link ResultError}. */
export function loadResult(path: string): ResultDocument {
  try {
    const content = readFileBounded(path, RESULT_LIMITS.fileBytes);
    if (content === undefined) throw new ResultError(`${path}: ${TOO_LARGE}`);
    checkMemoryFor(content, path);
    return parseResult(content, path);
  } catch (error) {
    throw error instanceof FileError ? new ResultError(error.message) : error;
  }
}
