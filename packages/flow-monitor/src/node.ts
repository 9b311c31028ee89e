import { FileError, readFileBounded, writeFileWhole } from "@packetloom/core/node";
import { resultToXmlPieces, type XmlOptions } from "./format/xml.js";
import type { FlowMonitor } from "./monitor/flow-monitor.js";
import { parseResult, type ResultDocument } from "./read/parse-result.js";
import { RESULT_LIMITS, ResultError, TOO_LARGE } from "./read/result-error.js";

/** Writes a monitor's statistics so far to `path` in ns-3's XML format, whole or not at all. */
export function serializeToXmlFile(monitor: FlowMonitor, path: string, options: XmlOptions = {}): void {
  writeFileWhole(path, resultToXmlPieces(monitor.getResult(), options));
}

/** Reads a result file, as `parseResult` does. Throws a {@link ResultError}. */
export function loadResult(path: string): ResultDocument {
  try {
    const content = readFileBounded(path, RESULT_LIMITS.fileBytes);
    if (content === undefined) throw new ResultError(`${path}: ${TOO_LARGE}`);
    return parseResult(content, path);
  } catch (error) {
    throw error instanceof FileError ? new ResultError(error.message) : error;
  }
}
