import { writeFileWhole } from "@packetloom/core/node";
import type { FlowMonitor } from "./monitor/flow-monitor.js";
import { resultToXmlPieces, type XmlOptions } from "./result/xml.js";

/** Writes a monitor's statistics so far to `path` in ns-3's XML format, whole or not at all. */
export function serializeToXmlFile(monitor: FlowMonitor, path: string, options: XmlOptions = {}): void {
  writeFileWhole(path, resultToXmlPieces(monitor.getResult(), options));
}
